package io.lstrack.core.internal.math.algebra;

import io.lstrack.core.Model;
import io.lstrack.core.Sensor;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.IntStream;

/**
 * A sparse matrix, by rows.
 *
 * @param list the rows
 * @param width the number of columns
 */
public record SparseMatrix(List<SparseRow> list, int width) {

  /** Keeps the rows in one kind of list, which makes the products faster. */
  public SparseMatrix {
    list = List.copyOf(list);
  }

  /** A model's rows in its order of sensors. */
  public static SparseMatrix of(Model model) {
    Map<String, Integer> columns = new HashMap<>();
    model.unknowns().forEach(unknown -> columns.put(unknown, columns.size()));
    return new SparseMatrix(
        model.sensors().stream().map(sensor -> rowOf(sensor, columns)).toList(), columns.size());
  }

  /** The same, each divided by its sigma. No row may be exact. */
  public static SparseMatrix weighted(Model model) {
    return of(model).map((r, j, value) -> value / model.sensors().get(r).sigma());
  }

  private static SparseRow rowOf(Sensor sensor, Map<String, Integer> columns) {
    TreeMap<Integer, Double> entries = new TreeMap<>();
    sensor.coefficients().forEach((name, a) -> entries.put(columns.get(name), a));
    SparseRow.Builder row = new SparseRow.Builder();
    entries.forEach(row::add);
    return row.build();
  }

  /** These rows, one block after the other. There must be a block. */
  public static SparseMatrix stack(List<SparseMatrix> blocks) {
    return new SparseMatrix(
        blocks.stream().flatMap(block -> block.list.stream()).toList(), blocks.get(0).width);
  }

  /** Gives an entry's new value. */
  public interface EntryFunction {
    double apply(int row, int column, double value);
  }

  /** The matrix with each entry replaced. Those that become zero are left out. */
  public SparseMatrix map(EntryFunction function) {
    List<SparseRow> mapped = new ArrayList<>(height());
    for (SparseRow row : list) {
      int[] columns = new int[row.size()];
      double[] values = new double[row.size()];
      int size = 0;
      for (int k = 0; k < row.size(); k++) {
        columns[size] = row.columns()[k];
        values[size] = function.apply(mapped.size(), columns[size], row.values()[k]);
        size += values[size] == 0 ? 0 : 1;
      }
      mapped.add(
          size == row.size()
              ? new SparseRow(row.columns(), values)
              : new SparseRow(Arrays.copyOf(columns, size), Arrays.copyOf(values, size)));
    }
    return new SparseMatrix(mapped, width);
  }

  public SparseMatrix transposed() {
    int[] sizes = new int[width];
    for (SparseRow row : list) {
      for (int j : row.columns()) {
        sizes[j]++;
      }
    }
    SparseRow[] columns = new SparseRow[width];
    Arrays.setAll(columns, j -> new SparseRow(new int[sizes[j]], new double[sizes[j]]));
    for (int r = height() - 1; r >= 0; r--) {
      SparseRow row = get(r);
      for (int k = 0; k < row.size(); k++) {
        int j = row.columns()[k];
        columns[j].columns()[--sizes[j]] = r;
        columns[j].values()[sizes[j]] = row.values()[k];
      }
    }
    return new SparseMatrix(Arrays.asList(columns), height());
  }

  /** The number of entries that are not zero. */
  public long entries() {
    return list.stream().mapToLong(SparseRow::size).sum();
  }

  public int height() {
    return list.size();
  }

  public SparseRow get(int row) {
    return list.get(row);
  }

  /** The rows from {@code first} up to, but without, {@code end}. */
  public SparseMatrix slice(int first, int end) {
    return new SparseMatrix(list.subList(first, end), width);
  }

  /** The same matrix with these rows set to zero, so that the others keep their numbers. */
  public SparseMatrix without(BitSet rows) {
    List<SparseRow> kept = new ArrayList<>(list);
    rows.stream().forEach(r -> kept.set(r, SparseRow.ZERO));
    return new SparseMatrix(kept, width);
  }

  /** The product {@code A x}. */
  public double[] times(double[] x) {
    double[] y = new double[height()];
    for (int r = 0; r < y.length; r++) {
      y[r] = get(r).dot(x);
    }
    return y;
  }

  /** The product {@code Aᵀ y}. */
  public double[] transposedTimes(double[] y) {
    double[] x = new double[width];
    for (int r = 0; r < y.length; r++) {
      if (y[r] != 0) {
        get(r).addTo(x, y[r]);
      }
    }
    return x;
  }

  /** Each column's 2-norm, or 1 for an empty column, so that dividing by it is always safe. */
  public double[] columnLengths() {
    double[] largest = new double[width];
    double[] squares = new double[width];
    for (SparseRow row : list) {
      for (int k = 0; k < row.columns().length; k++) {
        int j = row.columns()[k];
        largest[j] = Math.max(largest[j], Math.abs(row.values()[k]));
      }
    }
    for (SparseRow row : list) {
      for (int k = 0; k < row.columns().length; k++) {
        int j = row.columns()[k];
        double relative = row.values()[k] / largest[j];
        squares[j] += relative * relative;
      }
    }
    return IntStream.range(0, width)
        .mapToDouble(j -> largest[j] == 0 ? 1 : largest[j] * Math.sqrt(squares[j]))
        .toArray();
  }
}
