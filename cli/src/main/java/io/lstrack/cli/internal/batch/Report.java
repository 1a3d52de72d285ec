package io.lstrack.cli.internal.batch;

import io.lstrack.cli.internal.output.Assets;
import io.lstrack.cli.internal.output.Json;
import io.lstrack.core.BadInputException;
import io.lstrack.core.Law;
import io.lstrack.core.Tracker;
import io.lstrack.core.internal.support.Names;
import io.lstrack.core.internal.support.WarningCounts;
import io.lstrack.schemas.Estimate;
import io.lstrack.schemas.Suspect;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** Gathers a run's figures in bounded memory, and writes them as one page that needs no other. */
public final class Report {
  private static final int MAX_VALUES = 250_000;

  private final Path file;
  private final Tracker tracker;
  private final Trace trace;
  private final Map<String, Long> statuses = new TreeMap<>();
  private final Map<String, Long> missing = new TreeMap<>();
  private final Map<String, Long> suspects = new TreeMap<>();
  private final Map<String, Long> rejects = new TreeMap<>();
  private final WarningCounts warnings = new WarningCounts();
  private long lastTimeMs;

  /**
   * What the page draws. The maps hold counts.
   *
   * @param suspects how often each sensor was the prime suspect
   * @param warnings in how many steps each came
   * @param meanFit the mean of chi-squared per degree of freedom and its meaning, in sentences
   */
  record Run(
      String name,
      boolean classic,
      List<String> unknowns,
      long lastTimeMs,
      long stride,
      List<Trace.Point> points,
      Map<String, Long> statuses,
      Map<String, Long> missing,
      Map<String, Long> suspects,
      Map<String, Long> rejects,
      Map<String, Long> warnings,
      Map<String, Long> verdicts,
      Map<String, Long> removed,
      Map<String, Long> doubted,
      Map<String, Long> undetermined,
      String meanFit) {}

  /** Refuses at once a file that could not, or should not, be written after a long run. */
  public Report(Path file, Tracker tracker) {
    // Requiring this ending also keeps swapped arguments from overwriting the file of readings.
    require(file.toString().matches("(?is).*\\.html?"), file, "the name must end in .html");
    require(!Files.isDirectory(file), file, "it is a folder");
    Path folder = file.toAbsolutePath().getParent();
    require(folder != null && Files.isDirectory(folder), file, "there is no such folder");
    require(Files.isWritable(Files.exists(file) ? file : folder), file, "permission denied");
    this.file = file;
    this.tracker = tracker;
    int points = MAX_VALUES / tracker.model().unknowns().size();
    trace = new Trace(Math.max(32, Math.min(1_024, points / 2)));
  }

  /** Takes all agents' estimates of the next step, and their difference from a direct solve. */
  public void step(List<Estimate> estimates, @Nullable Double difference) {
    Estimate first = estimates.get(0);
    List<Suspect> named = estimates.stream().flatMap(it -> it.getSuspects().stream()).toList();
    lastTimeMs = first.getTime().toEpochMilli();
    statuses.merge(first.getStatus().name(), 1L, Long::sum);
    first.getMissing().forEach(sensor -> missing.merge(sensor, 1L, Long::sum));
    named.stream()
        .max(Comparator.comparingDouble(suspect -> Math.abs(suspect.getNormalisedResidual())))
        .ifPresent(prime -> suspects.merge(prime.getSensor(), 1L, Long::sum));
    warnings.add(estimates.stream().flatMap(it -> it.getWarnings().stream()).toList());
    trace.add(
        new Trace.Point(
            lastTimeMs,
            Names.unzip(tracker.model().unknowns(), first.getValues()),
            estimates.stream().mapToDouble(Estimate::getResidual).reduce(0, Math::hypot),
            estimates.stream().mapToDouble(Estimate::getDisagreement).max().orElseThrow(),
            first.getMissing().size(),
            named.size(),
            first.getConsistent() == null ? 0 : first.getChiSquared() / first.getDegreesOfFreedom(),
            difference));
  }

  public void reject(String reason) {
    rejects.merge(reason, 1L, Long::sum);
  }

  /** Writes the page, and returns its path. */
  Path write(Verdicts verdicts) {
    Run run =
        new Run(
            tracker.name(),
            tracker.law() instanceof Law.Classic,
            tracker.model().unknowns(),
            lastTimeMs,
            trace.stride(),
            trace.points(),
            statuses,
            missing,
            suspects,
            rejects,
            warnings.counts(),
            verdicts.steps(),
            verdicts.removed(),
            verdicts.doubted(),
            verdicts.undetermined(),
            verdicts.meanInWords().orElse(""));
    // The users' names go in last, so that none is taken for a placeholder.
    String page =
        Assets.text("report.html")
            .replace("{{style}}", Assets.style())
            .replace("{{script}}", Assets.script("report.js"))
            .replace("{{run}}", Json.write(run));
    try {
      return Files.writeString(file, page);
    } catch (IOException e) {
      throw new UncheckedIOException("cannot write the report", e);
    }
  }

  private static void require(boolean condition, Path file, String cause) {
    if (!condition) {
      throw new BadInputException("--report " + file + ": " + cause);
    }
  }
}
