package io.lstrack.core.internal.math.algebra;

/**
 * The conditions that make {@code x} a weighted least-squares solution: there are multipliers
 * {@code λ} with {@code Aᵀλ = 0} and {@code b − A x = Σ² λ}. They need no division by a sigma, so
 * they hold for any weights. A factorisation proposes {@code λ}, but only the rows themselves enter
 * the test, so a wrong one cannot make a wrong {@code x} pass.
 */
public final class Optimality {
  private final SparseMatrix matrix;
  private final double[] scales;

  /** {@code b − Σ² λ}. */
  private final double[] fitted;

  private final double[] readings;
  private final double imbalance;

  /**
   * Tests the first condition.
   *
   * @param weightedResiduals {@code Σ λ}
   */
  private Optimality(WeightedRows rows, double[] b, double[] weightedResiduals) {
    matrix = rows.matrix();
    readings = b;
    Equilibration equilibration = Equilibration.of(matrix);
    scales = equilibration.columns();
    double[] sigmas = rows.positiveSigmas(equilibration);
    fitted = b.clone();
    Vectors.add(fitted, -1, Vectors.product(weightedResiduals, sigmas));
    double[] multipliers = Vectors.quotient(weightedResiduals, sigmas);
    double terms = 0;
    for (int r = 0; r < b.length; r++) {
      terms = Math.max(terms, Math.abs(multipliers[r]) * matrix.get(r).absoluteDot(scales));
    }
    double sum = Vectors.largest(Vectors.product(matrix.transposedTimes(multipliers), scales));
    imbalance = sum == 0 ? 0 : sum / terms;
  }

  /** The conditions for some readings, with the multipliers that go with a solution. */
  public static Optimality of(WeightedRows rows, double[] b, PseudoInverse inverse, double[] x) {
    double[] residuals = new double[b.length];
    for (int r = 0; r < b.length; r++) {
      SparseRow row = rows.matrix().get(r);
      double residual = row.residual(b[r], x);
      // A heavy row's rounding would give it a multiplier that hides all others.
      residuals[r] = Math.abs(residual) > 0x1p-50 * row.absoluteDot(x) ? residual : 0;
    }
    return new Optimality(rows, b, inverse.weighted().weightedResiduals(residuals));
  }

  /** The larger of the two conditions' errors, each relative to the size of its terms. */
  public double violation(double[] x) {
    double size = Vectors.largest(x, scales);
    for (int r = 0; r < readings.length; r++) {
      double row = matrix.get(r).absoluteDot(scales);
      size = row == 0 ? size : Math.max(size, Math.abs(readings[r]) / row);
    }
    double worst = imbalance;
    for (int r = 0; r < readings.length; r++) {
      double miss = Math.abs(matrix.get(r).residual(fitted[r], x));
      double terms = size * matrix.get(r).absoluteDot(scales);
      worst = miss == 0 || matrix.get(r).size() == 0 ? worst : Math.max(worst, miss / terms);
    }
    return worst;
  }
}
