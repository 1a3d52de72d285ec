package io.lstrack.core.internal.math.filter;

import io.lstrack.core.Filter;
import io.lstrack.core.Sensor;
import io.lstrack.core.Tracker;
import io.lstrack.core.internal.support.ByteReader;
import io.lstrack.core.internal.support.ByteWriter;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;

/**
 * Turns some sensors' readings into what a law works on: less their offsets, held and filtered,
 * with each constant row at its value. On the way in anything that is not finite means "missing";
 * on the way out NaN does.
 *
 * <p>A filter advances once per step of time, whether or not that step runs. Its input is the last
 * reading for as long as that is held, and for the rest of a gap the reading that ends the gap. A
 * step that leaves the sensor out as bad data belongs to that rest. Each output is worked out from
 * the state at the last reading, so it does not depend on which steps ran in between.
 */
public final class Conditioner {
  private final List<Sensor> sensors;
  private final Filter setting;
  private final LowPass filter;
  private final long holdSteps;
  private final double[] offsets;

  /** NaN for a row that takes readings. */
  private final double[] constants;

  // By sensor: its last reading, that reading's step, and the filter's memory after it.
  private final double[] lastReadings;
  private final long[] lastSteps;
  private final double[][] memories;

  /** By sensor, the steps of its present hold that have left it out. */
  private final long[] leftOut;

  private final FilterRules rules;

  /** Starts before the first reading. */
  public Conditioner(Tracker tracker, List<Sensor> sensors) {
    rules = FilterRules.CURRENT;
    offsets = sensors.stream().mapToDouble(Sensor::offset).toArray();
    constants =
        sensors.stream()
            .mapToDouble(s -> Objects.requireNonNullElse(s.constant(), Double.NaN))
            .toArray();
    this.sensors = sensors;
    setting = tracker.filter();
    filter = LowPass.of(tracker);
    holdSteps = (long) (tracker.hold().toMillis() / tracker.timeline().periodMs() + 1e-9);
    lastReadings = new double[sensors.size()];
    lastSteps = new long[sensors.size()];
    memories = new double[sensors.size()][0];
    leftOut = new long[sensors.size()];
  }

  private Conditioner(Conditioner other, FilterRules rules) {
    sensors = other.sensors;
    setting = other.setting;
    filter = other.filter;
    holdSteps = other.holdSteps;
    offsets = other.offsets;
    constants = other.constants;
    this.rules = rules;
    lastReadings = other.lastReadings.clone();
    lastSteps = other.lastSteps.clone();
    leftOut = other.leftOut.clone();
    // A memory never changes, so the two may share them.
    memories = other.memories.clone();
  }

  /** Filters in the same state, to try steps on. */
  public Conditioner copy(FilterRules theirRules) {
    return new Conditioner(this, theirRules);
  }

  /**
   * Goes on from the filters of earlier settings, for each sensor that has kept its name, its agent
   * and its offset. Another kind of filter starts from the last output of the earlier one.
   */
  public Conditioner takeOver(Conditioner earlier) {
    Map<String, Integer> places = new HashMap<>();
    earlier.sensors.forEach(sensor -> places.put(sensor.name(), places.size()));
    for (int r = 0; r < memories.length; r++) {
      Sensor sensor = sensors.get(r);
      int place = places.getOrDefault(sensor.name(), -1);
      if (place >= 0
          && earlier.memories[place].length > 0
          && earlier.sensors.get(place).agent().equals(sensor.agent())
          && earlier.offsets[place] == offsets[r]
          && !sensor.isConstant()) {
        double[] memory = earlier.memories[place];
        memories[r] =
            setting.equals(earlier.setting)
                ? memory
                : filter.advance(new double[0], output(memory), 1);
        lastReadings[r] = earlier.lastReadings[place];
        lastSteps[r] = earlier.lastSteps[place];
        leftOut[r] = earlier.leftOut[place];
      }
    }
    return this;
  }

  /** Runs a step, and returns its values. */
  public double[] advance(long step, double[] readings) {
    double[] values = new double[readings.length];
    for (int r = 0; r < readings.length; r++) {
      if (Double.isFinite(readings[r])) {
        double reading = readings[r] - offsets[r];
        memories[r] = memoryAfter(r, step, reading);
        lastReadings[r] = rules.toHold(reading, output(memories[r]));
        lastSteps[r] = step;
        leftOut[r] = 0;
        values[r] = output(memories[r]);
      } else {
        values[r] = Double.isNaN(constants[r]) ? held(r, step) : constants[r];
      }
    }
    return values;
  }

  /** Runs a step without the sensors at some places, whose values have turned out to be bad. */
  public double[] advanceWithout(int[] places, long step, double[] readings) {
    double[] good = places.length == 0 ? readings : readings.clone();
    for (int r : places) {
      good[r] = Double.NaN;
      leftOut[r] += step - lastSteps[r] <= holdSteps ? 1 : 0;
    }
    double[] values = advance(step, good);
    Arrays.stream(places).forEach(r -> values[r] = Double.NaN);
    return values;
  }

  public void save(ByteWriter out) {
    for (int r = 0; r < memories.length; r++) {
      out.putDoubles(memories[r]).putLong(lastSteps[r]);
      out.putDouble(lastReadings[r]).putLong(leftOut[r]);
    }
  }

  public void load(ByteReader in) {
    for (int r = 0; r < memories.length; r++) {
      memories[r] = in.getDoubles();
      lastSteps[r] = in.getLong();
      lastReadings[r] = in.getDouble();
      leftOut[r] = in.getLong();
    }
  }

  private double held(int r, long step) {
    long age = step - lastSteps[r];
    if (memories[r].length == 0 || age > holdSteps) {
      return Double.NaN;
    }
    return output(afterHolding(r, rules.stepsToFilter(age)));
  }

  private double[] memoryAfter(int r, long step, double reading) {
    if (memories[r].length == 0) {
      return filter.advance(memories[r], reading, 1);
    }
    long gap = rules.stepsToFilter(step - lastSteps[r] - 1);
    long held = Math.max(0, Math.min(gap, holdSteps) - leftOut[r]);
    return filter.advance(afterHolding(r, held), reading, gap + 1 - held);
  }

  private double[] afterHolding(int r, long steps) {
    return steps == 0 ? memories[r] : filter.advance(memories[r], lastReadings[r], steps);
  }

  private static double output(double[] memory) {
    return memory[memory.length - 1];
  }
}
