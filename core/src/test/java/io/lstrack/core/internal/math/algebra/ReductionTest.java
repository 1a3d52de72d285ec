package io.lstrack.core.internal.math.algebra;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import io.lstrack.core.testing.Seeds;
import io.lstrack.core.testing.Trackers;
import java.nio.DoubleBuffer;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.hipparchus.linear.MatrixUtils;
import org.hipparchus.linear.QRDecomposition;
import org.hipparchus.linear.RealMatrix;
import org.junit.jupiter.api.Test;

/**
 * What an agent discloses must not tell rows apart that have the same {@code AᵀA} and exact span.
 */
class ReductionTest {
  @Test
  void rotatingTheWeightedRowsAndMixingTheExactOnesLeavesTheFactor() {
    Seeds.forEach(
        100,
        random -> {
          int n = 2 + random.nextInt(6);
          int count = 1 + random.nextInt(n + 2);
          int exactCount = 1 + random.nextInt(n - 1);
          RealMatrix weighted = matrix(random, count, n);
          RealMatrix exact = matrix(random, exactCount, n);
          // The rotation also spreads them over two more rows, each with a sigma of its own.
          RealMatrix rotation =
              new QRDecomposition(matrix(random, count + 2, count + 2))
                  .getQ()
                  .getSubMatrix(0, count + 1, 0, count - 1);
          double[] sigmas = random.doubles(count + 2, 0.1, 10).toArray();
          RealMatrix rotated =
              MatrixUtils.createRealDiagonalMatrix(sigmas).multiply(rotation).multiply(weighted);
          RealMatrix mixed = matrix(random, exactCount + 1, exactCount).multiply(exact);

          assertThat(disclosed(rotated, sigmas, mixed))
              .containsExactly(disclosed(weighted, Vectors.filled(count, 1), exact), within(1e-9));
        });
  }

  @Test
  void numbersThatAreNoFactorAreRefused() {
    double[] good =
        disclosed(
            matrix(new SplittableRandom(1), 2, 3),
            new double[] {1, 1},
            matrix(new SplittableRandom(2), 1, 3));

    assertThat(Factor.read(DoubleBuffer.wrap(good), 3).toNumbers()).isEqualTo(good);
    assertThatThrownBy(() -> Factor.read(DoubleBuffer.wrap(good), 2)).hasMessage("not a factor");
    assertThatThrownBy(() -> Factor.read(DoubleBuffer.wrap(good, 0, good.length - 1), 3))
        .hasMessage("not a factor");
    assertThatThrownBy(() -> Factor.read(DoubleBuffer.wrap(new double[] {1e9}), 3))
        .hasMessage("not a factor");
  }

  private static RealMatrix matrix(SplittableRandom random, int rows, int columns) {
    return MatrixUtils.createRealMatrix(Trackers.gaussian(random, rows, columns));
  }

  private static double[] disclosed(RealMatrix weighted, double[] sigmas, RealMatrix exact) {
    WeightedRows rows =
        WeightedRows.stack(
            List.of(
                new WeightedRows(sparse(weighted), sigmas),
                new WeightedRows(sparse(exact), new double[exact.getRowDimension()])));
    return new Reduction(rows, false).factor().toNumbers();
  }

  private static SparseMatrix sparse(RealMatrix matrix) {
    int[] columns = IntStream.range(0, matrix.getColumnDimension()).toArray();
    return new SparseMatrix(
        Arrays.stream(matrix.getData()).map(row -> new SparseRow(columns, row)).toList(),
        columns.length);
  }
}
