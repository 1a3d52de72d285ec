package io.lstrack.core;

import static io.lstrack.core.internal.input.SettingException.require;

import java.time.Duration;

/**
 * A low-pass filter for each sensor. It starts at the first reading and advances once per step of
 * time, also through gaps.
 */
public sealed interface Filter {

  /** Readings are used as they are. */
  record None() implements Filter {}

  /** Moves towards its input in each step by {@code 1 − exp(−period / timeConstant)} of the way. */
  record Exponential(Duration timeConstant) implements Filter {
    /** Checks the time constant. */
    public Exponential {
      require(timeConstant.toMillis() > 0, "filter.time-constant", "must be at least 1ms");
    }
  }

  /** The mean of its input over the last so many steps. */
  record MovingAverage(int steps) implements Filter {
    /** Checks the length. */
    public MovingAverage {
      require(steps >= 1 && steps <= 10_000, "filter.steps", "must be from 1 to 10000");
    }
  }

  /** A Butterworth filter from the pre-warped bilinear transform. */
  record Butterworth(double cutoffHz, int order) implements Filter {
    /** Checks the cutoff and the order. */
    public Butterworth {
      require(cutoffHz > 0, "filter.cutoff", "must be positive");
      require(order >= 1 && order <= 12, "filter.order", "must be from 1 to 12");
    }
  }
}
