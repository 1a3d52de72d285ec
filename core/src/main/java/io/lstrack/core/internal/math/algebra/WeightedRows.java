package io.lstrack.core.internal.math.algebra;

import io.lstrack.core.Model;
import io.lstrack.core.Sensor;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;

/**
 * The rows of a least-squares problem, as they were stated, and their sigmas.
 *
 * @param sigmas by row; 0 for a row that holds exactly
 */
public record WeightedRows(SparseMatrix matrix, double[] sigmas) {
  /** A model's rows in its order of sensors. */
  public static WeightedRows of(Model model) {
    return new WeightedRows(
        SparseMatrix.of(model), model.sensors().stream().mapToDouble(Sensor::sigma).toArray());
  }

  /** Rows that all have a sigma of 1. */
  public static WeightedRows equal(SparseMatrix matrix) {
    return new WeightedRows(matrix, Vectors.filled(matrix.height(), 1));
  }

  /** These rows, one block after the other. */
  public static WeightedRows stack(List<WeightedRows> blocks) {
    return new WeightedRows(
        SparseMatrix.stack(blocks.stream().map(WeightedRows::matrix).toList()),
        blocks.stream().flatMapToDouble(block -> Arrays.stream(block.sigmas)).toArray());
  }

  /** The same with these rows empty and not exact, so that the others keep their numbers. */
  public WeightedRows without(BitSet rows) {
    double[] kept = sigmas.clone();
    rows.stream().forEach(r -> kept[r] = 1);
    return new WeightedRows(matrix.without(rows), kept);
  }

  /**
   * The sigmas with each 0 replaced by one number, so small that any exact row outweighs all others
   * by far more than a double can show. That is the limit of a vanishing sigma: the exact rows are
   * met, and if they cannot all be, then in the least-squares sense.
   */
  double[] positiveSigmas(Equilibration scales) {
    double finest = Double.POSITIVE_INFINITY;
    double smallestExactRow = Double.POSITIVE_INFINITY;
    for (int r = 0; r < sigmas.length; r++) {
      if (sigmas[r] > 0) {
        finest = Math.min(finest, sigmas[r] * scales.rows()[r]);
      } else {
        smallestExactRow = Math.min(smallestExactRow, 1 / scales.rows()[r]);
      }
    }
    double tiny = Double.isInfinite(finest) ? 1 : 0x1p-100 * finest * smallestExactRow;
    return Arrays.stream(sigmas).map(sigma -> sigma > 0 ? sigma : tiny).toArray();
  }
}
