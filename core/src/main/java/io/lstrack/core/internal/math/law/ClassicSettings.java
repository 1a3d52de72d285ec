package io.lstrack.core.internal.math.law;

import io.lstrack.core.Shape;

/**
 * The classic law with nothing left open.
 *
 * @param alpha the step size
 * @param schedule the portion that each round sends, repeated for ever
 */
public record ClassicSettings(
    double alpha,
    double kp,
    double ki,
    int roundsPerStep,
    Portions portions,
    int[] schedule,
    Shape portionGraph,
    ClassicScales scales) {

  /** The gains, as {@code tracker.yaml} would state them. */
  public String gains() {
    return "step-size: %s, kp: %s, ki: %s".formatted(alpha, kp, ki);
  }
}
