package io.lstrack.core.internal.algebra;

import java.nio.DoubleBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.DoubleStream;

/**
 * What an agent tells others of its rows: other rows, with the same effect on a solution. They
 * follow from {@code AᵀWA} and from the span of the exact rows, and so say no more than those do.
 *
 * @param rows those that stand for the weighted rows, and then the exact ones
 * @param span rows of the same span into which no weight is mixed, to find the rank by
 */
public record Factor(WeightedRows rows, SparseMatrix span) {
  /** Three columns' numbers fit into a double. */
  private static final int COLUMN_BITS = 16;

  private static final int COLUMNS_PER_NUMBER = 3;

  /**
   * The number of rows, and their sigmas. Then each row of both kinds: its size, columns, values.
   */
  public double[] toNumbers() {
    DoubleStream.Builder out = DoubleStream.builder().add(span.height());
    Arrays.stream(rows.sigmas()).forEach(out);
    for (SparseRow row : SparseMatrix.stack(List.of(rows.matrix(), span)).list()) {
      long[] packed = new long[packedLength(row.size())];
      for (int k = 0; k < row.size(); k++) {
        packed[k / COLUMNS_PER_NUMBER] |= (long) row.columns()[k] << shift(k);
      }
      out.add(row.size());
      Arrays.stream(packed).asDoubleStream().forEach(out);
      Arrays.stream(row.values()).forEach(out);
    }
    return out.build().toArray();
  }

  /**
   * Reads the next factor.
   *
   * @throws IllegalArgumentException if the numbers are not those of one
   */
  public static Factor read(DoubleBuffer in, int unknowns) {
    double[] sigmas = take(in, take(in, 1)[0]);
    require(Arrays.stream(sigmas).allMatch(sigma -> sigma >= 0));
    List<SparseRow> all = new ArrayList<>();
    while (all.size() < 2 * sigmas.length) {
      int size = (int) take(in, 1)[0];
      double[] packed = take(in, packedLength(size));
      double[] values = take(in, size);
      int[] columns = new int[size];
      for (int k = 0; k < size; k++) {
        columns[k] = (int) ((long) packed[k / COLUMNS_PER_NUMBER] >> shift(k)) & 0xFFFF;
        require(columns[k] < unknowns && (k == 0 || columns[k] > columns[k - 1]) && values[k] != 0);
      }
      all.add(new SparseRow(columns, values));
    }
    SparseMatrix both = new SparseMatrix(all, unknowns);
    return new Factor(
        new WeightedRows(both.slice(0, sigmas.length), sigmas),
        both.slice(sigmas.length, all.size()));
  }

  public boolean hasExactRows() {
    return Arrays.stream(rows.sigmas()).anyMatch(sigma -> sigma == 0);
  }

  private static int packedLength(int columns) {
    return (columns + COLUMNS_PER_NUMBER - 1) / COLUMNS_PER_NUMBER;
  }

  private static int shift(int place) {
    return COLUMN_BITS * (place % COLUMNS_PER_NUMBER);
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
