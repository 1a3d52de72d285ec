package io.lstrack.core.internal.math.algebra;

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
  private final List<int[]> cliques = new ArrayList<>();
  private final IntList[] cliquesOf;
  private final int[] degrees;
  private final IndexQueue queue;

  // By clique: its size, or 0 once it has been merged; how many of its columns the newest lacks;
  // and the mark under which that was counted.
  private final int[] sizes;
  private final int[] outside;
  private final int[] counted;

  private final int[] places;
  private int placed;
  private final int[] marks;
  private int mark;

  private MinimumDegree(SparseMatrix matrix) {
    int n = matrix.width();
    cliquesOf = new IntList[n];
    degrees = new int[n];
    queue = new IndexQueue(n);
    sizes = new int[matrix.height() + n];
    outside = new int[sizes.length];
    counted = new int[sizes.length];
    places = new int[n];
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
    for (int column = graph.queue.poll(); column >= 0; column = graph.queue.poll()) {
      graph.eliminate(column);
    }
    return graph.places;
  }

  private void eliminate(int column) {
    places[column] = placed++;
    int[] merged = neighbours(column);
    cliquesOf[column].forEach(c -> sizes[c] = 0);
    countOutside(merged);
    IntList staying = new IntList();
    for (int j : merged) {
      cliquesOf[j].retain(c -> outside[c] > 0);
      if (cliquesOf[j].size() == 0) {
        // All its neighbours are in the new clique, so it can follow at once and add no fill.
        places[j] = placed++;
        queue.remove(j);
      } else {
        staying.add(j);
      }
    }
    int[] clique = staying.toArray();
    for (int j : clique) {
      long beyond = 0;
      for (int k = 0; k < cliquesOf[j].size(); k++) {
        beyond += outside[cliquesOf[j].get(k)];
      }
      degrees[j] =
          (int) Math.min(places.length - placed, clique.length + Math.min(beyond, degrees[j])) - 1;
      queue.put(j, degrees[j]);
    }
    addClique(clique);
  }

  private void countOutside(int[] merged) {
    mark++;
    for (int j : merged) {
      for (int k = 0; k < cliquesOf[j].size(); k++) {
        int c = cliquesOf[j].get(k);
        outside[c] = (counted[c] == mark ? outside[c] : sizes[c]) - 1;
        counted[c] = mark;
      }
    }
  }

  private void addClique(int[] columns) {
    if (columns.length > 1) {
      for (int j : columns) {
        cliquesOf[j].add(cliques.size());
      }
      sizes[cliques.size()] = columns.length;
      cliques.add(columns);
    }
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
