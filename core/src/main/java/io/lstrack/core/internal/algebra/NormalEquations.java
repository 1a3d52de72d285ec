package io.lstrack.core.internal.algebra;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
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

  private final SparseMatrix rows;
  private final BitSet longRows;
  private final int[] places;

  /** The rows of {@code N′}, with their columns in the order of elimination. */
  private final SparseMatrix ordered;

  private final SparseLdl ldl;
  private SparseLdl.@Nullable SelectedInverse inverse;

  NormalEquations(SparseMatrix rows) {
    this.rows = rows;
    longRows = longRows(rows);
    int n = rows.width();
    List<SparseRow> shortened = new ArrayList<>(rows.list());
    longRows.stream().forEach(r -> shortened.set(r, lastEntry(rows.get(r))));
    SparseMatrix sparse = new SparseMatrix(shortened, n);
    places = MinimumDegree.places(sparse);
    SparseMatrix columns = inOrder(sparse.transposed());
    ordered = columns.transposed();

    List<SparseRow> extra = new ArrayList<>();
    longRows.stream().forEach(r -> extra.add(rows.get(r)));
    longRows.stream().forEach(r -> extra.add(sparse.get(r)));
    SparseMatrix border = inOrder(new SparseMatrix(extra, n).transposed());
    int[] used = new int[rows.height()];
    ldl =
        new SparseLdl(
            n + extra.size(),
            (sum, j) -> {
              if (j >= n) {
                sum.add(j, j - n < extra.size() / 2 ? -1 : 1);
                return;
              }
              SparseRow column = columns.get(j);
              for (int k = 0; k < column.size(); k++) {
                int r = column.columns()[k];
                sum.add(ordered.get(r), used[r]++, column.values()[k]);
              }
              for (int k = 0; k < border.get(j).size(); k++) {
                sum.add(n + border.get(j).columns()[k], border.get(j).values()[k]);
              }
            });
  }

  /** {@code N⁻¹ g}. */
  double[] solve(double[] g) {
    double[] work = inOrder(g);
    ldl.solve(work);
    double[] y = new double[g.length];
    for (int j = 0; j < y.length; j++) {
      y[j] = work[places[j]];
    }
    return y;
  }

  /** {@code gᵀ N⁻¹ g}. */
  double quadraticForm(double[] g) {
    return ldl.quadraticForm(inOrder(g));
  }

  /** The same for one of L's rows, and much faster. */
  synchronized double leverage(int row) {
    if (longRows.get(row)) {
      return quadraticForm(rows.get(row).dense(rows.width()));
    }
    if (inverse == null) {
      inverse = ldl.selectedInverse();
    }
    return inverse.quadraticForm(ordered.get(row));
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

  private SparseMatrix inOrder(SparseMatrix byColumn) {
    SparseRow[] moved = new SparseRow[places.length];
    for (int j = 0; j < places.length; j++) {
      moved[places[j]] = byColumn.get(j);
    }
    return new SparseMatrix(Arrays.asList(moved), byColumn.width());
  }

  private double[] inOrder(double[] g) {
    double[] moved = new double[ldl.size()];
    for (int j = 0; j < places.length; j++) {
      moved[places[j]] = g[j];
    }
    return moved;
  }
}
