package io.lstrack.core.internal.math.filter;

import io.lstrack.core.Sensor;

/**
 * The points in which a {@link Conditioner} has differed between stored formats. The defaults are
 * today's, and only the rerun of an older journal needs others.
 */
public interface FilterRules {
  FilterRules CURRENT = new FilterRules() {};

  /** Of so many steps without a reading, how many advance the filter. */
  default long stepsToFilter(long steps) {
    return steps;
  }

  /** What is held after a reading that gave this output. */
  default double toHold(double reading, double output) {
    return reading;
  }

  /** Whether a reading that was left out as bad data takes the place of the one that is held. */
  default boolean holdsRemoved() {
    return true;
  }

  /**
   * Whether a sensor's readings mean the same after a change, so that its filter and its hold go
   * on. Other coefficients may stand for another unit.
   */
  default boolean measuresTheSame(Sensor before, Sensor after) {
    return before.offset() == after.offset() && before.coefficients().equals(after.coefficients());
  }
}
