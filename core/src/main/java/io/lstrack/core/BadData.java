package io.lstrack.core;

import static io.lstrack.core.internal.input.SettingException.require;

/**
 * The chi-squared test of each step's readings, and what follows if they fail it.
 *
 * @param action what to do then
 * @param falseAlarms the share of steps with healthy sensors that fail
 * @param most the most readings or groups to leave out of one step
 * @param constants what to do when a constant or exact row fits worst
 */
public record BadData(Action action, double falseAlarms, int most, Constants constants) {
  /** What to do with a step whose readings do not fit each other. */
  public enum Action {
    /** Say so. */
    FLAG,
    /** Leave out the worst readings, if the rest then fit. */
    REMOVE
  }

  /** What to do when the readings agree with each other, but not with a constant or exact row. */
  public enum Constants {
    /** Leave nothing out, call the step inconsistent, and name the row. */
    DOUBT,
    /** Take the row to be right, and leave out the readings that contradict it. */
    BELIEVE,
    /** Leave the row out like a reading, and name it. */
    REMOVE
  }

  /** Checks the numbers. */
  public BadData {
    require(
        falseAlarms > 0 && falseAlarms <= 0.5,
        "bad-data.false-alarms",
        "must be above 0, and at most 0.5");
    require(most >= 1, "bad-data.most", "must be at least 1");
  }

  /** A test that doubts constant and exact rows. */
  public BadData(Action action, double falseAlarms, int most) {
    this(action, falseAlarms, most, Constants.DOUBT);
  }

  /** The same test, which treats constant and exact rows in this way. */
  public BadData withConstants(Constants constants) {
    return new BadData(action, falseAlarms, most, constants);
  }

  /** One false alarm in a thousand steps, and at most five readings left out. */
  public static BadData of(Action action) {
    return new BadData(action, 0.001, 5);
  }
}
