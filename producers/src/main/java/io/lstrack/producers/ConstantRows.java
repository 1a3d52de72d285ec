package io.lstrack.producers;

import io.lstrack.core.Model;
import io.lstrack.core.Sensor;
import io.lstrack.core.internal.math.algebra.PseudoInverse;
import io.lstrack.core.internal.math.algebra.SparseMatrix;
import io.lstrack.core.internal.math.algebra.SparseRow;
import io.lstrack.core.internal.math.algebra.Vectors;
import io.lstrack.core.internal.math.algebra.WeightedRows;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/**
 * Moves a made-up state as little as it takes to agree with a model's constant rows, {@code C x =
 * c}.
 *
 * <p>Each row may miss its constant by a multiple {@code e} of its sigma, so the move {@code d} is
 * part of the least-norm solution of {@code C d + Σ e = c − C x}. An exact row is then met, and a
 * wide prior hardly moves the state.
 */
final class ConstantRows {
  private final double[] constants;

  /** {@code [C Σ]}. */
  private final SparseMatrix rows;

  private final PseudoInverse inverse;

  ConstantRows(Model model) {
    SparseMatrix all = SparseMatrix.of(model);
    List<SparseRow> extended = new ArrayList<>();
    DoubleStream.Builder values = DoubleStream.builder();
    for (int r = 0; r < all.height(); r++) {
      Sensor sensor = model.sensors().get(r);
      if (sensor.constant() != null) {
        extended.add(withEntry(all.get(r), all.width() + extended.size(), sensor.sigma()));
        values.add(sensor.constant());
      }
    }
    constants = values.build().toArray();
    rows = new SparseMatrix(extended, all.width() + extended.size());
    inverse = new PseudoInverse(WeightedRows.equal(rows));
  }

  /** The state that is nearest to the given one and agrees with the constant rows. */
  double[] nearest(double[] state) {
    double[] x = Arrays.copyOf(state, rows.width());
    double[] misses = constants.clone();
    Vectors.add(misses, -1, rows.times(x));
    Vectors.add(x, 1, inverse.times(misses));
    return Arrays.copyOf(x, state.length);
  }

  private static SparseRow withEntry(SparseRow row, int column, double value) {
    return value == 0
        ? row
        : new SparseRow(
            IntStream.concat(IntStream.of(row.columns()), IntStream.of(column)).toArray(),
            DoubleStream.concat(DoubleStream.of(row.values()), DoubleStream.of(value)).toArray());
  }
}
