package io.lstrack.benchmarks.paper;

import io.lstrack.core.AgentEstimate;
import io.lstrack.core.Simulation;
import io.lstrack.core.Tracker;
import java.util.HashMap;
import java.util.Map;

/** The product's agents, with their whole protocol, on arrays of readings. */
final class Steps {
  private final Tracker tracker;
  private final Simulation simulation;
  private long step;

  Steps(Tracker tracker) {
    this.tracker = tracker;
    simulation = new Simulation(tracker);
  }

  /** Runs the next step, and returns each agent's estimate. */
  double[][] next(double[] readings) {
    Map<String, Double> named = new HashMap<>();
    for (int r = 0; r < readings.length; r++) {
      named.put(tracker.model().sensors().get(r).name(), readings[r]);
    }
    Simulation.Outcome outcome = simulation.observe(tracker.timeline().timeOf(step++), named);
    if (!outcome.rejections().isEmpty() || outcome.estimates().isEmpty()) {
      throw new IllegalStateException("the step did not run on all readings: " + outcome);
    }
    return outcome.estimates().stream().map(Steps::values).toArray(double[][]::new);
  }

  static double[] values(AgentEstimate estimate) {
    return estimate.values().values().stream().mapToDouble(Double::doubleValue).toArray();
  }
}
