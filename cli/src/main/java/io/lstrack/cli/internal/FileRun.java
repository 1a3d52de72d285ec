package io.lstrack.cli.internal;

import io.lstrack.core.Tracker;
import io.lstrack.core.internal.files.ReadingsFile;
import java.nio.file.Path;
import java.util.function.Consumer;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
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

  @Mixin ReadingFlags reading = new ReadingFlags();

  /** A checked tracker and file, and where their results go. */
  record Job(Tracker tracker, ReadingsFile readings, Results results) {}

  /** Reads both files, has the engine run them, and sums up. */
  void run(Consumer<Job> engine) {
    Tracker tracker = Tracker.load(trackerFile);
    try (ReadingsFile readings = reading.open(readingsFile, tracker)) {
      Results results = new Results(spec.commandLine().getOut(), tracker, readings.steps());
      try (results) {
        engine.accept(new Job(tracker, readings, results));
      }
      results.sumUp(spec.commandLine().getErr());
    }
  }
}
