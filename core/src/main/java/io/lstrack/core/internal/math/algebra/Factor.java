package io.lstrack.core.internal.math.algebra;

import java.nio.DoubleBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * What an agent tells others of its rows: other rows, with the same effect on a solution. They
 * follow from {@code AᵀWA} and from the span of the exact rows, and so say no more than those do.
 *
 * @param rows those that stand for the weighted rows, and then the exact ones
 * @param span rows of the same span into which no weight is mixed, to find the rank by
 */
public record Factor(WeightedRows rows, SparseMatrix span) {
  /** An entry's tag is its column and these two flags. */
  private static final int IS_ONE = 1 << 14;

  private static final int ENDS_ROW = 1 << 15;
  private static final int TAG_BITS = 16;
  private static final int TAGS_PER_NUMBER = 3;

  /**
   * The number of rows and their sigmas. Then the entries of both kinds of rows, in groups of
   * three: a number that holds their tags, and those of their values that are not 1.
   */
  public double[] toNumbers() {
    List<SparseRow> all = SparseMatrix.stack(List.of(rows.matrix(), span)).list();
    int entries = all.stream().mapToInt(SparseRow::size).sum();
    DoubleBuffer out = DoubleBuffer.allocate(1 + span.height() + 2 * entries);
    out.put(span.height()).put(rows.sigmas());
    int entry = 0;
    int group = 0;
    for (SparseRow row : all) {
      for (int k = 0; k < row.size(); k++, entry++) {
        if (shift(entry) == 0) {
          group = out.position();
          out.put(0);
        }
        boolean one = row.values()[k] == 1;
        long tag = row.columns()[k] | (one ? IS_ONE : 0) | (k == row.size() - 1 ? ENDS_ROW : 0);
        out.put(group, out.get(group) + (double) (tag << shift(entry)));
        if (!one) {
          out.put(row.values()[k]);
        }
      }
    }
    return Arrays.copyOf(out.array(), out.position());
  }

  /**
   * Reads the next factor.
   *
   * @throws IllegalArgumentException if the numbers are not those of one
   */
  public static Factor read(DoubleBuffer in, int unknowns) {
    double[] sigmas = take(in, next(in));
    require(Arrays.stream(sigmas).allMatch(sigma -> sigma >= 0));
    List<SparseRow> all = new ArrayList<>();
    SparseRow.Builder row = new SparseRow.Builder();
    long tags = 0;
    for (int entry = 0, previous = -1; all.size() < 2 * sigmas.length; entry++) {
      tags = shift(entry) == 0 ? (long) next(in) : tags >> TAG_BITS;
      int column = (int) tags & (IS_ONE - 1);
      double value = (tags & IS_ONE) != 0 ? 1 : next(in);
      require(column > previous && column < unknowns && value != 0);
      row.add(column, value);
      previous = column;
      if ((tags & ENDS_ROW) != 0) {
        all.add(row.build());
        row = new SparseRow.Builder();
        previous = -1;
      }
    }
    SparseMatrix both = new SparseMatrix(all, unknowns);
    return new Factor(
        new WeightedRows(both.slice(0, sigmas.length), sigmas),
        both.slice(sigmas.length, all.size()));
  }

  public boolean hasExactRows() {
    return Arrays.stream(rows.sigmas()).anyMatch(sigma -> sigma == 0);
  }

  private static int shift(int entry) {
    return TAG_BITS * (entry % TAGS_PER_NUMBER);
  }

  private static double next(DoubleBuffer in) {
    require(in.hasRemaining());
    return in.get();
  }

  private static double[] take(DoubleBuffer in, double count) {
    require(count >= 0 && count <= in.remaining());
    double[] numbers = new double[(int) count];
    in.get(numbers);
    return numbers;
  }

  private static void require(boolean condition) {
    if (!condition) {
      throw new IllegalArgumentException("not a factor");
    }
  }
}
