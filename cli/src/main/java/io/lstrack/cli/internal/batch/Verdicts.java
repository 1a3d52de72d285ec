package io.lstrack.cli.internal.batch;

import io.lstrack.schemas.Estimate;
import java.util.Map;
import java.util.TreeMap;

/** Counts what the test for bad data has said of a run's steps. */
final class Verdicts {
  private final Map<String, Long> steps = new TreeMap<>();
  private final Map<String, Long> removed = new TreeMap<>();

  /** Takes any agent's estimate of the next step. */
  void add(Estimate estimate) {
    if (estimate.getChiSquared() != null) {
      steps.merge(word(estimate), 1L, Long::sum);
      estimate.getRemoved().forEach(sensor -> removed.merge(sensor, 1L, Long::sum));
    }
  }

  private static String word(Estimate estimate) {
    if (estimate.getConsistent() == null) {
      return "without spare readings";
    } else if (!estimate.getConsistent()) {
      return "inconsistent";
    }
    return estimate.getRemoved().isEmpty() ? "consistent" : "consistent after removal";
  }

  /** By verdict, in words. */
  Map<String, Long> steps() {
    return steps;
  }

  /** By sensor, in how many steps it was left out. */
  Map<String, Long> removed() {
    return removed;
  }
}
