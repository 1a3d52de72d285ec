package io.lstrack.core.internal.math.algebra;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.DoubleStream;

/**
 * Sparse Gaussian elimination with threshold rook pivoting: a pivot is among the largest of its
 * column once the rows are weighted, and among the largest of its row once the columns are scaled.
 * The first keeps the weighted multipliers small, and the second reveals the rank. Within those
 * bounds it takes the sparsest column and then the shortest row, against fill.
 */
final class Elimination {
  /** How far a pivot may be below the largest entry. A higher bound costs fill. */
  private static final double THRESHOLD = 1.0 / 16;

  private static final int MAX_DEPTH = 1_023;

  private final double[] weights;
  private final double[] columnScales;
  private final ActiveRow[] rows;
  private final ActiveRow scratch = new ActiveRow(SparseRow.ZERO, 0);

  // By column: the rows that have or had an entry there, and how many have one now.
  private final IntList[] holders;
  private final int[] counts;

  /**
   * By column: the longest chain of pivots that has reached it. Of equally sparse columns the
   * shallowest goes first, since a long chain makes long rows of {@code L}.
   */
  private final int[] depths;

  /** The columns that may hold a pivot. One that held none waits until one of its rows changes. */
  private final IndexQueue candidates;

  private final boolean[] waiting;

  // An entry that vanished and came back has its row listed twice.
  private final int[] lastVisits;
  private int visit;

  private Elimination(SparseMatrix matrix, double[] weights, double[] columnScales) {
    this.weights = weights;
    this.columnScales = columnScales;
    rows = new ActiveRow[matrix.height()];
    holders = new IntList[matrix.width()];
    counts = new int[matrix.width()];
    candidates = new IndexQueue(matrix.width());
    depths = new int[matrix.width()];
    waiting = new boolean[matrix.width()];
    lastVisits = new int[matrix.height()];
    Arrays.setAll(holders, j -> new IntList());
    for (int r = 0; r < rows.length; r++) {
      rows[r] = new ActiveRow(matrix.get(r), r);
      for (int j : matrix.get(r).columns()) {
        holders[j].add(r);
        counts[j]++;
      }
    }
    for (int j = 0; j < counts.length; j++) {
      offer(j);
    }
  }

  /** Factorises a matrix. The weights and the scales only choose the pivots. */
  static SparseLu of(SparseMatrix matrix, double[] weights, double[] columnScales) {
    return new Elimination(matrix, weights, columnScales).run();
  }

  private SparseLu run() {
    List<SparseRow> upper = new ArrayList<>();
    IntList pivotRows = new IntList();
    IntList pivotColumns = new IntList();
    DoubleStream.Builder pivots = DoubleStream.builder();
    for (int column = candidates.poll(); column >= 0; column = candidates.poll()) {
      int row = pivotIn(column);
      if (row < 0) {
        waiting[column] = true;
      } else {
        pivots.add(rows[row].values[rows[row].find(column)]);
        upper.add(eliminate(row, column, upper.size()));
        pivotRows.add(row);
        pivotColumns.add(column);
      }
    }
    return new SparseLu(
        new SparseMatrix(Arrays.stream(rows).map(ActiveRow::multipliers).toList(), upper.size()),
        new SparseMatrix(upper, counts.length),
        pivotRows.toArray(),
        pivotColumns.toArray(),
        pivots.build().toArray());
  }

  /**
   * A column's best pivot row, or -1. The largest weighted entry of the matrix always qualifies.
   */
  private int pivotIn(int column) {
    IntList held = holders[column];
    double[] entries = new double[held.size()];
    double largest = 0;
    visit++;
    for (int k = 0; k < entries.length; k++) {
      entries[k] = isFirstVisit(held.get(k)) ? rows[held.get(k)].magnitude(column) : 0;
      largest = Math.max(largest, entries[k] * weights[held.get(k)]);
    }
    int best = -1;
    double bestWeighted = 0;
    for (int k = 0; k < held.size(); k++) {
      int r = held.get(k);
      double weighted = entries[k] * weights[r];
      boolean better =
          best < 0
              || rows[r].size < rows[best].size
              || (rows[r].size == rows[best].size && weighted > bestWeighted);
      if (better
          && weighted >= THRESHOLD * largest
          && entries[k] > 0
          && entries[k] * columnScales[column] >= THRESHOLD * rows[r].largest(columnScales)) {
        best = r;
        bestWeighted = weighted;
      }
    }
    return best;
  }

  private boolean isFirstVisit(int row) {
    boolean first = lastVisits[row] != visit;
    lastVisits[row] = visit;
    return first;
  }

  private SparseRow eliminate(int pivot, int column, int step) {
    for (int r : holders[column].toArray()) {
      if (r == pivot || rows[r].find(column) < 0) {
        continue;
      }
      rows[r].reduce(
          rows[pivot],
          column,
          step,
          scratch,
          (j, appeared) -> {
            counts[j] += appeared ? 1 : -1;
            if (appeared) {
              holders[j].add(r);
            }
          });
      for (int k = 0; k < rows[r].size; k++) {
        if (waiting[rows[r].columns[k]]) {
          offer(rows[r].columns[k]);
        }
      }
    }
    SparseRow row = rows[pivot].retire(step);
    for (int j : row.columns()) {
      counts[j]--;
      depths[j] = Math.min(MAX_DEPTH, Math.max(depths[j], depths[column] + 1));
      offer(j);
    }
    return row;
  }

  private void offer(int column) {
    waiting[column] = false;
    if (counts[column] > 0) {
      candidates.put(column, counts[column] * (MAX_DEPTH + 1) + depths[column]);
    } else {
      candidates.remove(column);
    }
  }
}
