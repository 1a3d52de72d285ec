package io.lstrack.core.internal.math.law;

import io.lstrack.core.Model;
import io.lstrack.core.Scales;
import io.lstrack.core.Sensor;
import io.lstrack.core.internal.math.algebra.SparseMatrix;
import io.lstrack.core.internal.math.algebra.SparseRow;
import java.math.BigDecimal;
import java.math.MathContext;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;

/**
 * The change of units {@code x = S u}, with {@code S} diagonal. The classic law runs on {@code u},
 * whose model is {@code A S}.
 *
 * <p>Stored state depends on the automatic scales. A change to them needs a new state format.
 */
public final class ClassicScales {
  /** Short enough to copy by hand, and a copy then gives the same bits as {@code auto}. */
  private static final MathContext TWO_DIGITS = new MathContext(2);

  /** Keeps a column's length and its inverse finite. */
  private static final double LONGEST = 1e300;

  private final double[] scales;

  /** Works out a scale for each of the model's unknowns. */
  public ClassicScales(Model model, Scales setting) {
    Map<String, Double> sizes =
        setting instanceof Scales.Stated stated ? stated.sizes() : inverseLengths(model);
    scales = model.unknowns().stream().mapToDouble(u -> sizes.getOrDefault(u, 1.0)).toArray();
  }

  private static Map<String, Double> inverseLengths(Model model) {
    Map<String, Double> lengths = new HashMap<>();
    for (Sensor sensor : model.sensors()) {
      sensor
          .coefficients()
          .forEach(
              (name, a) -> lengths.merge(name, Math.abs(a / sensor.sigma()), StrictMath::hypot));
    }
    lengths.replaceAll((name, length) -> roundedInverse(length));
    return lengths;
  }

  private static double roundedInverse(double length) {
    double inverse = 1 / Math.max(1 / LONGEST, Math.min(LONGEST, length));
    return Double.parseDouble(new BigDecimal(inverse, TWO_DIGITS).toString());
  }

  /** The scale of an unknown, by its number. */
  public double of(int unknown) {
    return scales[unknown];
  }

  /** All scales, in the order of the unknowns. */
  public double[] toArray() {
    return scales.clone();
  }

  /** Whether every scale is 1, so that scaling changes no bit. */
  public boolean isIdentity() {
    return Arrays.stream(scales).allMatch(scale -> scale == 1);
  }

  /** {@code A S}. */
  public SparseMatrix scaled(SparseMatrix rows) {
    return new SparseMatrix(rows.list().stream().map(this::scaled).toList(), rows.width());
  }

  private SparseRow scaled(SparseRow row) {
    double[] values = new double[row.columns().length];
    Arrays.setAll(values, k -> row.values()[k] * scales[row.columns()[k]]);
    return new SparseRow(row.columns(), values);
  }

  /** {@code S u}: the law's estimate in the model's units, in a new array. */
  public double[] inModelUnits(double[] u) {
    double[] x = new double[u.length];
    Arrays.setAll(x, j -> scales[j] * u[j]);
    return x;
  }
}
