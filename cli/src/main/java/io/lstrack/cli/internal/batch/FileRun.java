package io.lstrack.cli.internal.batch;

import io.lstrack.cli.internal.flags.CsvFlags;
import io.lstrack.cli.internal.flags.ReadingFlags;
import io.lstrack.cli.internal.output.ScalesPrinter;
import io.lstrack.core.BadInputException;
import io.lstrack.core.Law;
import io.lstrack.core.Site;
import io.lstrack.core.Tracker;
import io.lstrack.core.check.ScalingAdvice;
import io.lstrack.core.readings.ReadingsFile;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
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
      index = "1..*",
      arity = "1..*",
      paramLabel = "READINGS.csv",
      description = "The readings, in one file or several; - for standard input.")
  List<Path> readingsFiles;

  @Option(names = "--verify", description = "Report the worst difference from a direct solve.")
  boolean verify;

  @Option(
      names = "--report",
      paramLabel = "FILE.html",
      description = "Write the run's plots as one self-contained page.")
  @Nullable Path reportFile;

  @Mixin CsvFlags csv = new CsvFlags();
  @Mixin ReadingFlags reading = new ReadingFlags();

  @Option(
      names = "--change",
      paramLabel = "TIME=TRACKER.yaml",
      description =
          "From this time on, use that file's sensors, filter and hold. It may be repeated.")
  List<String> changes = new ArrayList<>();

  /** Checked trackers and readings, and where their results go. */
  record Job(TrackerFiles trackers, ReadingsFile readings, Results results) {}

  /**
   * Reads the files, has the engine run them, and sums up.
   *
   * @param otherSites the trackers of sites whose rows the first one lacks
   */
  void run(List<Path> otherSites, Consumer<Job> engine) {
    TrackerFiles trackers =
        TrackerFiles.load(
            Stream.concat(Stream.of(trackerFile), otherSites.stream()).toList(),
            changes,
            ReadingFlags.warningsTo(spec.commandLine().getErr()));
    Tracker tracker = trackers.first();
    requireAllRows(tracker);
    Report report = reportFile == null ? null : new Report(reportFile, tracker);
    try (ReadingsFile readings =
        reading.open(readingsFiles, trackers.withAllSensors(), spec.commandLine().getErr())) {
      Verifier verifier = verify ? new Verifier(tracker, readings) : null;
      if (verifier != null) {
        trackers.mergedChanges().forEach(it -> verifier.apply(it.time(), it.tracker()));
      }
      PrintWriter out = spec.commandLine().getOut();
      Results results =
          new Results(
              out,
              csv.printer(out, tracker),
              readings.steps(),
              new Verdicts(trackers.all()),
              verifier,
              report);
      try (results) {
        engine.accept(new Job(trackers, readings, results));
      }
      results.printSummary(spec.commandLine().getErr());
    }
    if (tracker.law() instanceof Law.Classic law && ScalingAdvice.of(tracker) != null) {
      spec.commandLine()
          .getErr()
          .println(ScalesPrinter.advice(law) + " 'lstrack check' gives the values.");
    }
  }

  private static void requireAllRows(Tracker tracker) {
    List<String> lacking =
        tracker.sites().stream()
            .filter(site -> !tracker.model().agents().containsAll(site.agents()))
            .map(Site::name)
            .toList();
    if (!lacking.isEmpty()) {
      throw new BadInputException(
          "the model lacks the rows of these sites: "
              + String.join(", ", lacking)
              + ". 'simulate --with' takes each one's file");
    }
  }
}
