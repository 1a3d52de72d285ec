package io.lstrack.core.internal.protocol.change;

import io.lstrack.core.Sensor;
import io.lstrack.core.internal.support.Limits;

/** The readings that a sensor takes. */
public record Range(double min, double max) {
  public static Range of(Sensor sensor) {
    double largest = Limits.largestReading(sensor.sigma());
    double min = Math.max(sensor.min(), -largest);
    double max = Math.min(sensor.max(), largest);
    return new Range(min, max);
  }

  /** NaN stands for a null, which is always taken. */
  public boolean excludes(double value) {
    return value < min || value > max;
  }

  /** Why a reading is excluded. */
  public String complaint() {
    return "it is not between " + min + " and " + max;
  }

  Range join(Range other) {
    return new Range(Math.min(min, other.min), Math.max(max, other.max));
  }
}
