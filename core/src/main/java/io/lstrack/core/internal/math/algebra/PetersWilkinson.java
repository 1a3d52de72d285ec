package io.lstrack.core.internal.math.algebra;

import java.util.Arrays;
import java.util.BitSet;
import org.jspecify.annotations.Nullable;

/**
 * Weighted least squares by the method of Peters and Wilkinson, whose accuracy does not depend on
 * the weights.
 *
 * <p>With {@code A = L U}, the problem is to fit {@code L y} to {@code b}, and then {@code U x =
 * y}. Let {@code Σ} hold all sigmas and {@code Σₚ} those of the pivot rows. The choice of pivots
 * keeps the entries of {@code L̂ = Σ⁻¹ L Σₚ} small, and its pivot rows have ones on their diagonal.
 * So the spread of the weights and the ill condition of {@code A} stay out of the normal equations:
 *
 * <pre>
 * x = U⁻¹ Σₚ (L̂ᵀL̂)⁻¹ L̂ᵀ Σ⁻¹ b = K b
 * </pre>
 */
final class PetersWilkinson {
  private final WeightedRows rows;
  private final double[] weights;
  private final double[] pivotSigmas;
  private final SparseLu lu;
  private final SparseMatrix scaledLower;
  private final NormalEquations normal;

  PetersWilkinson(WeightedRows rows, Equilibration scales) {
    this.rows = rows;
    double[] sigmas = rows.positiveSigmas(scales);
    weights = Arrays.stream(sigmas).map(sigma -> 1 / sigma).toArray();
    lu = Elimination.of(rows.matrix(), weights, scales.columns());
    pivotSigmas = Arrays.stream(lu.pivotRows()).mapToDouble(r -> sigmas[r]).toArray();
    scaledLower = lu.lower().map((r, k, value) -> value * (pivotSigmas[k] / sigmas[r]));
    normal = new NormalEquations(scaledLower);
  }

  private PetersWilkinson(PetersWilkinson whole, BitSet leftOut, NormalEquations normal) {
    rows = whole.rows;
    weights = whole.weights;
    pivotSigmas = whole.pivotSigmas;
    lu = whole.lu;
    scaledLower = whole.scaledLower.without(leftOut);
    this.normal = normal;
  }

  /**
   * The same without some rows. {@code U} only changes the unknowns, so it still serves, unless
   * those rows were what kept {@code L̂} well-conditioned. Then this gives null.
   */
  @Nullable PetersWilkinson without(BitSet leftOut) {
    NormalEquations fewer =
        leftOut.stream().anyMatch(r -> rows.sigmas()[r] == 0) ? null : normal.without(leftOut);
    return fewer == null ? null : new PetersWilkinson(this, leftOut, fewer);
  }

  SparseLu lu() {
    return lu;
  }

  /** {@code K b}: a least-squares solution. */
  double[] times(double[] b) {
    double[] y = normal.solve(scaledLower.transposedTimes(Vectors.product(b, weights)));
    return lu.solveUpper(Vectors.product(y, pivotSigmas));
  }

  /** {@code Kᵀ c}: the solution of {@code Aᵀ λ = c} for which {@code Σ λ} is shortest. */
  double[] transposedTimes(double[] c) {
    double[] t = normal.solve(Vectors.product(lu.solveUpperTransposed(c), pivotSigmas));
    return Vectors.product(scaledLower.times(t), weights);
  }

  /**
   * The weighted residuals of a solution. Those of heavy pivot rows are lost in rounding, so all
   * pivot rows take theirs from the others, by {@code L̂ᵀ r = 0}.
   */
  double[] weightedResiduals(double[] plain) {
    double[] residuals = Vectors.product(plain, weights);
    Arrays.stream(lu.pivotRows()).forEach(r -> residuals[r] = 0);
    double[] sums = scaledLower.transposedTimes(residuals);
    for (int k = lu.rank() - 1; k >= 0; k--) {
      residuals[lu.pivotRows()[k]] = -sums[k];
      scaledLower.get(lu.pivotRows()[k]).addTo(sums, -sums[k]);
    }
    return residuals;
  }

  /** The diagonal of the hat matrix {@code H = L̂ (L̂ᵀL̂)⁻¹ L̂ᵀ}. */
  double[] leverages() {
    return normal.leverages();
  }

  /** A column of the hat matrix. */
  double[] influence(int row) {
    return scaledLower.times(normal.solve(scaledLower.get(row).dense(lu.rank())));
  }

  /** What {@link #hatEntry} needs of a row. It costs far less than the row's column. */
  double[] root(int row) {
    return normal.root(scaledLower.get(row).dense(lu.rank()));
  }

  /** The hat matrix's entry for two rows. */
  double hatEntry(double[] root, double[] otherRoot) {
    return normal.product(root, otherRoot);
  }

  /** One over the row's sigma. It is huge but finite for an exact row. */
  double weight(int row) {
    return weights[row];
  }

  /** The variance of an entry of {@code K b}. Exact rows add none. */
  double variance(int unknown) {
    double[] w = lu.inverseRow(unknown);
    for (int k = 0; k < w.length; k++) {
      w[k] *= rows.sigmas()[lu.pivotRows()[k]];
    }
    return normal.quadraticForm(w);
  }

  /** Whether some exact row follows from the other exact rows, which get their pivots first. */
  boolean exactRowsRepeat() {
    double[] sigmas = rows.sigmas();
    return Arrays.stream(sigmas).filter(sigma -> sigma == 0).count()
        > Arrays.stream(lu.pivotRows()).filter(r -> sigmas[r] == 0).count();
  }

  double solvesPerFactorisation() {
    return normal.solvesPerFactorisation();
  }
}
