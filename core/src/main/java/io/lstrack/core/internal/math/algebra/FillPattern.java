package io.lstrack.core.internal.math.algebra;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.stream.Stream;

/**
 * Where the Cholesky factor of a sparse symmetric matrix has entries below its diagonal.
 *
 * @param columns the rows of each column's entries, ascending
 * @param rows the columns of each row's entries, ascending
 */
record FillPattern(int[][] columns, int[][] rows) {
  /**
   * The pattern for a matrix in which the members of each clique are all linked. Eliminating a
   * clique's first member leaves the others as a clique, which waits for the first of them.
   *
   * @param cliques each ascending
   */
  static FillPattern of(int size, List<int[]> cliques) {
    List<List<int[]>> waiting = Stream.<List<int[]>>generate(ArrayList::new).limit(size).toList();
    cliques.stream()
        .filter(clique -> clique.length > 0)
        .forEach(clique -> waiting.get(clique[0]).add(clique));
    int[][] columns = new int[size][];
    IntList[] rows = Stream.generate(IntList::new).limit(size).toArray(IntList[]::new);
    BitSet union = new BitSet(size);
    for (int j = 0; j < size; j++) {
      for (int[] clique : waiting.get(j)) {
        for (int i : clique) {
          union.set(i);
        }
      }
      union.clear(j);
      columns[j] = union.stream().toArray();
      union.clear();
      for (int i : columns[j]) {
        rows[i].add(j);
      }
      if (columns[j].length > 0) {
        waiting.get(columns[j][0]).add(columns[j]);
      }
    }
    return new FillPattern(columns, Stream.of(rows).map(IntList::toArray).toArray(int[][]::new));
  }
}
