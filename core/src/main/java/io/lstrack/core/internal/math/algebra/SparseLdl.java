package io.lstrack.core.internal.math.algebra;

import java.util.Arrays;

/**
 * {@code L D Lᵀ} of a sparse symmetric matrix, in the order given and without pivoting. {@code L}
 * is kept by columns, without its diagonal of ones.
 */
final class SparseLdl {
  /** Gives the matrix's entries. */
  interface Columns {
    /** Adds a column's entries, from the diagonal down, to a sum. */
    void addTo(double[] sum, int column);
  }

  private final SparseRow[] lower;
  private final double[] diagonal;

  /** Takes each column in turn, and subtracts the earlier ones that have an entry in its row. */
  SparseLdl(FillPattern pattern, Columns matrix) {
    int size = pattern.columns().length;
    lower = new SparseRow[size];
    diagonal = new double[size];
    int[] used = new int[size];
    double[] sum = new double[size];
    for (int j = 0; j < size; j++) {
      matrix.addTo(sum, j);
      double rounding = Math.ulp(sum[j]);
      for (int k : pattern.rows()[j]) {
        lower[k].addTo(sum, -diagonal[k] * lower[k].values()[used[k]], used[k]++);
      }
      // A pivot that is lost in rounding must spoil the accuracy, but not the finiteness.
      diagonal[j] = Math.abs(sum[j]) > rounding ? sum[j] : rounding;
      lower[j] = take(sum, pattern.columns()[j]);
      Vectors.scale(lower[j].values(), 1 / diagonal[j]);
    }
  }

  /** Moves some entries out of a dense vector. */
  private static SparseRow take(double[] dense, int[] places) {
    double[] values = new double[places.length];
    for (int k = 0; k < places.length; k++) {
      values[k] = dense[places[k]];
      dense[places[k]] = 0;
    }
    return new SparseRow(places, values);
  }

  double pivot(int column) {
    return diagonal[column];
  }

  int size() {
    return diagonal.length;
  }

  /** Replaces a right-hand side by the solution. */
  void solve(double[] x) {
    forward(x);
    for (int j = x.length - 1; j >= 0; j--) {
      x[j] = x[j] / diagonal[j] - lower[j].dot(x);
    }
  }

  /** {@code gᵀ M⁻¹ g}, at half the cost of a solve or much less. It overwrites {@code g}. */
  double quadraticForm(double[] g) {
    forward(g);
    return product(g, g);
  }

  /** {@code fᵀ M⁻¹ g}, for two vectors that have been through {@link #forward}. */
  double product(double[] f, double[] g) {
    double sum = 0;
    for (int j = 0; j < g.length; j++) {
      sum += f[j] * g[j] / diagonal[j];
    }
    return sum;
  }

  /** Replaces a vector by {@code L⁻¹} times it. */
  void forward(double[] g) {
    for (int j = 0; j < g.length; j++) {
      if (g[j] != 0) {
        lower[j].addTo(g, -g[j]);
      }
    }
  }

  /** About how many solves cost as much as the factorisation. */
  double solvesPerFactorisation() {
    double entries = Arrays.stream(lower).mapToDouble(SparseRow::size).sum();
    return Arrays.stream(lower).mapToDouble(c -> (double) c.size() * c.size()).sum()
        / (4 * entries + size() + 1);
  }

  /**
   * The entries of the inverse {@code Z} where the factor has one, for about the factorisation's
   * cost. By Takahashi's equations a column of {@code Z} is {@code −Z l} below the diagonal, with
   * {@code l} that column of {@code L}, and this needs only entries that are selected themselves.
   */
  SelectedInverse selectedInverse() {
    SparseRow[] below = new SparseRow[size()];
    double[] onDiagonal = new double[size()];
    double[] l = new double[size()];
    double[] z = new double[size()];
    for (int j = size() - 1; j >= 0; j--) {
      int[] rows = lower[j].columns();
      lower[j].addTo(l, 1);
      for (int i : rows) {
        z[i] = 0;
      }
      for (int i : rows) {
        // Column i of Z is also its row, so one pass serves both products.
        int[] places = below[i].columns();
        double[] values = below[i].values();
        double factor = l[i];
        double sum = onDiagonal[i] * factor;
        for (int k = 0; k < places.length; k++) {
          sum += values[k] * l[places[k]];
          z[places[k]] -= values[k] * factor;
        }
        z[i] -= sum;
      }
      below[j] = take(z, rows);
      onDiagonal[j] = 1 / diagonal[j] - below[j].dot(l);
      lower[j].addTo(l, -1);
    }
    return new SelectedInverse(onDiagonal, below);
  }

  /** Some entries of a symmetric matrix, by columns. */
  record SelectedInverse(double[] diagonal, SparseRow[] below) {
    /** {@code aᵀ Z a}, for a row whose columns are all linked in the factorised matrix. */
    double quadraticForm(SparseRow a) {
      double sum = 0;
      for (int p = 0; p < a.size(); p++) {
        SparseRow column = below[a.columns()[p]];
        double inner = 0;
        for (int q = p + 1, at = 0; q < a.size(); q++, at++) {
          if (column.columns()[at] != a.columns()[q]) {
            at = Arrays.binarySearch(column.columns(), at, column.size(), a.columns()[q]);
          }
          inner += column.values()[at] * a.values()[q];
        }
        sum += a.values()[p] * (diagonal[a.columns()[p]] * a.values()[p] + 2 * inner);
      }
      return sum;
    }
  }
}
