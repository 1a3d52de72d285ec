package io.lstrack.core;

import static io.lstrack.core.internal.input.SettingException.require;

import java.util.List;
import org.jspecify.annotations.Nullable;

/** How the agents move their estimates towards the least-squares solution. */
public sealed interface Law {

  /** The calibrated law with an accuracy of 1e-9. */
  static Calibrated calibrated() {
    return new Calibrated(1e-9);
  }

  /** The classic law with gains found from the model, one round per step and a cyclic schedule. */
  static Classic classic() {
    return new Classic(null, null, null, 1, List.of(), Shape.COMPLETE);
  }

  /**
   * Reaches each step's solution within the step. Every agent knows the whole model.
   *
   * @param accuracy the relative error to stay below; an estimate that may miss it has a warning
   */
  record Calibrated(double accuracy) implements Law {
    /** Checks the accuracy. */
    public Calibrated {
      require(accuracy >= 1e-15 && accuracy < 1, "accuracy", "must be from 1e-15 to below 1");
    }
  }

  /**
   * The tracking variant of DT-SD-LS. An agent needs no row but its own. A gain that is null is
   * found from the model.
   *
   * @param stepSize α
   * @param kp the proportional gain
   * @param ki the integral gain
   * @param roundsPerStep rounds between two estimates
   * @param schedule the portions, counted from 0, in the order of sending; empty for each in turn
   * @param portionGraph how an agent's portions share their residuals
   * @param scales the units in which the law works; the gains apply in these units
   */
  record Classic(
      @Nullable Double stepSize,
      @Nullable Double kp,
      @Nullable Double ki,
      int roundsPerStep,
      List<Integer> schedule,
      Shape portionGraph,
      Scales scales)
      implements Law {

    /** Checks the gains. */
    public Classic {
      requirePositive("step-size", stepSize);
      requirePositive("kp", kp);
      requirePositive("ki", ki);
      require(roundsPerStep >= 1, "rounds-per-step", "must be at least 1");
      schedule = List.copyOf(schedule);
    }

    /** The law in the model's own units. */
    public Classic(
        @Nullable Double stepSize,
        @Nullable Double kp,
        @Nullable Double ki,
        int roundsPerStep,
        List<Integer> schedule,
        Shape portionGraph) {
      this(stepSize, kp, ki, roundsPerStep, schedule, portionGraph, Scales.none());
    }

    /** The same law with stated gains. */
    public Classic withGains(double stepSize, double kp, double ki) {
      return new Classic(stepSize, kp, ki, roundsPerStep, schedule, portionGraph, scales);
    }

    /** The same law with so many rounds between two estimates. */
    public Classic withRoundsPerStep(int rounds) {
      return new Classic(stepSize, kp, ki, rounds, schedule, portionGraph, scales);
    }

    /** The same law in other units. */
    public Classic withScales(Scales scales) {
      return new Classic(stepSize, kp, ki, roundsPerStep, schedule, portionGraph, scales);
    }

    private static void requirePositive(String key, @Nullable Double gain) {
      require(gain == null || (gain > 0 && Double.isFinite(gain)), key, "must be positive");
    }
  }
}
