package io.lstrack.core.internal.protocol.legacy;

import io.lstrack.core.internal.math.algebra.SparseMatrix;
import io.lstrack.core.internal.math.algebra.Vectors;
import java.util.Arrays;
import java.util.BitSet;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import org.ejml.dense.row.decomposition.TriangularSolver_DDRM;
import org.ejml.dense.row.factory.DecompositionFactory_DDRM;
import org.jspecify.annotations.Nullable;

/**
 * Least squares over the rows present, through a pseudo-inverse that also covers some rows {@code
 * M} that are missing.
 *
 * <p>A row whose reading equals its fitted value has no effect on the solution, just as a missing
 * one. So if {@code x} is the solution with zeros entered for {@code M}, the one without them is
 * {@code x + K_M S⁻¹ A_M x}, where {@code S = I − A_M K_M}. Errors in {@code x} grow by the inverse
 * of S's least eigenvalue.
 */
final class CorrectedInverse {
  private final SparseMatrix rows;
  private final BitSet leftOut;
  private final Inverse inverse;
  private final int[] missing;
  private final double[][] columns;
  private final DMatrixRMaj root;

  private CorrectedInverse(
      SparseMatrix rows,
      BitSet leftOut,
      Inverse inverse,
      int[] missing,
      double[][] columns,
      DMatrixRMaj root) {
    this.rows = rows;
    this.leftOut = leftOut;
    this.inverse = inverse;
    this.missing = missing;
    this.columns = columns;
    this.root = root;
  }

  /** Factorises the rows that are not left out. */
  static CorrectedInverse without(SparseMatrix rows, BitSet leftOut) {
    Inverse inverse = Inverse.of(rows.without(leftOut));
    return new CorrectedInverse(
        rows, leftOut, inverse, new int[0], new double[0][], new DMatrixRMaj(0, 0));
  }

  /** The same factorisation with more rows missing, or null if S has an eigenvalue that low. */
  @Nullable CorrectedInverse correctedFor(int[] more, double minEigenvalue) {
    double[][] k = new double[more.length][];
    DMatrixRMaj s = CommonOps_DDRM.identity(more.length);
    for (int j = 0; j < more.length; j++) {
      k[j] = inverse.times(more[j], new double[] {1});
      for (int i = 0; i < more.length; i++) {
        s.add(i, j, -rows.get(more[i]).dot(k[j]));
      }
    }
    DMatrixRMaj shifted = CommonOps_DDRM.identity(more.length);
    CommonOps_DDRM.add(s, -minEigenvalue, shifted, shifted);
    var cholesky = DecompositionFactory_DDRM.chol(more.length, true);
    if (!cholesky.decompose(shifted) || !cholesky.decompose(s)) {
      return null;
    }
    return new CorrectedInverse(rows, leftOut, inverse, more, k, cholesky.getT(null));
  }

  /** The rows that the factorisation lacks. Do not change it. */
  BitSet leftOut() {
    return leftOut;
  }

  /** The factorisation. A correction changes neither its rank nor what it determines. */
  Inverse inverse() {
    return inverse;
  }

  /** Turns the solution with zeros for the missing rows into the solution without them. */
  void correct(double[] x) {
    double[] fitted = new double[missing.length];
    Arrays.setAll(fitted, i -> rows.get(missing[i]).dot(x));
    TriangularSolver_DDRM.solveL(root.data, fitted, fitted.length);
    TriangularSolver_DDRM.solveTranL(root.data, fitted, fitted.length);
    for (int i = 0; i < fitted.length; i++) {
      Vectors.add(x, fitted[i], columns[i]);
    }
  }
}
