package io.lstrack.core.internal.math.residuals;

import io.lstrack.core.BadData;
import io.lstrack.core.Tracker;
import io.lstrack.core.internal.math.SensorId;
import io.lstrack.core.internal.support.ByteReader;
import io.lstrack.core.internal.support.ByteWriter;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * The readings that have been left out of one step so far.
 *
 * @param sensors theirs, as ascending {@link SensorId}s
 * @param failed whether leaving some out did not help, so that all have been put back
 * @param blamed by the place of the agent's own row, its normalised residual when it was left out,
 *     or when one was that cannot be told from it
 */
public record Removal(int[] sensors, boolean failed, Map<Integer, Double> blamed) {
  public static final Removal NONE = new Removal(new int[0], false, Map.of());

  private static final Removal FAILED = new Removal(new int[0], true, Map.of());

  /**
   * What to solve the step with next, or null if the solution with this evidence stands.
   *
   * @param normalised gives the agent's own normalised residuals in that solution
   */
  public @Nullable Removal next(Evidence evidence, Tracker tracker, Supplier<double[]> normalised) {
    BadData test = tracker.badData().orElse(null);
    if (test == null
        || test.action() == BadData.Action.FLAG
        || failed
        || !Boolean.FALSE.equals(evidence.passes(test))) {
      return null;
    }
    // With few degrees of freedom left, almost any choice of readings would pass.
    boolean mayRemove =
        sensors.length < test.most()
            && sensors.length + 1 <= evidence.degreesOfFreedom() - 1
            && evidence.largest() > tracker.suspectThreshold();
    if (!mayRemove) {
      return sensors.length == 0 ? null : FAILED;
    }
    Map<Integer, Double> more = new TreeMap<>(blamed);
    double[] own = normalised.get();
    for (int place = 0; place < own.length; place++) {
      if (Evidence.ties(Math.min(Math.abs(own[place]), Double.MAX_VALUE), evidence.largest())) {
        more.put(place, own[place]);
      }
    }
    int[] worst = {evidence.outliers().get(0).sensor()};
    return new Removal(SensorId.union(sensors, worst), false, more);
  }

  /** An agent's values, with NaN for those left out. */
  public double[] applyTo(int agent, double[] values) {
    int[] own = placesOf(agent);
    double[] kept = own.length == 0 ? values : values.clone();
    for (int place : own) {
      kept[place] = Double.NaN;
    }
    return kept;
  }

  /** The places of an agent's sensors that have been left out. */
  public int[] placesOf(int agent) {
    return sensors.length == 0
        ? sensors
        : Arrays.stream(SensorId.ofAgent(agent, sensors)).map(SensorId::place).toArray();
  }

  /** The part of {@link #blamed} that has been left out. */
  public Map<Integer, Double> removedOf(int agent) {
    Map<Integer, Double> own = new HashMap<>(blamed);
    own.keySet().removeIf(place -> Arrays.binarySearch(sensors, SensorId.of(agent, place)) < 0);
    return own;
  }

  public void write(ByteWriter out) {
    out.putInts(sensors).putBoolean(failed);
    out.putList(
        List.copyOf(blamed.entrySet()), it -> out.putInt(it.getKey()).putDouble(it.getValue()));
  }

  public static Removal read(ByteReader in) {
    Removal removal = new Removal(in.getInts(), in.getBoolean(), new TreeMap<>());
    for (int left = in.getInt(); left > 0; left--) {
      removal.blamed.put(in.getInt(), in.getDouble());
    }
    return removal;
  }
}
