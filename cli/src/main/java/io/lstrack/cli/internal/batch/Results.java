package io.lstrack.cli.internal.batch;

import io.lstrack.cli.internal.output.EstimatePrinter;
import io.lstrack.cli.internal.output.Progress;
import io.lstrack.core.internal.support.Names;
import io.lstrack.core.internal.support.WarningCounts;
import io.lstrack.schemas.Estimate;
import io.lstrack.schemas.Status;
import java.io.PrintWriter;
import java.time.Instant;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Prints a file's estimates step by step, and counts their warnings and what was not used. */
final class Results implements AutoCloseable {
  private static final int MAX_NAMES = 20;

  private record Rejects(long count, String first) {}

  private final PrintWriter out;
  private final EstimatePrinter printer;
  private final Progress progress;
  private final @Nullable Verifier verifier;
  private final @Nullable Report report;
  private final Map<Status, Long> steps = new EnumMap<>(Status.class);
  private final Map<String, Rejects> rejects = new TreeMap<>();
  private final Verdicts verdicts;
  private final WarningCounts warnings = new WarningCounts();

  Results(
      PrintWriter out,
      EstimatePrinter printer,
      long expectedSteps,
      Verdicts verdicts,
      @Nullable Verifier verifier,
      @Nullable Report report) {
    this.out = out;
    this.verdicts = verdicts;
    this.verifier = verifier;
    this.report = report;
    this.printer = printer;
    progress = Progress.of("Steps", expectedSteps);
  }

  /** Takes every agent's estimate of the next step, in the order of the agents. */
  void step(List<Estimate> estimates) {
    estimates.forEach(printer::print);
    steps.merge(estimates.get(0).getStatus(), 1L, Long::sum);
    warnings.add(estimates.stream().flatMap(it -> it.getWarnings().stream()).toList());
    verdicts.add(estimates);
    Double difference = verifier == null ? null : verifier.compare(estimates);
    if (report != null) {
      report.step(estimates, difference);
    }
    progress.step();
  }

  void reject(String reason, String sensor, Instant time, String detail) {
    String example = Names.quote(sensor) + " at " + time + ": " + detail;
    rejects.merge(
        reason, new Rejects(1, example), (old, one) -> new Rejects(old.count + 1, old.first));
    if (report != null) {
      report.reject(reason);
    }
  }

  /** Whether the output's reader has gone away, and nothing else needs the rest of the run. */
  boolean isUnwanted() {
    return verifier == null && report == null && out.checkError();
  }

  void printSummary(PrintWriter err) {
    printer.flush();
    err.println("Steps: " + (steps.isEmpty() ? "none" : inWords(steps)) + ".");
    printNames(err, "Undetermined unknowns, whose values mean nothing", verdicts.undetermined());
    if (!verdicts.steps().isEmpty()) {
      err.println("Chi-squared test: " + inWords(verdicts.steps()) + ".");
    }
    verdicts.meanInWords().ifPresent(err::println);
    printNames(err, "Constant or exact rows in doubt", verdicts.doubted());
    warnings
        .counts()
        .forEach((text, count) -> err.printf("Warning in %s: %s%n", stepsInWords(count), text));
    rejects.forEach(
        (reason, found) ->
            err.printf("Rejected as %s: %s, such as %s%n", reason, found.count, found.first));
    if (verifier != null) {
      verifier.printSummary(err);
    }
    if (report != null) {
      err.println("Report: " + report.write(verdicts));
    }
  }

  /** Prints the names that came most often, each with its number of steps. */
  private static void printNames(PrintWriter err, String title, Map<String, Long> counts) {
    if (counts.isEmpty()) {
      return;
    }
    String names =
        counts.entrySet().stream()
            .sorted(Map.Entry.<String, Long>comparingByValue().reversed())
            .limit(MAX_NAMES)
            .map(it -> Names.quote(it.getKey()) + " in " + stepsInWords(it.getValue()))
            .collect(Collectors.joining(", "));
    int more = counts.size() - MAX_NAMES;
    err.println(title + ": " + names + (more > 0 ? ", and " + more + " more." : "."));
  }

  static String stepsInWords(long count) {
    return count + (count == 1 ? " step" : " steps");
  }

  private static String inWords(Map<?, Long> counts) {
    return counts.entrySet().stream()
        .map(entry -> entry.getValue() + " " + entry.getKey())
        .collect(Collectors.joining(", "));
  }

  @Override
  public void close() {
    progress.close();
  }
}
