package io.lstrack.cli.internal.batch;

import io.lstrack.cli.internal.flags.ReadingFlags;
import io.lstrack.cli.internal.output.ScalesPrinter;
import io.lstrack.core.BadInputException;
import io.lstrack.core.Law;
import io.lstrack.core.Model;
import io.lstrack.core.Sensor;
import io.lstrack.core.Tracker;
import io.lstrack.core.check.ScalingAdvice;
import io.lstrack.core.internal.plan.Plan;
import io.lstrack.core.readings.ReadingsFile;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** What {@code simulate} and {@code replay} share: the files that go in, and all that comes out. */
final class FileRun {
  @Spec(Spec.Target.MIXEE)
  CommandSpec spec;

  @Parameters(index = "0", paramLabel = "TRACKER.yaml", description = "The tracker's settings.")
  Path trackerFile;

  @Parameters(
      index = "1",
      paramLabel = "READINGS.csv",
      description = "The readings, or - for standard input.")
  Path readingsFile;

  @Option(names = "--verify", description = "Report the worst difference from a direct solve.")
  boolean verify;

  @Option(
      names = "--report",
      paramLabel = "FILE.html",
      description = "Write the run's plots as one self-contained page.")
  @Nullable Path reportFile;

  @Mixin ReadingFlags reading = new ReadingFlags();

  /**
   * A checked tracker and file, and where their results go.
   *
   * @param tracker with the rows of all files
   * @param files as each has it
   */
  record Job(Tracker tracker, List<Tracker> files, ReadingsFile readings, Results results) {}

  /**
   * Reads the files, has the engine run them, and sums up.
   *
   * @param otherSites the trackers of sites whose rows the first one lacks
   */
  void run(List<Path> otherSites, Consumer<Job> engine) {
    List<Tracker> files =
        Stream.concat(Stream.of(trackerFile), otherSites.stream()).map(Tracker::load).toList();
    Tracker tracker = files.size() == 1 ? files.get(0) : merged(files);
    tracker.sites().forEach(site -> Plan.requireRows(tracker, site));
    Report report = reportFile == null ? null : new Report(reportFile, tracker);
    try (ReadingsFile readings = reading.open(readingsFile, tracker)) {
      Verifier verifier = verify ? new Verifier(tracker, readings) : null;
      Results results =
          new Results(spec.commandLine().getOut(), tracker, readings.steps(), verifier, report);
      try (results) {
        engine.accept(new Job(tracker, files, readings, results));
      }
      results.printSummary(spec.commandLine().getErr());
    }
    if (tracker.law() instanceof Law.Classic law && ScalingAdvice.of(tracker) != null) {
      spec.commandLine()
          .getErr()
          .println(ScalesPrinter.advice(law) + " 'lstrack check' gives the values.");
    }
  }

  private Tracker merged(List<Tracker> files) {
    Tracker first = files.get(0);
    Plan.requireAgreement(files.stream().map(Plan::new).toList());
    if (verify
        && files.stream()
            .anyMatch(
                it -> !it.filter().equals(first.filter()) || !it.hold().equals(first.hold()))) {
      throw new BadInputException("--verify needs the same filter and hold at all sites");
    }
    Map<String, List<Sensor>> byAgent = new HashMap<>();
    for (Tracker file : files) {
      file.model().sensors().stream()
          .collect(Collectors.groupingBy(Sensor::agent))
          .forEach(byAgent::putIfAbsent);
    }
    List<Sensor> sensors = byAgent.values().stream().flatMap(List::stream).toList();
    return first.toBuilder().model(new Model(first.model().unknowns(), sensors)).build();
  }
}
