package io.lstrack.core.internal.algebra;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * Orders the columns of {@code A} so that the Cholesky factor of {@code AᵀA} stays sparse.
 *
 * <p>Each row joins its columns in a clique. Eliminating a column merges all its cliques into one,
 * so the graph never takes more room than the matrix. The next column is the one with the fewest
 * neighbours, by the upper bound of Amestoy, Davis and Duff.
 */
final class MinimumDegree {
  private static final int[] MERGED = {};

  private final List<int[]> cliques = new ArrayList<>();
  private final IntList[] cliquesOf;
  private final int[] degrees;
  private final IndexQueue queue;

  /** By clique: how many of its columns the newest clique lacks. */
  private final int[] outside;

  private final int[] marks;
  private int mark;

  private MinimumDegree(SparseMatrix matrix) {
    int n = matrix.width();
    cliquesOf = new IntList[n];
    degrees = new int[n];
    queue = new IndexQueue(n);
    outside = new int[matrix.height() + n];
    marks = new int[n];
    Arrays.setAll(cliquesOf, j -> new IntList());
    matrix.list().forEach(row -> addClique(row.columns()));
    for (int j = 0; j < n; j++) {
      degrees[j] = neighbours(j).length;
      queue.put(j, degrees[j]);
    }
  }

  /** Each column's place in the order. */
  static int[] places(SparseMatrix matrix) {
    MinimumDegree graph = new MinimumDegree(matrix);
    int[] places = new int[matrix.width()];
    for (int place = 0; place < places.length; place++) {
      int column = graph.queue.poll();
      places[column] = place;
      graph.eliminate(column, places.length - place - 1);
    }
    return places;
  }

  private void eliminate(int column, int columnsLeft) {
    int[] merged = neighbours(column);
    cliquesOf[column].forEach(c -> cliques.set(c, MERGED));
    for (int j : merged) {
      cliquesOf[j].forEach(c -> outside[c] = cliques.get(c).length);
    }
    for (int j : merged) {
      cliquesOf[j].forEach(c -> outside[c]--);
    }
    for (int j : merged) {
      cliquesOf[j].retain(c -> outside[c] > 0);
      long beyond = 0;
      for (int k = 0; k < cliquesOf[j].size(); k++) {
        beyond += outside[cliquesOf[j].get(k)];
      }
      degrees[j] = (int) Math.min(columnsLeft, merged.length + Math.min(beyond, degrees[j])) - 1;
      queue.put(j, degrees[j]);
    }
    addClique(merged);
  }

  private void addClique(int[] columns) {
    for (int j : columns) {
      cliquesOf[j].add(cliques.size());
    }
    cliques.add(columns);
  }

  private int[] neighbours(int column) {
    IntList found = new IntList();
    marks[column] = ++mark;
    for (int k = 0; k < cliquesOf[column].size(); k++) {
      for (int j : cliques.get(cliquesOf[column].get(k))) {
        if (marks[j] != mark) {
          marks[j] = mark;
          found.add(j);
        }
      }
    }
    return found.toArray();
  }
}
