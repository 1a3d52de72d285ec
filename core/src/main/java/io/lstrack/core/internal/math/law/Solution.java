package io.lstrack.core.internal.math.law;

import io.lstrack.core.internal.math.algebra.ExactGroups;
import io.lstrack.core.internal.math.algebra.Fit;
import io.lstrack.core.internal.math.algebra.SparseRow;
import io.lstrack.core.internal.math.algebra.Vectors;
import java.util.Arrays;

/**
 * How a step was solved.
 *
 * @param fit over the rows present, among which are the agent's own from {@code firstRow} on
 * @param hasLowerRank whether the missing rows have lowered the model's rank
 * @param error the relative error to be expected
 * @param sumRounding the usual error of the agents' sum, relative to the magnitudes
 * @param magnitudes by unknown, the largest of the terms that were summed to give it
 */
public record Solution(
    Fit fit,
    int firstRow,
    boolean hasLowerRank,
    double error,
    double sumRounding,
    double[] magnitudes,
    ExactGroups exactGroups) {
  /**
   * The error was measured on a few trial vectors, so the worst case may be larger by this factor.
   */
  private static final double MARGIN = 32;

  /** What a few operations in a row leave, even if the sum is exact. */
  private static final double LEAST_ROUNDING = 0x1p-50;

  /** Whether the rank would be lower without the agent's row at this place. */
  public boolean isCritical(int place) {
    return fit.isCritical(firstRow + place);
  }

  public double leverage(int place) {
    return fit.leverage(firstRow + place);
  }

  /** By unknown, a bound on the rounding in its sums. */
  public double[] rounding() {
    double[] rounding = magnitudes.clone();
    Vectors.scale(rounding, MARGIN * error);
    return rounding;
  }

  /** The rounding to be expected in what a row reads of the estimate. */
  public double roundingOf(SparseRow row) {
    return Math.max(sumRounding, LEAST_ROUNDING) * row.absoluteDot(magnitudes);
  }

  /** A bound on that rounding. */
  public double worstRoundingOf(SparseRow row) {
    return MARGIN * error * row.absoluteDot(magnitudes);
  }

  /** The covariance of the multipliers of the agent's rows at these places. Do not change it. */
  public double[][] multiplierCovariance(int[] places) {
    return fit.multiplierCovariance(Arrays.stream(places).map(it -> firstRow + it).toArray());
  }

  /** The multipliers of the agent's rows, for those of them that are not in a gradient. */
  public double[] multipliers(double[] gradient, int rows) {
    return Arrays.copyOfRange(fit.multipliers(gradient), firstRow, firstRow + rows);
  }
}
