package io.lstrack.core.internal.protocol.legacy;

import io.lstrack.core.internal.math.algebra.SparseMatrix;
import io.lstrack.core.internal.math.algebra.SparseRow;
import io.lstrack.core.internal.math.algebra.Vectors;
import java.util.Arrays;
import java.util.Comparator;
import java.util.stream.IntStream;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import org.ejml.dense.row.SingularOps_DDRM;
import org.ejml.dense.row.decomposition.TriangularSolver_DDRM;
import org.ejml.dense.row.factory.DecompositionFactory_DDRM;

/**
 * An explicit pseudo-inverse from {@code A = U S Vᵀ C}, with {@code C} the columns' lengths.
 *
 * <p>The least-squares solutions are those of {@code (C V)ᵀ x = S⁻¹ Uᵀ b}. At full rank that is
 * {@code x = C⁻¹ V S⁻¹ Uᵀ b}. Otherwise the shortest is {@code x = Q R⁻ᵀ S⁻¹ Uᵀ b}, with {@code C V
 * = Q R}. Either way {@code K = F Uᵀ} for an n × rank matrix {@code F}.
 */
final class SvdInverse implements Inverse {
  private final int rank;
  private final double[][] factor;
  private final double[][] columns;

  SvdInverse(SparseMatrix rows) {
    int m = rows.height();
    int n = rows.width();
    double[] lengths = rows.columnLengths();
    var svd = DecompositionFactory_DDRM.svd(m, n, true, true, true);
    if (!svd.decompose(scaled(rows, lengths))) {
      throw new ArithmeticException("the model's singular value decomposition did not converge");
    }
    DMatrixRMaj u = svd.getU(null, false);
    DMatrixRMaj v = svd.getV(null, false);
    double[] s = svd.getSingularValues();
    SingularOps_DDRM.descendingOrder(u, false, s, Math.min(m, n), v, false);
    double noise = s[0] * Math.max(64, Math.max(m, n)) * Math.ulp(1.0);
    rank = (int) Arrays.stream(s, 0, Math.min(m, n)).filter(value -> value > noise).count();

    double[][] span = leadingColumns(v, rank);
    for (int j = 0; j < n; j++) {
      Vectors.scale(span[j], rank == n ? 1 / lengths[j] : lengths[j]);
    }
    factor = rank == n || rank == 0 ? span : shortestInverse(span);
    for (double[] row : factor) {
      Arrays.setAll(row, k -> row[k] / s[k]);
    }
    columns =
        Arrays.stream(leadingColumns(u, rank))
            .map(left -> Arrays.stream(factor).mapToDouble(f -> Vectors.dot(f, left)).toArray())
            .toArray(double[][]::new);
  }

  @Override
  public int rank() {
    return rank;
  }

  @Override
  public double[] times(int first, double[] values) {
    double[] x = new double[factor.length];
    for (int r = 0; r < values.length; r++) {
      Vectors.add(x, values[r], columns[first + r]);
    }
    return x;
  }

  private static DMatrixRMaj scaled(SparseMatrix rows, double[] lengths) {
    DMatrixRMaj scaled = new DMatrixRMaj(rows.height(), rows.width());
    for (int r = 0; r < rows.height(); r++) {
      SparseRow row = rows.get(r);
      for (int k = 0; k < row.columns().length; k++) {
        scaled.set(r, row.columns()[k], row.values()[k] / lengths[row.columns()[k]]);
      }
    }
    return scaled;
  }

  private static double[][] leadingColumns(DMatrixRMaj matrix, int count) {
    return IntStream.range(0, matrix.numRows)
        .mapToObj(r -> r * matrix.numCols)
        .map(start -> Arrays.copyOfRange(matrix.data, start, start + count))
        .toArray(double[][]::new);
  }

  /** {@code Q R⁻ᵀ}. Householder's QR keeps the small rows accurate if the large ones come first. */
  private static double[][] shortestInverse(double[][] tall) {
    double[] sizes = Arrays.stream(tall).mapToDouble(Vectors::largest).toArray();
    Integer[] order = IntStream.range(0, tall.length).boxed().toArray(Integer[]::new);
    Arrays.sort(order, Comparator.comparingDouble(j -> -sizes[j]));
    DMatrixRMaj sorted =
        new DMatrixRMaj(Arrays.stream(order).map(j -> tall[j]).toArray(double[][]::new));
    var qr = DecompositionFactory_DDRM.qr(sorted.numRows, sorted.numCols);
    if (!qr.decompose(sorted)) {
      throw new ArithmeticException("the model's columns differ too much in scale");
    }
    DMatrixRMaj q = qr.getQ(null, true);
    DMatrixRMaj r = qr.getR(null, true);
    double[][] inverse = new double[tall.length][];
    for (int i = 0; i < order.length; i++) {
      inverse[order[i]] = CommonOps_DDRM.extractRow(q, i, null).data;
      TriangularSolver_DDRM.solveU(r.data, inverse[order[i]], r.numCols);
    }
    return inverse;
  }
}
