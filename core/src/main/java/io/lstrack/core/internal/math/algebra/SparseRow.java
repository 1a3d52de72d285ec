package io.lstrack.core.internal.math.algebra;

import java.util.Arrays;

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

  public int size() {
    return columns.length;
  }

  public double dot(double[] x) {
    double sum = 0;
    for (int k = 0; k < columns.length; k++) {
      sum += values[k] * x[columns[k]];
    }
    return sum;
  }

  /** {@code b − a·x}, as if computed in twice the working precision. */
  public double residual(double b, double[] x) {
    double high = b;
    double low = 0;
    for (int k = 0; k < columns.length; k++) {
      double product = -values[k] * x[columns[k]];
      double sum = high + product;
      double taken = sum - high;
      // What rounding dropped from the product, and from the sum.
      low += Math.fma(-values[k], x[columns[k]], -product);
      low += (high - (sum - taken)) + (product - taken);
      high = sum;
    }
    return high + low;
  }

  /** {@code Σ |a_j x_j|}: the size of the terms of {@link #dot}. */
  public double absoluteDot(double[] x) {
    double sum = 0;
    for (int k = 0; k < columns.length; k++) {
      sum += Math.abs(values[k] * x[columns[k]]);
    }
    return sum;
  }

  /** The row with its zeros. */
  public double[] dense(int width) {
    double[] dense = new double[width];
    addTo(dense, 1);
    return dense;
  }

  /** Adds a multiple of the row to a dense vector. */
  public void addTo(double[] x, double factor) {
    addTo(x, factor, 0);
  }

  /** The same without the row's first so many entries. */
  void addTo(double[] x, double factor, int skipped) {
    for (int k = skipped; k < columns.length; k++) {
      x[columns[k]] += factor * values[k];
    }
  }

  /** Collects entries in the order of their columns. */
  static final class Builder {
    private final IntList columns = new IntList();
    private double[] values = new double[4];

    void add(int column, double value) {
      if (columns.size() == values.length) {
        values = Arrays.copyOf(values, 2 * values.length);
      }
      values[columns.size()] = value;
      columns.add(column);
    }

    SparseRow build() {
      return new SparseRow(columns.toArray(), Arrays.copyOf(values, columns.size()));
    }
  }
}
