package io.lstrack.streams.internal.metrics;

import io.lstrack.core.AgentEstimate;
import java.util.Arrays;

/**
 * Chi-squared per degree of freedom over the last steps. A pair of counters would not do, since one
 * wild reading makes a sum so large that later steps no longer change it. It is thread-safe.
 */
public final class RecentChiSquared {
  private static final int STEPS = 100;

  private final double[] sums = new double[STEPS];
  private final double[] degrees = new double[STEPS];
  private int next;
  private long lastStep = Long.MIN_VALUE;

  /** Counts a step once, since all agents give the same verdict. */
  public void add(AgentEstimate estimate) {
    AgentEstimate.Verdict verdict = estimate.verdict();
    if (verdict != null && verdict.consistent() != null) {
      add(estimate.step(), verdict);
    }
  }

  private synchronized void add(long step, AgentEstimate.Verdict verdict) {
    if (step > lastStep) {
      lastStep = step;
      sums[next] = verdict.chiSquared();
      degrees[next] = verdict.degreesOfFreedom();
      next = (next + 1) % STEPS;
    }
  }

  /** NaN until a step has had a degree of freedom. */
  synchronized double mean() {
    return Arrays.stream(sums).sum() / Arrays.stream(degrees).sum();
  }
}
