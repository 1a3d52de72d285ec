package io.lstrack.cli.internal.command;

import io.lstrack.cli.internal.cluster.ClusterFlags;
import io.lstrack.cli.internal.flags.ReadingFlags;
import io.lstrack.cli.internal.output.Progress;
import io.lstrack.core.BadInputException;
import io.lstrack.core.Tracker;
import io.lstrack.core.readings.ReadingsFile;
import io.lstrack.producers.internal.FileReplay;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** Produces a file of readings. */
@Command(
    name = "send",
    description = {
      "Send a file of readings to Kafka, in step order and with nulls for its gaps.",
      "Sensors that the file does not name are left to other producers.",
      "The whole file is checked before anything is sent."
    })
public final class SendCommand implements Runnable {
  @Spec CommandSpec spec;

  @Parameters(index = "0", paramLabel = "TRACKER.yaml", description = "The tracker's settings.")
  Path trackerFile;

  @Parameters(
      index = "1..*",
      arity = "1..*",
      paramLabel = "READINGS.csv",
      description = "The readings, in one file or several; - for standard input.")
  List<Path> readingsFiles;

  @Option(
      names = "--speed",
      paramLabel = "N",
      description = "Send N times as fast as the readings were taken (default: full speed).")
  double speed = FileReplay.FULL_SPEED;

  @Option(names = "--site", paramLabel = "SITE", description = "Send only this site's readings.")
  @Nullable String site;

  @Mixin ReadingFlags reading = new ReadingFlags();
  @Mixin ClusterFlags cluster = new ClusterFlags();

  @Override
  public void run() {
    if (!(speed > 0)) {
      throw new BadInputException("--speed must be positive");
    }
    Tracker tracker = Tracker.load(trackerFile);
    try (ReadingsFile readings =
        reading.open(readingsFiles, tracker, spec.commandLine().getErr())) {
      try (SiteFeed feed = new SiteFeed(tracker, site, cluster);
          Progress progress = Progress.of("Sending", readings.steps())) {
        new FileReplay(tracker.timeline(), speed)
            .send(readings, (time, row) -> feed.send(time, namedIn(row, readings)), progress::step);
      }
      long steps = readings.steps();
      spec.commandLine().getErr().println("Sent " + steps + (steps == 1 ? " step." : " steps."));
    }
  }

  /**
   * Keeps only the sensors that the file names. A null for a sensor that another producer serves
   * would conflict with that producer's reading.
   */
  private static Map<String, @Nullable Double> namedIn(
      Map<String, @Nullable Double> row, ReadingsFile file) {
    Map<String, @Nullable Double> own = new LinkedHashMap<>(row);
    own.keySet().retainAll(file.sensors());
    return own;
  }
}
