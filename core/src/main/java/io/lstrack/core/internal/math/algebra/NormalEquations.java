package io.lstrack.core.internal.math.algebra;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Collections;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Solves with {@code N = LᵀL}, for the well-conditioned {@code L} of an elimination.
 *
 * <p>One long row {@code l}, such as a sum over all unknowns, would make {@code N} dense. So it is
 * replaced by its last entry {@code s}, which keeps the rank, and two extra equations put {@code l
 * lᵀ − s sᵀ} back:
 *
 * <pre>
 * ⎡ N′   l   s ⎤
 * ⎢ lᵀ  −1   0 ⎥
 * ⎣ sᵀ   0   1 ⎦
 * </pre>
 */
final class NormalEquations {
  private static final int MAX_LONG_ROWS = 64;

  /** A pivot that falls below this part of itself takes as many digits from the leverages. */
  static final double MIN_PIVOT_SHARE = 1e-5;

  /**
   * All that does not change when rows are left out. Columns are in the order of elimination.
   *
   * @param places each of L's columns' place in that order
   * @param byRow the rows of {@code N′}
   * @param byColumn their transpose
   * @param border each column's entries in the extra equations
   */
  private record Structure(
      SparseMatrix rows,
      BitSet longRows,
      int[] places,
      SparseMatrix byRow,
      SparseMatrix byColumn,
      SparseMatrix border,
      FillPattern pattern) {}

  private final Structure structure;
  private final SparseLdl ldl;

  NormalEquations(SparseMatrix rows) {
    this(analyse(rows), new BitSet());
  }

  private NormalEquations(Structure structure, BitSet leftOut) {
    this.structure = structure;
    int n = structure.places.length;
    int[] used = new int[structure.rows.height()];
    ldl =
        new SparseLdl(
            structure.pattern,
            (sum, j) -> {
              if (j >= n) {
                sum[j] += j - n < structure.longRows.cardinality() ? -1 : 1;
                return;
              }
              SparseRow column = structure.byColumn.get(j);
              for (int k = 0; k < column.size(); k++) {
                int r = column.columns()[k];
                structure
                    .byRow
                    .get(r)
                    .addTo(sum, leftOut.get(r) ? 0 : column.values()[k], used[r]++);
              }
              structure.border.get(j).addTo(sum, 1);
            });
  }

  private static Structure analyse(SparseMatrix rows) {
    int n = rows.width();
    BitSet longRows = longRows(rows);
    List<SparseRow> shortened = new ArrayList<>(rows.list());
    longRows.stream().forEach(r -> shortened.set(r, lastEntry(rows.get(r))));
    SparseMatrix sparse = new SparseMatrix(shortened, n);
    int[] places = MinimumDegree.places(sparse);
    SparseMatrix byColumn = inOrder(sparse.transposed(), places);
    SparseMatrix byRow = byColumn.transposed();

    List<SparseRow> extra = new ArrayList<>(Collections.nCopies(n, SparseRow.ZERO));
    longRows.stream().forEach(r -> extra.add(rows.get(r)));
    longRows.stream().forEach(r -> extra.add(sparse.get(r)));
    SparseMatrix border = inOrder(new SparseMatrix(extra, n).transposed(), places);

    List<int[]> cliques = new ArrayList<>(byRow.list().stream().map(SparseRow::columns).toList());
    for (int j = 0; j < n && !longRows.isEmpty(); j++) {
      cliques.add(
          IntStream.concat(IntStream.of(j), IntStream.of(border.get(j).columns())).toArray());
    }
    return new Structure(
        rows, longRows, places, byRow, byColumn, border, FillPattern.of(extra.size(), cliques));
  }

  /**
   * The same without some rows, or null if they are much harder to solve. It saves the ordering.
   */
  @Nullable NormalEquations without(BitSet rows) {
    if (rows.intersects(structure.longRows)) {
      return null;
    }
    NormalEquations fewer = new NormalEquations(structure, rows);
    return IntStream.range(0, ldl.size())
            .allMatch(j -> fewer.ldl.pivot(j) / ldl.pivot(j) > MIN_PIVOT_SHARE)
        ? fewer
        : null;
  }

  /** {@code N⁻¹ g}. */
  double[] solve(double[] g) {
    double[] work = inOrder(g);
    ldl.solve(work);
    double[] y = new double[g.length];
    for (int j = 0; j < y.length; j++) {
      y[j] = work[structure.places[j]];
    }
    return y;
  }

  /** {@code gᵀ N⁻¹ g}. */
  double quadraticForm(double[] g) {
    return ldl.quadraticForm(inOrder(g));
  }

  /** Half of a solve, from which {@link #product} gives {@code fᵀ N⁻¹ g} for any two vectors. */
  double[] root(double[] g) {
    double[] work = inOrder(g);
    ldl.forward(work);
    return work;
  }

  double product(double[] root, double[] otherRoot) {
    return ldl.product(root, otherRoot);
  }

  /** {@code lᵀ N⁻¹ l} for each of L's rows, much faster than one by one. */
  double[] leverages() {
    SparseLdl.SelectedInverse inverse = ldl.selectedInverse();
    double[] leverages =
        structure.byRow.list().stream().mapToDouble(inverse::quadraticForm).toArray();
    structure.longRows.stream()
        .forEach(
            r ->
                leverages[r] = quadraticForm(structure.rows.get(r).dense(structure.places.length)));
    return leverages;
  }

  double solvesPerFactorisation() {
    return ldl.solvesPerFactorisation();
  }

  /** None if there are many, since the matrix is then dense anyway. */
  private static BitSet longRows(SparseMatrix rows) {
    BitSet found = new BitSet();
    double limit = 100 + 4 * Math.sqrt(rows.width());
    for (int r = 0; r < rows.height(); r++) {
      found.set(r, rows.get(r).size() > limit);
    }
    return found.cardinality() <= MAX_LONG_ROWS ? found : new BitSet();
  }

  private static SparseRow lastEntry(SparseRow row) {
    int last = row.size() - 1;
    return new SparseRow(new int[] {row.columns()[last]}, new double[] {row.values()[last]});
  }

  private static SparseMatrix inOrder(SparseMatrix byColumn, int[] places) {
    SparseRow[] moved = new SparseRow[places.length];
    for (int j = 0; j < places.length; j++) {
      moved[places[j]] = byColumn.get(j);
    }
    return new SparseMatrix(Arrays.asList(moved), byColumn.width());
  }

  private double[] inOrder(double[] g) {
    double[] moved = new double[ldl.size()];
    for (int j = 0; j < g.length; j++) {
      moved[structure.places[j]] = g[j];
    }
    return moved;
  }
}
