package io.lstrack.core.internal.input.matlab;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.DoubleBinaryOperator;
import java.util.function.DoubleUnaryOperator;
import java.util.function.ToDoubleBiFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** A MATLAB value. It does not change. Indices count from 0 here. */
final class Matrix {
  static final int MAX_CELLS = 20_000_000;

  /**
   * A row.
   *
   * @param line where it was spelled out, or 0
   */
  record Row(long line, double[] cells) {}

  final List<Row> rows;

  /** Whether it holds truth values, which as an index select and do not count. */
  final boolean logical;

  /** By column, the code that has changed it in a way that is not known. */
  final Map<Integer, NotUnderstood> doubts;

  private Matrix(List<Row> rows, boolean logical, Map<Integer, NotUnderstood> doubts) {
    this.rows = rows;
    this.logical = logical;
    this.doubts = doubts;
  }

  static Matrix of(List<Row> rows) {
    return new Matrix(rows, false, Map.of());
  }

  static Matrix row(double... cells) {
    return of(List.of(new Row(0, cells)));
  }

  Matrix asLogical() {
    return new Matrix(rows, true, doubts);
  }

  int height() {
    return rows.size();
  }

  int width() {
    return rows.isEmpty() ? 0 : rows.get(0).cells.length;
  }

  boolean isScalar() {
    return height() == 1 && width() == 1;
  }

  double scalar() {
    NotUnderstood.unless(isScalar(), "a single number is needed");
    return get(0, 0);
  }

  double get(int row, int column) {
    NotUnderstood doubt = doubts.get(column);
    if (doubt != null) {
      throw doubt;
    }
    return rows.get(row).cells[column];
  }

  /** The cells, column after column. */
  double[] cells() {
    return IntStream.range(0, width())
        .boxed()
        .flatMapToDouble(j -> IntStream.range(0, height()).mapToDouble(i -> get(i, j)))
        .toArray();
  }

  /** The places that it selects as an index among so many. */
  int[] places(int count) {
    double[] cells = cells();
    double[] numbers =
        logical
            ? IntStream.range(0, cells.length)
                .filter(k -> cells[k] != 0)
                .mapToDouble(k -> k + 1)
                .toArray()
            : cells;
    NotUnderstood.unless(
        Arrays.stream(numbers).allMatch(k -> k >= 1 && k <= count && k == Math.rint(k)),
        "only m(rows, columns) is understood, with rows and columns that exist");
    return Arrays.stream(numbers).mapToInt(k -> (int) k - 1).toArray();
  }

  Matrix map(DoubleUnaryOperator function) {
    return combine(row(0), (a, unused) -> function.applyAsDouble(a));
  }

  /** Cell by cell. A single number goes with every cell. */
  Matrix combine(Matrix other, DoubleBinaryOperator operator) {
    Matrix shape = isScalar() ? other : this;
    NotUnderstood.unless(
        other.isScalar() || other.hasSize(shape.height(), shape.width()), "the sizes differ");
    return build(
        shape.height(),
        shape.width(),
        (i, j) -> operator.applyAsDouble(spread(i, j), other.spread(i, j)));
  }

  Matrix part(int[] rowPlaces, int[] columns) {
    Matrix part = build(rowPlaces.length, columns.length, (i, j) -> get(rowPlaces[i], columns[j]));
    return logical ? part.asLogical() : part;
  }

  Matrix with(int[] rowPlaces, int[] columns, Matrix values) {
    NotUnderstood.unless(
        values.isScalar() || values.hasSize(rowPlaces.length, columns.length), "the sizes differ");
    NotUnderstood.unless(Arrays.stream(columns).allMatch(it -> it < width()), "it adds a column");
    List<Row> changed = new ArrayList<>(rows);
    for (int i = 0; i < rowPlaces.length; i++) {
      Row row = changed.get(rowPlaces[i]);
      double[] cells = row.cells.clone();
      for (int j = 0; j < columns.length; j++) {
        cells[columns[j]] = values.spread(i, j);
      }
      changed.set(rowPlaces[i], new Row(row.line, cells));
    }
    return new Matrix(changed, logical, doubts);
  }

  Matrix without(int[] rowPlaces) {
    Set<Integer> gone = Arrays.stream(rowPlaces).boxed().collect(Collectors.toSet());
    return new Matrix(
        IntStream.range(0, height()).filter(i -> !gone.contains(i)).mapToObj(rows::get).toList(),
        logical,
        doubts);
  }

  Matrix doubting(int[] columns, NotUnderstood cause) {
    Map<Integer, NotUnderstood> all = new HashMap<>(doubts);
    Arrays.stream(columns).forEach(column -> all.putIfAbsent(column, cause));
    return new Matrix(rows, logical, all);
  }

  private boolean hasSize(int height, int width) {
    return height() == height && width() == width;
  }

  private double spread(int row, int column) {
    return isScalar() ? get(0, 0) : get(row, column);
  }

  private static Matrix build(int height, int width, ToDoubleBiFunction<Integer, Integer> cell) {
    NotUnderstood.unless((long) height * width <= MAX_CELLS, "a matrix is too large");
    return of(
        IntStream.range(0, height)
            .mapToObj(
                i ->
                    new Row(
                        0,
                        IntStream.range(0, width)
                            .mapToDouble(j -> cell.applyAsDouble(i, j))
                            .toArray()))
            .toList());
  }
}
