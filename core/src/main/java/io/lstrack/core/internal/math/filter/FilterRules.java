package io.lstrack.core.internal.math.filter;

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
}
