package io.lstrack.benchmarks.kafka;

import io.lstrack.benchmarks.plot.MarkdownTable;
import io.lstrack.producers.EstimateConsumer;
import io.lstrack.schemas.Estimate;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicLongArray;
import java.util.concurrent.locks.LockSupport;

/**
 * How long steps at a steady pace took, each from just before its readings were sent until a
 * consumer had all its estimates.
 *
 * @param tailMs the 99th percentile
 */
record Latencies(double medianMs, double tailMs) {

  static Latencies measure(
      Estimating contender, double hertz, int steps, Map<String, Object> client) {
    long first = contender.sensors().sent();
    contender.sensors().requireInThePast(steps);
    AtomicLongArray sentNanos = new AtomicLongArray(steps);
    double[] millis = new double[steps];
    long left = (long) steps * contender.estimatesPerStep();
    try (EstimateConsumer consumer = new EstimateConsumer(contender.tracker(), client)) {
      CompletableFuture<Void> pacer =
          CompletableFuture.runAsync(() -> pace(List.of(contender.sensors()), hertz, sentNanos));
      while (left > 0 && !pacer.isCompletedExceptionally()) {
        for (Estimate estimate : Estimating.next(consumer)) {
          int step = (int) (estimate.getStep() - first);
          if (step >= 0) {
            left--;
            millis[step] = (System.nanoTime() - sentNanos.get(step)) / 1e6;
          }
        }
      }
      pacer.join();
    }
    return of(millis);
  }

  static Latencies of(double[] millis) {
    return new Latencies(Samples.median(millis), Samples.quantile(millis, 0.99));
  }

  List<String> cells() {
    return List.of(MarkdownTable.cell("%.1f", medianMs), MarkdownTable.cell("%.1f", tailMs));
  }

  /** Sends steps at a steady pace, and notes the time just before each. */
  static void pace(List<Sensors> sensors, double hertz, AtomicLongArray sentNanos) {
    long start = System.nanoTime();
    for (int step = 0; step < sentNanos.length(); step++) {
      long due = start + Math.round(step * 1e9 / hertz);
      while (due - System.nanoTime() > 0) {
        LockSupport.parkNanos(due - System.nanoTime());
      }
      sentNanos.set(step, System.nanoTime());
      sensors.forEach(site -> site.send(1));
    }
  }
}
