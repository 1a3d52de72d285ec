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
import org.jspecify.annotations.Nullable;

/**
 * Turns some sensors' readings into what a law works on: less their offsets, held and filtered,
 * with each constant row at its value. On the way in anything that is not finite means "missing";
 * on the way out NaN does.
 *
 * <p>A filter advances once per step of time, whether or not that step runs. Its input is the last
 * reading for as long as that is held, and for the rest of a gap the reading that ends the gap. A
 * step that leaves the sensor out as bad data belongs to that rest. Each output is worked out from
 * the state at the last reading, so it does not depend on which steps ran in between.
 *
 * <p>What is held is the latest reading, even if it was left out. Otherwise old values could
 * outvote new ones for ever. It enters the filter once a step has used it.
 */
public final class Conditioner {
  private static final double[] NO_MEMORY = {};

  private final List<Sensor> sensors;
  private final Filter setting;
  private final LowPass filter;
  private final long holdSteps;
  private final double[] offsets;

  /** NaN for a row that takes readings. */
  private final double[] constants;

  /** By sensor: its last reading that a step has used, or null. */
  private final @Nullable Taken[] used;

  /** By sensor: a later reading that every step so far has left out, or null. */
  private final @Nullable Taken[] removed;

  /** By sensor, the steps that have left it out while its last used reading was held. */
  private final long[] leftOut;

  private final FilterRules rules;

  /**
   * A reading, less its offset.
   *
   * @param memory the filter's, after that reading. It never changes.
   */
  private record Taken(double reading, long step, double[] memory) {
    void write(ByteWriter out) {
      out.putDouble(reading).putLong(step).putDoubles(memory);
    }

    static Taken read(ByteReader in) {
      return new Taken(in.getDouble(), in.getLong(), in.getDoubles());
    }
  }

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
    used = new Taken[sensors.size()];
    removed = new Taken[sensors.size()];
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
    used = other.used.clone();
    removed = other.removed.clone();
    leftOut = other.leftOut.clone();
  }

  /** Filters in the same state, to try steps on. */
  public Conditioner copy(FilterRules theirRules) {
    return new Conditioner(this, theirRules);
  }

  /**
   * Goes on from the filters of earlier settings, for each sensor that has kept its name and its
   * agent, and measures the same. Another kind of filter starts from the last output of the earlier
   * one.
   */
  public Conditioner takeOver(Conditioner earlier) {
    Map<String, Integer> places = new HashMap<>();
    earlier.sensors.forEach(sensor -> places.put(sensor.name(), places.size()));
    for (int r = 0; r < used.length; r++) {
      Sensor sensor = sensors.get(r);
      int place = places.getOrDefault(sensor.name(), -1);
      if (place >= 0
          && !sensor.isConstant()
          && earlier.sensors.get(place).agent().equals(sensor.agent())
          && rules.measuresTheSame(earlier.sensors.get(place), sensor)) {
        used[r] = carriedOver(earlier.used[place], earlier.setting);
        removed[r] = carriedOver(earlier.removed[place], earlier.setting);
        leftOut[r] = earlier.leftOut[place];
      }
    }
    return this;
  }

  /** Runs a step, and returns its values. */
  public double[] advance(long step, double[] readings) {
    double[] values = new double[readings.length];
    for (int r = 0; r < readings.length; r++) {
      values[r] = advance(r, step, readings[r]);
    }
    return values;
  }

  /**
   * Runs a step without the sensors at some ascending places, whose values were found to be bad.
   */
  public void advanceWithout(int[] places, long step, double[] readings) {
    for (int r = 0; r < readings.length; r++) {
      if (Arrays.binarySearch(places, r) < 0) {
        advance(r, step, readings[r]);
        continue;
      }
      if (Double.isFinite(readings[r]) && rules.holdsRemoved()) {
        removed[r] = take(r, step, readings[r]);
      }
      leftOut[r] += isHeld(used[r], step) ? 1 : 0;
    }
  }

  public void save(ByteWriter out) {
    for (int r = 0; r < used.length; r++) {
      out.putOptional(used[r], it -> it.write(out)).putOptional(removed[r], it -> it.write(out));
      out.putLong(leftOut[r]);
    }
  }

  public void load(ByteReader in) {
    for (int r = 0; r < used.length; r++) {
      used[r] = in.getOptional(() -> Taken.read(in));
      removed[r] = in.getOptional(() -> Taken.read(in));
      leftOut[r] = in.getLong();
    }
  }

  private double advance(int r, long step, double reading) {
    Taken latest = Double.isFinite(reading) ? take(r, step, reading) : removed[r];
    if (isHeld(latest, step)) {
      used[r] = latest;
      leftOut[r] = 0;
    }
    removed[r] = null;
    Taken last = used[r];
    return last != null && isHeld(last, step)
        ? output(afterHolding(last, rules.stepsToFilter(step - last.step)))
        : constants[r];
  }

  private boolean isHeld(@Nullable Taken reading, long step) {
    return reading != null && step - reading.step <= holdSteps;
  }

  /** Filters a reading, and the gap that it ends. */
  private Taken take(int r, long step, double raw) {
    double reading = raw - offsets[r];
    Taken last = used[r];
    double[] memory = NO_MEMORY;
    long steps = 1;
    if (last != null) {
      long gap = rules.stepsToFilter(step - last.step - 1);
      long held = Math.max(0, Math.min(gap, holdSteps) - leftOut[r]);
      memory = afterHolding(last, held);
      steps += gap - held;
    }
    memory = filter.advance(memory, reading, steps);
    return new Taken(rules.toHold(reading, output(memory)), step, memory);
  }

  private double[] afterHolding(Taken last, long steps) {
    return steps == 0 ? last.memory : filter.advance(last.memory, last.reading, steps);
  }

  private @Nullable Taken carriedOver(@Nullable Taken taken, Filter earlier) {
    return taken == null || setting.equals(earlier)
        ? taken
        : new Taken(taken.reading, taken.step, filter.advance(NO_MEMORY, output(taken.memory), 1));
  }

  private static double output(double[] memory) {
    return memory[memory.length - 1];
  }
}
