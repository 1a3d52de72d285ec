package io.lstrack.core.internal.protocol.legacy;

import io.lstrack.core.internal.math.algebra.SparseMatrix;
import io.lstrack.core.internal.math.algebra.SparseRow;
import io.lstrack.core.internal.math.algebra.Vectors;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;

/**
 * A sparse {@code L D Lᵀ} of the normal matrix {@code AᵀA}, with A's columns scaled to unit length.
 *
 * <p>EJML's sparse Cholesky has no ordering against fill and stops at the first dependent column.
 * This one always takes the column with the fewest entries next, and sets dependent ones aside.
 */
final class NormalLdl {
  /** A pivot is the squared distance of a unit column from the span of those before it. */
  private static final double DEPENDENT = 1e-10;

  private record Pivot(int column, double value, SparseRow multipliers) {}

  private final double[] lengths;
  private final List<Pivot> pivots = new ArrayList<>();
  private final BitSet dependent = new BitSet();

  NormalLdl(SparseMatrix rows) {
    lengths = rows.columnLengths();
    Remainder remainder = new Remainder(rows.width());
    for (SparseRow row : rows.list()) {
      double[] scaled = new double[row.values().length];
      Arrays.setAll(scaled, k -> row.values()[k] / lengths[row.columns()[k]]);
      remainder.addOuterProduct(new SparseRow(row.columns(), scaled), 1);
    }
    for (int i = 0; i < rows.width(); i++) {
      int column = remainder.sparsest();
      double value = remainder.lower[column][column];
      SparseRow entries = remainder.remove(column);
      if (value <= DEPENDENT) {
        dependent.set(column);
      } else {
        Vectors.scale(entries.values(), 1 / value);
        remainder.addOuterProduct(entries, -value);
        pivots.add(new Pivot(column, value, entries));
      }
    }
  }

  /** The columns that were set aside. */
  int[] dependent() {
    return dependent.stream().toArray();
  }

  /** {@code x} in the scaled unknowns. */
  double[] scaled(double[] x) {
    double[] scaled = new double[x.length];
    Arrays.setAll(scaled, j -> x[j] * lengths[j]);
    return scaled;
  }

  /** A solution of {@code AᵀA x = g} that is zero in the dependent columns. */
  double[] solve(double[] g) {
    double[] w = forward(g);
    double[] x = new double[w.length];
    for (int i = pivots.size() - 1; i >= 0; i--) {
      Pivot pivot = pivots.get(i);
      x[pivot.column] = w[pivot.column] / pivot.value - pivot.multipliers.dot(x);
    }
    Arrays.setAll(x, j -> x[j] / lengths[j]);
    return x;
  }

  private double[] forward(double[] g) {
    double[] w = new double[g.length];
    Arrays.setAll(w, j -> g[j] / lengths[j]);
    for (Pivot pivot : pivots) {
      if (w[pivot.column] != 0) {
        pivot.multipliers.addTo(w, -w[pivot.column]);
      }
    }
    return w;
  }

  /** The part of the symmetric matrix that is still to be eliminated. */
  private static final class Remainder {
    private final double[][] lower;
    private final int[] entries;
    private final boolean[] removed;

    Remainder(int size) {
      lower = new double[size][];
      Arrays.setAll(lower, i -> new double[i + 1]);
      entries = new int[size];
      removed = new boolean[size];
    }

    void addOuterProduct(SparseRow row, double factor) {
      int[] columns = row.columns();
      double[] values = row.values();
      for (int a = 0; a < columns.length; a++) {
        double[] target = lower[columns[a]];
        double left = factor * values[a];
        for (int b = 0; b <= a; b++) {
          if (target[columns[b]] == 0) {
            entries[columns[a]]++;
            entries[columns[b]]++;
          }
          target[columns[b]] += left * values[b];
        }
      }
    }

    int sparsest() {
      int best = -1;
      for (int j = 0; j < entries.length; j++) {
        if (!removed[j] && (best < 0 || entries[j] < entries[best])) {
          best = j;
        }
      }
      return best;
    }

    /** Takes a column out and returns its entries off the diagonal. */
    SparseRow remove(int column) {
      removed[column] = true;
      int[] columns = new int[entries.length];
      double[] values = new double[entries.length];
      int count = 0;
      for (int j = 0; j < entries.length; j++) {
        double value = removed[j] ? 0 : lower[Math.max(j, column)][Math.min(j, column)];
        if (value != 0) {
          entries[j]--;
          columns[count] = j;
          values[count++] = value;
        }
      }
      return new SparseRow(Arrays.copyOf(columns, count), Arrays.copyOf(values, count));
    }
  }
}
