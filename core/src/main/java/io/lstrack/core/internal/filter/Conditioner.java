package io.lstrack.core.internal.filter;

import io.lstrack.core.Sensor;
import io.lstrack.core.Tracker;
import io.lstrack.core.internal.ByteReader;
import io.lstrack.core.internal.ByteWriter;
import java.util.Arrays;
import java.util.List;

/**
 * Turns some sensors' readings into what a law works on: filtered, held and divided by sigma. On
 * the way in anything that is not finite means "missing"; on the way out NaN does.
 */
public final class Conditioner {
  private final List<Sensor> sensors;
  private final LowPass filter;
  private final long holdSteps;
  private final double[][] memories;
  private final long[] lastSteps;

  public Conditioner(Tracker tracker, List<Sensor> sensors) {
    double periodMs = tracker.timeline().periodMs();
    this.sensors = sensors;
    filter = LowPass.of(tracker.filter(), periodMs);
    holdSteps = (long) (tracker.hold().toMillis() / periodMs + 1e-9);
    memories = new double[sensors.size()][0];
    lastSteps = new long[sensors.size()];
  }

  /** The values for a step. Nothing changes until the step is accepted. */
  public double[] preview(long step, double[] readings) {
    double[] values = new double[readings.length];
    Arrays.setAll(values, r -> output(r, step, readings[r]) / sensors.get(r).sigma());
    return values;
  }

  /** Advances the filter of each sensor that has a reading. */
  public void accept(long step, double[] readings) {
    for (int r = 0; r < readings.length; r++) {
      if (Double.isFinite(readings[r])) {
        memories[r] = filter.advance(memories[r], readings[r]);
        lastSteps[r] = step;
      }
    }
  }

  public void save(ByteWriter out) {
    for (int r = 0; r < memories.length; r++) {
      out.putDoubles(memories[r]).putLong(lastSteps[r]);
    }
  }

  public void load(ByteReader in) {
    for (int r = 0; r < memories.length; r++) {
      memories[r] = in.getDoubles();
      lastSteps[r] = in.getLong();
    }
  }

  private double output(int r, long step, double reading) {
    double[] memory = memories[r];
    if (Double.isFinite(reading)) {
      memory = filter.advance(memory, reading);
    } else if (memory.length == 0 || step - lastSteps[r] > holdSteps) {
      return Double.NaN;
    }
    return memory[memory.length - 1];
  }
}
