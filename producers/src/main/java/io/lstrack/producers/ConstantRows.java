package io.lstrack.producers;

import io.lstrack.core.Model;
import io.lstrack.core.Sensor;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/**
 * Moves a made-up state as little as it takes to agree with a model's constant rows, {@code C x =
 * c}.
 *
 * <p>Each row may miss its constant by a multiple {@code e} of its sigma, so the move {@code d} is
 * part of the least-norm solution of {@code C d + Σ e = c − C x}. An exact row is then met, and a
 * wide prior hardly moves the state. Conjugate gradients (CGLS) find that solution from products
 * with the rows alone, also if rows repeat or contradict each other.
 */
final class ConstantRows {
  private static final double TOLERANCE = 1e-13;

  /** A row of {@code [C Σ]} and its constant, both divided by the row's length. */
  private record Row(int[] columns, double[] entries, double constant) {
    double dot(double[] vector) {
      double sum = 0;
      for (int k = 0; k < columns.length; k++) {
        sum += entries[k] * vector[columns[k]];
      }
      return sum;
    }
  }

  private final List<Row> rows = new ArrayList<>();
  private final int unknowns;

  ConstantRows(Model model) {
    unknowns = model.unknowns().size();
    Map<String, Integer> columnOf = new HashMap<>();
    model.unknowns().forEach(unknown -> columnOf.put(unknown, columnOf.size()));
    for (Sensor sensor : model.sensors()) {
      if (sensor.constant() != null && !sensor.coefficients().isEmpty()) {
        Map<Integer, Double> entries = new TreeMap<>();
        sensor.coefficients().forEach((unknown, a) -> entries.put(columnOf.get(unknown), a));
        entries.put(unknowns + rows.size(), sensor.sigma());
        double length = entries.values().stream().reduce(0.0, StrictMath::hypot);
        rows.add(
            new Row(
                entries.keySet().stream().mapToInt(Integer::intValue).toArray(),
                entries.values().stream().mapToDouble(a -> a / length).toArray(),
                sensor.constant() / length));
      }
    }
  }

  /** The state nearest to this one that agrees with the rows. */
  double[] nearest(double[] state) {
    double[] x = Arrays.copyOf(state, unknowns + rows.size());
    double[] misses = rows.stream().mapToDouble(row -> row.constant() - row.dot(x)).toArray();
    double[] direction = transposedTimes(misses);
    double slope = squares(direction);
    double goal = TOLERANCE * TOLERANCE * squares(misses);
    for (int left = 100 + 20 * rows.size(); left > 0 && slope > goal; left--) {
      double[] change = times(direction);
      double length = slope / squares(change);
      add(x, length, direction);
      add(misses, -length, change);
      double[] gradient = transposedTimes(misses);
      double before = slope;
      slope = squares(gradient);
      add(gradient, slope / before, direction);
      direction = gradient;
    }
    return Arrays.copyOf(x, unknowns);
  }

  private double[] times(double[] vector) {
    return rows.stream().mapToDouble(row -> row.dot(vector)).toArray();
  }

  private double[] transposedTimes(double[] vector) {
    double[] product = new double[unknowns + rows.size()];
    for (int r = 0; r < vector.length; r++) {
      Row row = rows.get(r);
      for (int k = 0; k < row.columns().length; k++) {
        product[row.columns()[k]] += row.entries()[k] * vector[r];
      }
    }
    return product;
  }

  private static void add(double[] sum, double factor, double[] vector) {
    for (int i = 0; i < sum.length; i++) {
      sum[i] += factor * vector[i];
    }
  }

  private static double squares(double[] vector) {
    double sum = 0;
    for (double entry : vector) {
      sum += entry * entry;
    }
    return sum;
  }
}
