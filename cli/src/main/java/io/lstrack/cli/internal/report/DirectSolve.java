package io.lstrack.cli.internal.report;

import io.lstrack.core.Law;
import io.lstrack.core.Sensor;
import io.lstrack.core.Tracker;
import io.lstrack.core.internal.Limits;
import io.lstrack.core.internal.algebra.PseudoInverse;
import io.lstrack.core.internal.algebra.Rows;
import io.lstrack.core.internal.algebra.Vectors;
import io.lstrack.core.internal.filter.Conditioner;
import io.lstrack.schemas.Estimate;
import java.util.Arrays;
import java.util.BitSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * What one solver with all readings would answer. It factorises the rows that are present, and so
 * shares neither the agents' protocol nor their correction for missing rows.
 */
public final class DirectSolve {
  private static final int MOST_KEPT = 3;

  private final List<Sensor> sensors;
  private final Rows rows;
  private final Conditioner conditioner;
  private final Map<BitSet, Factorisation> recent = new LinkedHashMap<>(2 * MOST_KEPT, 1, true);

  private record Factorisation(Rows present, PseudoInverse inverse) {}

  /**
   * A step's minimum-norm least-squares solution.
   *
   * @param present the weighted rows, with zeros for the missing sensors
   */
  public record Solution(double[] x, Rows present) {
    /**
     * An estimate's relative difference. The classic law promises some least-squares solution and
     * not the shortest, so it is judged by its fitted values.
     */
    public double difference(double[] estimate, Law law) {
      return law instanceof Law.Classic
          ? relative(present.times(estimate), present.times(x))
          : relative(estimate, x);
    }

    private static double relative(double[] found, double[] wanted) {
      double size = Vectors.norm(wanted);
      return Vectors.distance(found, wanted) / (size > 0 ? size : 1);
    }
  }

  public DirectSolve(Tracker tracker) {
    sensors = tracker.model().sensors();
    rows = Rows.weighted(tracker.model());
    conditioner = new Conditioner(tracker, sensors);
  }

  /** An estimate's values in the model's order. */
  public static double[] valuesOf(Estimate estimate, List<String> unknowns) {
    Map<String, Double> values = estimate.getValues();
    return unknowns.stream().mapToDouble(name -> values.getOrDefault(name, Double.NaN)).toArray();
  }

  /** Solves the next step, unless its observations hold no usable reading. */
  public Optional<Solution> solve(
      long step, List<? extends Map<String, ? extends @Nullable Double>> observations) {
    double[] readings = sensors.stream().mapToDouble(s -> readingOf(s, observations)).toArray();
    if (Arrays.stream(readings).allMatch(Double::isNaN)) {
      return Optional.empty();
    }
    double[] b = conditioner.preview(step, readings);
    conditioner.accept(step, readings);
    BitSet missing = new BitSet();
    for (int r = 0; r < b.length; r++) {
      if (Double.isNaN(b[r])) {
        missing.set(r);
        b[r] = 0;
      }
    }
    Factorisation found = recent.computeIfAbsent(missing, this::factorise);
    if (recent.size() > MOST_KEPT) {
      recent.remove(recent.keySet().iterator().next());
    }
    return Optional.of(new Solution(found.inverse.times(0, b), found.present));
  }

  private Factorisation factorise(BitSet missing) {
    Rows present = rows.without(missing);
    return new Factorisation(present, PseudoInverse.of(present));
  }

  /** A sensor's first word counts, be it a null. A rejected reading is no word. */
  private static double readingOf(
      Sensor sensor, List<? extends Map<String, ? extends @Nullable Double>> observations) {
    for (Map<String, ? extends @Nullable Double> observation : observations) {
      Double value = observation.get(sensor.name());
      if (value != null && isAcceptable(value, sensor)) {
        return value;
      }
      if (value == null && observation.containsKey(sensor.name())) {
        break;
      }
    }
    return Double.NaN;
  }

  private static boolean isAcceptable(double value, Sensor sensor) {
    return Double.isFinite(value)
        && value >= sensor.min()
        && value <= sensor.max()
        && Math.abs(value) <= Limits.MAGNITUDE * sensor.sigma();
  }
}
