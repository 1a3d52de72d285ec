package io.lstrack.core;

import static io.lstrack.core.internal.input.SettingException.require;

/**
 * The chi-squared test of each step's readings, and what follows if they fail it.
 *
 * @param action what to do then
 * @param falseAlarms the share of steps with healthy sensors that fail
 * @param most the most readings to leave out of one step
 */
public record BadData(Action action, double falseAlarms, int most) {
  /** What to do with a step whose readings do not fit each other. */
  public enum Action {
    /** Say so. */
    FLAG,
    /** Leave out the worst readings, if the rest then fit. */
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

  /** One false alarm in a thousand steps, and at most five readings left out. */
  public static BadData of(Action action) {
    return new BadData(action, 0.001, 5);
  }
}
