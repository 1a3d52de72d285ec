package io.lstrack.core.internal.math.algebra;

import java.util.function.UnaryOperator;

/**
 * Iterative refinement, {@code x += K (b − A x)}, with the residual in twice the working precision.
 *
 * @param inverse applies {@code K}, roughly
 */
record Refinement(SparseMatrix matrix, UnaryOperator<double[]> inverse, Equilibration scales) {
  private static final int MAX_ROUNDS = 12;

  /** Exact rows have a tiny sigma, so one that sets an unknown to 0 leaves about 2⁻²⁰⁰ of it. */
  private static final double NEGLIGIBLE = 0x1p-160;

  double[] solve(double[] b) {
    double[] x = inverse.apply(b);
    double size = Vectors.largest(x, scales.columns());
    double previous = size;
    for (int round = 0; round < MAX_ROUNDS && size > 0; round++) {
      double[] change = inverse.apply(residual(b, x));
      double step = Vectors.largest(change, scales.columns());
      if (round > 0 && !(step < previous)) {
        break;
      }
      Vectors.add(x, 1, change);
      // Changes shrink geometrically, so the next would be about step² / previous.
      if (step / previous * step <= 0x1p-56 * size || step > previous / 2) {
        break;
      }
      previous = step;
    }
    double negligible = NEGLIGIBLE * Vectors.largest(Vectors.product(b, scales.rows()));
    for (int j = 0; j < x.length; j++) {
      x[j] = Math.abs(x[j]) < negligible * scales.columns()[j] ? 0 : x[j];
    }
    return x;
  }

  private double[] residual(double[] b, double[] x) {
    double[] residual = new double[b.length];
    for (int r = 0; r < b.length; r++) {
      residual[r] = matrix.get(r).residual(b[r], x);
    }
    return residual;
  }
}
