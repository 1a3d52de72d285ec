package io.lstrack.core.internal.math.algebra;

import java.util.Arrays;

/**
 * A row during elimination: what is left of it, and the multiples of pivot rows that it has lost.
 *
 * <p>An entry that should cancel leaves a rounding error. In a heavily weighted row that would
 * outweigh every lighter row, so it must be recognised and dropped. Each entry therefore has a
 * <em>shadow</em>: how it would move if the data and every operation were disturbed at random, by
 * one part in one. An entry is noise if a disturbance near the rounding unit explains it. This test
 * knows nothing of units or weights, and unlike a running error bound it does not grow pessimistic.
 */
final class ActiveRow {
  /** About 500 rounding units, which also covers coefficients that were written with 15 digits. */
  static final double NOISE = 0x1p-43;

  int size;
  int[] columns;
  double[] values;
  private double[] shadows;
  private final SparseRow.Builder multipliers = new SparseRow.Builder();
  private long seed;

  ActiveRow(SparseRow row, int number) {
    size = row.size();
    columns = row.columns().clone();
    values = row.values().clone();
    shadows = new double[size];
    seed = number;
    for (int k = 0; k < size; k++) {
      shadows[k] = disturbance() * values[k];
    }
  }

  /** Where a column's entry is, or -1. Most rows are too short for a binary search to pay. */
  int find(int column) {
    if (size > 16) {
      return Math.max(-1, Arrays.binarySearch(columns, 0, size, column));
    }
    int k = 0;
    while (k < size && columns[k] < column) {
      k++;
    }
    return k < size && columns[k] == column ? k : -1;
  }

  double magnitude(int column) {
    int k = find(column);
    return k < 0 ? 0 : Math.abs(values[k]);
  }

  double largest(double[] columnScales) {
    double largest = 0;
    for (int k = 0; k < size; k++) {
      double entry = Math.abs(values[k]) * columnScales[columns[k]];
      largest = entry > largest ? entry : largest;
    }
    return largest;
  }

  /** Told of each entry that appears in a row or leaves it. */
  interface Listener {
    void changed(int column, boolean appeared);
  }

  /**
   * Subtracts the multiple of the pivot row that clears a column.
   *
   * @param step the pivot's number
   * @param scratch is overwritten
   */
  void reduce(ActiveRow pivot, int column, int step, ActiveRow scratch, Listener listener) {
    int own = find(column);
    int theirs = pivot.find(column);
    double factor = values[own] / pivot.values[theirs];
    double factorShadow = (shadows[own] - factor * pivot.shadows[theirs]) / pivot.values[theirs];
    multipliers.add(step, factor);

    scratch.clear(size + pivot.size);
    int k = 0;
    for (int p = 0; p < pivot.size; p++) {
      int j = pivot.columns[p];
      for (; k < size && columns[k] < j; k++) {
        scratch.append(columns[k], values[k], shadows[k]);
      }
      boolean had = k < size && columns[k] == j;
      double product = factor * pivot.values[p];
      double value = (had ? values[k] : 0) - product;
      double shadow =
          (had ? shadows[k++] : 0)
              - factorShadow * pivot.values[p]
              - factor * pivot.shadows[p]
              + disturbance() * product;
      boolean has = j != column && Math.abs(value) > NOISE * (Math.abs(shadow) + Math.abs(product));
      if (has) {
        scratch.append(j, value, shadow);
      }
      if (has != had) {
        listener.changed(j, has);
      }
    }
    for (; k < size; k++) {
      scratch.append(columns[k], values[k], shadows[k]);
    }
    copy(scratch);
  }

  /** Makes this the pivot row of a step, and returns it as a row of {@code U}. It is then empty. */
  SparseRow retire(int step) {
    multipliers.add(step, 1);
    SparseRow row = new SparseRow(Arrays.copyOf(columns, size), Arrays.copyOf(values, size));
    size = 0;
    return row;
  }

  /** The row of {@code L}. */
  SparseRow multipliers() {
    return multipliers.build();
  }

  private void clear(int capacity) {
    size = 0;
    if (columns.length < capacity) {
      columns = new int[2 * capacity];
      values = new double[columns.length];
      shadows = new double[columns.length];
    }
  }

  private void append(int column, double value, double shadow) {
    columns[size] = column;
    values[size] = value;
    shadows[size++] = shadow;
  }

  private void copy(ActiveRow other) {
    clear(other.size);
    size = other.size;
    System.arraycopy(other.columns, 0, columns, 0, size);
    System.arraycopy(other.values, 0, values, 0, size);
    System.arraycopy(other.shadows, 0, shadows, 0, size);
  }

  /** From -1 to 1, by Knuth's linear congruential generator. */
  private double disturbance() {
    seed = seed * 6364136223846793005L + 1442695040888963407L;
    return seed * 0x1p-63;
  }
}
