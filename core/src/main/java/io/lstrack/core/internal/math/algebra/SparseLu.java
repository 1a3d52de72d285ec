package io.lstrack.core.internal.math.algebra;

import java.util.Arrays;
import java.util.BitSet;
import java.util.Random;

/**
 * {@code A = L U} for an m × n matrix of rank r. Step k of the elimination gave column k of the m ×
 * r matrix {@code L}, which is 1 in that step's pivot row, and row k of the r × n matrix {@code U}.
 */
record SparseLu(
    SparseMatrix lower, SparseMatrix upper, int[] pivotRows, int[] pivotColumns, double[] pivots) {
  /** A sum below this share of its terms has cancelled. The terms carry errors of their own. */
  private static final double CANCELLED = 1e-10;

  int rank() {
    return pivotRows.length;
  }

  /** The solution of {@code U x = y} that is zero outside the pivot columns. */
  double[] solveUpper(double[] y) {
    double[] x = new double[upper.width()];
    for (int k = y.length - 1; k >= 0; k--) {
      x[pivotColumns[k]] = (y[k] - upper.get(k).dot(x)) / pivots[k];
    }
    return x;
  }

  /** The transpose of {@link #solveUpper}. */
  double[] solveUpperTransposed(double[] c) {
    double[] rest = c.clone();
    double[] w = new double[rank()];
    for (int k = 0; k < w.length; k++) {
      if (rest[pivotColumns[k]] != 0) {
        w[k] = rest[pivotColumns[k]] / pivots[k];
        upper.get(k).addTo(rest, -w[k]);
      }
    }
    return w;
  }

  /** The same for a unit vector, with an exact zero wherever the terms cancel. */
  double[] inverseRow(int column) {
    double[] rest = new double[upper.width()];
    double[] w = new double[rank()];
    rest[column] = 1;
    for (int k = 0; k < w.length; k++) {
      if (rest[pivotColumns[k]] != 0) {
        w[k] = rest[pivotColumns[k]] / pivots[k];
        subtract(upper.get(k), w[k], rest, ActiveRow.NOISE);
      }
    }
    return w;
  }

  /**
   * The rows without which the rank would be lower. They are those that have no part in a random
   * combination of rows that sums to zero.
   *
   * @param rowScales bring the rows to like size
   */
  BitSet criticalRows(double[] rowScales) {
    BitSet critical = new BitSet();
    Arrays.stream(pivotRows).forEach(critical::set);
    Random random = new Random(1);
    double[] parts = new double[rank()];
    for (int r = critical.nextClearBit(0); r < lower.height(); r = critical.nextClearBit(r + 1)) {
      subtract(lower.get(r), (1 + random.nextDouble()) * rowScales[r], parts, CANCELLED);
    }
    for (int k = rank() - 1; k >= 0; k--) {
      critical.set(pivotRows[k], parts[k] == 0);
      subtract(lower.get(pivotRows[k]), parts[k], parts, CANCELLED);
    }
    return critical;
  }

  private static void subtract(SparseRow row, double factor, double[] sums, double cancelled) {
    for (int k = 0; k < row.size(); k++) {
      double term = factor * row.values()[k];
      double sum = sums[row.columns()[k]] - term;
      sums[row.columns()[k]] = Math.abs(sum) <= cancelled * Math.abs(term) ? 0 : sum;
    }
  }
}
