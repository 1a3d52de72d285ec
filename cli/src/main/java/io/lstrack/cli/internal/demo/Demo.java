package io.lstrack.cli.internal.demo;

import io.lstrack.cli.internal.process.StopSignal;
import io.lstrack.core.Timeline;
import io.lstrack.producers.SyntheticSensors;
import io.lstrack.schemas.Estimate;
import java.io.PrintWriter;
import java.time.Duration;
import java.time.Instant;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.IntStream;
import org.apache.kafka.common.KafkaException;
import org.jspecify.annotations.Nullable;

/** Sends the example's readings through both laws in real time, and prints how each did. */
final class Demo {
  private static final List<String> LAWS = List.of("calibrated", "classic");
  private static final Duration PAUSE = Duration.ofMillis(15);
  private static final Duration TIMEOUT = Duration.ofSeconds(90);
  private static final int SECONDS_PER_LINE = 2;

  private final List<Pipeline> pipelines;
  private final Comparison comparison;
  private final long steps;
  private final long badFrom;
  private final long[] elapsedNanos = new long[LAWS.size()];
  private long sent;

  /** Takes the calibrated law's pipeline first. */
  Demo(List<Pipeline> pipelines, Comparison comparison, Duration duration) {
    this.pipelines = pipelines;
    this.comparison = comparison;
    steps = duration.toMillis() * Example.STEPS_PER_SECOND / 1000;
    badFrom = steps / 3;
  }

  /** Runs until every step is published, or until told to stop. */
  void run(StopSignal stop, PrintWriter err) {
    long startNanos = System.nanoTime();
    while (!pipelines.stream().allMatch(Pipeline::isRunning)) {
      requireProgress(startNanos, "Kafka Streams has not started");
      if (stop.await(PAUSE)) {
        return;
      }
    }
    SyntheticSensors sensors = Example.sensors(badFrom);
    Timeline timeline = pipelines.get(0).tracker().timeline();
    long first = timeline.stepAt(Instant.now());
    startNanos = System.nanoTime();
    long shown = 0;
    while (done() < steps && !stop.await(PAUSE)) {
      double elapsedMs = (System.nanoTime() - startNanos) / 1e6;
      for (; sent < steps && sent * timeline.periodMs() <= elapsedMs; sent++) {
        Map<String, @Nullable Double> readings = sensors.readings(sent);
        comparison.expect(first + sent, readings, sensors.truth(sent));
        pipelines.forEach(pipeline -> pipeline.send(first + sent, readings));
      }
      collect(startNanos);
      if (elapsedMs / 1000 >= shown + SECONDS_PER_LINE) {
        shown = (long) (elapsedMs / 1000);
        showProgress(err, shown);
      }
    }
  }

  private void collect(long startNanos) {
    for (int law = 0; law < pipelines.size(); law++) {
      for (Estimate estimate : pipelines.get(law).poll()) {
        comparison.accept(law, estimate);
        elapsedNanos[law] = System.nanoTime() - startNanos;
      }
      if (comparison.done(law) < sent) {
        requireProgress(
            startNanos + elapsedNanos[law], "the " + LAWS.get(law) + " law has published nothing");
      }
    }
  }

  static void requireProgress(long sinceNanos, String problem) {
    if (System.nanoTime() - sinceNanos > TIMEOUT.toNanos()) {
      throw new KafkaException(
          problem + " for " + TIMEOUT.toSeconds() + " s; --verbose shows Kafka's logs");
    }
  }

  private long done() {
    return IntStream.range(0, pipelines.size()).mapToLong(comparison::done).min().orElseThrow();
  }

  private void showProgress(PrintWriter err, long seconds) {
    StringBuilder line = new StringBuilder(String.format(Locale.ROOT, "%3d s", seconds));
    for (int law = 0; law < pipelines.size(); law++) {
      long done = comparison.done(law);
      line.append(String.format(Locale.ROOT, "   %s: step %3d", LAWS.get(law), done));
      if (done > 0) {
        line.append(String.format(Locale.ROOT, ", error %.1e", comparison.errors(law, 1)[0]));
      }
    }
    comparison.removed(0).forEach(sensor -> line.append("   left out: ").append(sensor));
    err.println(line);
  }

  void printSummary(PrintWriter out) {
    if (done() == 0) {
      return;
    }
    out.println("law          steps  median error  worst error  steps/s  bytes/message");
    for (int law = 0; law < pipelines.size(); law++) {
      long done = comparison.done(law);
      double[] errors = comparison.errors(law, (done + 1) / 2);
      Arrays.sort(errors);

      out.printf(
          Locale.ROOT,
          "%-10s %7d %13.1e %12.1e %8.1f %14.0f%n",
          LAWS.get(law),
          done,
          errors[errors.length / 2],
          errors[errors.length - 1],
          done * 1e9 / elapsedNanos[law],
          pipelines.get(law).bytesPerPortion());
    }
    out.printf(
        Locale.ROOT,
        """

        Errors are the worst agent's, relative to a direct solve of the filtered readings, over the
        run's second half or last minute; for the classic law, those of the fitted values.
        The sensors set the pace: %d steps/s.
        """,
        Example.STEPS_PER_SECOND);
    if (comparison.done(0) > badFrom) {
      out.printf(
          Locale.ROOT,
          "Sensor %s went bad at step %d. Left out of the calibrated law's last step: %s.%n",
          Example.BAD_SENSOR,
          badFrom + 1,
          comparison.removed(0).isEmpty() ? "none" : String.join(", ", comparison.removed(0)));
    }
  }
}
