package io.lstrack.core.internal.algebra;

/**
 * A row's non-zero entries.
 *
 * @param columns ascending
 * @param values one per column
 */
public record SparseRow(int[] columns, double[] values) {
  static final SparseRow ZERO = new SparseRow(new int[0], new double[0]);

  /** The row that picks out one unknown. */
  public static SparseRow unit(int column) {
    return new SparseRow(new int[] {column}, new double[] {1});
  }

  public double dot(double[] x) {
    double sum = 0;
    for (int k = 0; k < columns.length; k++) {
      sum += values[k] * x[columns[k]];
    }
    return sum;
  }

  /** Adds a multiple of the row to a dense vector. */
  public void addTo(double[] x, double factor) {
    for (int k = 0; k < columns.length; k++) {
      x[columns[k]] += factor * values[k];
    }
  }
}
