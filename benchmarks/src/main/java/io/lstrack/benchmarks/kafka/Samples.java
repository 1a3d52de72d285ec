package io.lstrack.benchmarks.kafka;

import java.util.Arrays;

/** Order statistics of measurements. */
final class Samples {
  private Samples() {}

  /** The least value that this share of the samples does not exceed. */
  static double quantile(double[] samples, double share) {
    double[] sorted = samples.clone();
    Arrays.sort(sorted);
    return sorted[Math.max(0, (int) Math.ceil(share * sorted.length) - 1)];
  }

  static double median(double[] samples) {
    return quantile(samples, 0.5);
  }
}
