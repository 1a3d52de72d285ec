package io.lstrack.core.internal.protocol.legacy;

import io.lstrack.core.internal.math.algebra.SparseMatrix;
import io.lstrack.core.internal.math.algebra.SparseRow;
import java.util.Arrays;
import java.util.List;

/**
 * A pseudo-inverse through that of the non-zero rows and columns. When most sensors are missing, a
 * large model is a small one.
 */
final class CompactInverse implements Inverse {
  private final int width;
  private final int[] rows;
  private final int[] columns;
  private final Inverse inner;

  /** Takes the numbers of the rows and columns that are kept, ascending. */
  CompactInverse(SparseMatrix whole, int[] rows, int[] columns) {
    this.width = whole.width();
    this.rows = rows;
    this.columns = columns;
    List<SparseRow> kept = Arrays.stream(rows).mapToObj(r -> compact(whole.get(r))).toList();
    inner = Inverse.of(new SparseMatrix(kept, columns.length));
  }

  @Override
  public int rank() {
    return inner.rank();
  }

  @Override
  public double[] times(int first, double[] values) {
    int from = placeOf(first);
    double[] kept = new double[placeOf(first + values.length) - from];
    Arrays.setAll(kept, k -> values[rows[from + k] - first]);
    double[] x = new double[width];
    new SparseRow(columns, inner.times(from, kept)).addTo(x, 1);
    return x;
  }

  /** The number of kept rows before this one. */
  private int placeOf(int row) {
    int found = Arrays.binarySearch(rows, row);
    return found < 0 ? -found - 1 : found;
  }

  /** A row in the span has entries only in the columns that are kept. */
  private SparseRow compact(SparseRow row) {
    return new SparseRow(
        Arrays.stream(row.columns()).map(j -> Arrays.binarySearch(columns, j)).toArray(),
        row.values());
  }
}
