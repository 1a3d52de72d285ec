package io.lstrack.core.internal.math.algebra;

import static java.util.Objects.requireNonNull;

import java.math.BigDecimal;
import java.math.MathContext;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The basis of a row space in reduced echelon form: each row is 1 in a pivot column of its own, and
 * 0 in the others'. No entry is much above 1. It depends on the space alone, and not on the rows
 * that it was found from.
 *
 * @param pivots by row, ascending
 */
record Echelon(SparseMatrix rows, int[] pivots) {
  private static final MathContext PRECISION = new MathContext(70);

  /** What cancels to this share of its terms is zero in exact arithmetic. */
  private static final double ROUNDING = 1e-50;

  private static final double MAX_ENTRY = 2.5;

  /**
   * An entry during elimination.
   *
   * @param size the largest term that has gone into it
   */
  private record Entry(BigDecimal value, double rough, double size) {
    Entry(BigDecimal value, double size) {
      this(value, magnitude(value), size);
    }

    /** {@code doubleValue} would go through a text, which takes longer than all the arithmetic. */
    private static double magnitude(BigDecimal value) {
      double half = StrictMath.pow(10, -0.5 * value.scale());
      return Math.abs(value.unscaledValue().doubleValue()) * half * half;
    }
  }

  static Echelon of(SparseMatrix matrix) {
    Equilibration scales = Equilibration.of(matrix);
    SparseLu lu = Elimination.of(matrix, scales.rows(), scales.columns());
    int[] used =
        matrix.list().stream()
            .flatMapToInt(row -> Arrays.stream(row.columns()))
            .distinct()
            .sorted()
            .toArray();
    if (lu.rank() == used.length) {
      List<SparseRow> units = Arrays.stream(used).mapToObj(SparseRow::unit).toList();
      return new Echelon(new SparseMatrix(units, matrix.width()), used);
    }
    SparseMatrix scaled = matrix.map((r, j, value) -> value * scales.rows()[r]);
    List<SparseRow> independent = Arrays.stream(lu.pivotRows()).mapToObj(scaled::get).toList();
    // The search may pass through poor pivots, which would make real entries look like noise.
    Tableau search = new Tableau(independent, ROUNDING);
    search.reduce(used);
    search.shrinkEntries();
    Tableau result = new Tableau(independent, ActiveRow.NOISE);
    result.reduce(search.pivots());
    return result.toEchelon(matrix.width());
  }

  /** Rows under Gauss-Jordan elimination. */
  private static final class Tableau {
    private final List<NavigableMap<Integer, Entry>> rows = new ArrayList<>();
    private final int[] pivotOfRow;
    private final double noise;

    Tableau(List<SparseRow> given, double noise) {
      this.noise = noise;
      for (SparseRow row : given) {
        NavigableMap<Integer, Entry> entries = new TreeMap<>();
        for (int k = 0; k < row.size(); k++) {
          double value = row.values()[k];
          entries.put(
              row.columns()[k], new Entry(new BigDecimal(value, PRECISION), Math.abs(value)));
        }
        rows.add(entries);
      }
      pivotOfRow = new int[rows.size()];
      Arrays.fill(pivotOfRow, -1);
    }

    /** Pivots on each of these columns in turn, unless it follows from those before. */
    void reduce(int[] columns) {
      for (int column : columns) {
        IntStream.range(0, rows.size())
            .filter(r -> pivotOfRow[r] < 0 && rows.get(r).containsKey(column))
            .boxed()
            .max(Comparator.comparingDouble(r -> entry(r, column).rough))
            .ifPresent(r -> pivot(r, column));
      }
    }

    /** Pivots on large entries until none is left. Each makes the pivot columns' volume larger. */
    void shrinkEntries() {
      for (boolean changed = true; changed; ) {
        changed = false;
        for (int r : inOrder()) {
          int column =
              Collections.max(
                  rows.get(r).keySet(), Comparator.comparingDouble(j -> entry(r, j).rough));
          if (entry(r, column).rough > MAX_ENTRY) {
            pivot(r, column);
            changed = true;
          }
        }
      }
    }

    int[] pivots() {
      return Arrays.stream(inOrder()).map(r -> pivotOfRow[r]).toArray();
    }

    Echelon toEchelon(int width) {
      List<SparseRow> rounded = new ArrayList<>();
      for (int r : inOrder()) {
        SparseRow.Builder row = new SparseRow.Builder();
        rows.get(r).forEach((column, entry) -> row.add(column, entry.value.doubleValue()));
        rounded.add(row.build());
      }
      return new Echelon(new SparseMatrix(rounded, width), pivots());
    }

    private int[] inOrder() {
      return IntStream.range(0, rows.size())
          .filter(r -> pivotOfRow[r] >= 0)
          .boxed()
          .sorted(Comparator.comparingInt(r -> pivotOfRow[r]))
          .mapToInt(Integer::intValue)
          .toArray();
    }

    private void pivot(int number, int column) {
      pivotOfRow[number] = column;
      NavigableMap<Integer, Entry> pivotRow = rows.get(number);
      Entry pivot = entry(number, column);
      pivotRow.replaceAll(
          (j, it) -> new Entry(it.value.divide(pivot.value, PRECISION), it.size / pivot.rough));
      for (int r = 0; r < rows.size(); r++) {
        NavigableMap<Integer, Entry> row = rows.get(r);
        Entry factor = r == number ? null : row.get(column);
        if (factor != null) {
          pivotRow.forEach((j, it) -> row.compute(j, (key, own) -> subtract(own, factor, it)));
        }
      }
    }

    private @Nullable Entry subtract(@Nullable Entry own, Entry factor, Entry pivotRows) {
      BigDecimal product = factor.value.multiply(pivotRows.value, PRECISION);
      double size = factor.rough * pivotRows.rough;
      if (own == null) {
        return new Entry(product.negate(), size, size);
      }
      Entry left = new Entry(own.value.subtract(product, PRECISION), Math.max(own.size, size));
      return left.rough <= noise * left.size ? null : left;
    }

    private Entry entry(int row, int column) {
      return requireNonNull(rows.get(row).get(column));
    }
  }
}
