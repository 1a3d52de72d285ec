package io.lstrack.core.internal.algebra;

import java.util.function.UnaryOperator;

/**
 * Iterative refinement, {@code x += K (b − A x)}, with the residual in twice the working precision.
 *
 * @param inverse applies {@code K}, roughly
 * @param scales the natural sizes of the entries of {@code x}, relative to each other
 */
record Refinement(SparseMatrix matrix, UnaryOperator<double[]> inverse, double[] scales) {
  private static final int MAX_ROUNDS = 12;

  double[] solve(double[] b) {
    double[] x = inverse.apply(b);
    double size = Vectors.largest(x, scales);
    double previous = size;
    for (int round = 0; round < MAX_ROUNDS && size > 0; round++) {
      double[] change = inverse.apply(residual(b, x));
      double step = Vectors.largest(change, scales);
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
