package io.lstrack.core.internal.math.residuals;

import io.lstrack.core.internal.math.algebra.SparseRow;
import io.lstrack.core.internal.math.algebra.WeightedRows;
import io.lstrack.core.internal.math.law.Result;
import io.lstrack.core.internal.math.law.Solution;
import java.util.BitSet;

/**
 * The residuals of one agent's rows in one step. A weighted residual has the variance {@code 1 −
 * h}, with {@code h} the row's leverage. Divided by the root of that it is standard normal, and a
 * single bad reading has the largest.
 *
 * <p>A residual is a small difference of large numbers, so each is held against its rounding. A
 * sigma that is not far above that would turn rounding into a gross error.
 */
public final class Residuals {
  /** A residual is resolved if its rounding is at most this part of its standard deviation. */
  private static final double RESOLUTION = 0.1;

  /** A row with less {@code 1 − h} adds next to nothing to the sum, whatever its residual. */
  private static final double NEGLIGIBLE = 1e-6;

  /** Below this, {@code 1 − h} is mostly rounding. */
  private static final double MIN_REDUNDANCY = 1e-9;

  /** The true {@code 1 − h} of a row is at most this, if it comes out as less. */
  private static final double LEVERAGE_ROUNDING = 1e-15;

  /** What can be told from a row's residual. */
  enum Kind {
    /** It has no value in this step. */
    MISSING,
    /** The residual is known well enough to judge the row by. */
    PLAIN,
    /**
     * The row is exact, or so outweighs the others that it is met whatever it reads. An error in it
     * shows in their residuals, and it is judged by its multiplier.
     */
    STIFF,
    /** No other row can contradict it, or rounding hides whether one does. */
    UNKNOWN
  }

  private final Kind[] kinds;
  private final BitSet uncheckable = new BitSet();

  private final double[] weighted;
  private final double[] normalised;
  private double squares;
  private double redundancy;

  /**
   * Holds a result against the rows.
   *
   * @param values what the rows read, with NaN for a missing one
   */
  Residuals(WeightedRows rows, Result result, double[] values) {
    kinds = new Kind[values.length];
    weighted = new double[values.length];
    normalised = new double[values.length];
    for (int r = 0; r < values.length; r++) {
      kinds[r] =
          Double.isNaN(values[r])
              ? Kind.MISSING
              : judge(r, rows.matrix().get(r), rows.sigmas()[r], values[r], result);
      squares += weighted[r] * weighted[r];
    }
  }

  private Kind judge(int r, SparseRow row, double sigma, double value, Result result) {
    double residual = value - row.dot(result.x());
    Solution solution = result.solution();
    if (solution == null) {
      weighted[r] = residual / sigma;
      return Kind.PLAIN;
    }
    boolean critical = solution.isCritical(r);
    if (critical || sigma == 0) {
      uncheckable.set(r, critical);
      return critical ? Kind.UNKNOWN : Kind.STIFF;
    }
    double share = Math.max(LEVERAGE_ROUNDING, 1 - solution.leverage(r));
    double deviation = sigma * Math.sqrt(share);
    double rounding = solution.roundingOf(row);
    boolean counts =
        share > MIN_REDUNDANCY
            && (rounding <= RESOLUTION * deviation
                || Math.abs(residual) > solution.worstRoundingOf(row));
    if (!counts) {
      // The other rows predict a stiff row's reading to within σ / √(1 − h).
      boolean stiff = share < NEGLIGIBLE;
      uncheckable.set(r, !stiff || rounding > RESOLUTION * sigma / Math.sqrt(share));
      return stiff ? Kind.STIFF : Kind.UNKNOWN;
    }
    weighted[r] = residual / sigma;
    normalised[r] = residual / deviation;
    redundancy += share;
    return share < NEGLIGIBLE ? Kind.STIFF : Kind.PLAIN;
  }

  /** The sum of the squared weighted residuals. */
  public double squares() {
    return Math.min(squares, Double.MAX_VALUE);
  }

  /**
   * The sum of {@code 1 − h} over the rows in {@link #squares}, which is what it should come to.
   */
  double redundancy() {
    return redundancy;
  }

  /** A row's normalised residual, or 0 if there is nothing to tell it by. */
  public double normalised(int place) {
    return normalised[place];
  }

  /** Whether an error in the row would not show: it is critical, or lost in rounding. */
  public boolean isUncheckable(int place) {
    return uncheckable.get(place);
  }

  Kind kind(int place) {
    return kinds[place];
  }

  double weighted(int place) {
    return weighted[place];
  }
}
