package io.lstrack.benchmarks.kafka;

import io.lstrack.core.AgentEstimate;
import io.lstrack.core.Law;
import io.lstrack.core.Simulation;
import io.lstrack.core.Tracker;
import io.lstrack.core.check.DirectSolve;
import io.lstrack.producers.EstimateConsumer;
import io.lstrack.schemas.Estimate;
import io.lstrack.testing.Live;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.stream.LongStream;
import org.hipparchus.util.MathArrays;

/**
 * Holds a contender's estimates against the right ones: those of a direct solve, or under the
 * classic law those of the agents in memory. Call it after the timing, which it would disturb.
 */
final class Answers {
  private static final double MAX_ERROR = 1e-8;

  private final Workload workload;
  private final Tracker tracker;

  private Answers(Workload workload) {
    this.workload = workload;
    tracker = workload.tracker();
  }

  /**
   * Reads all that a contender has published, and returns the worst relative error.
   *
   * @throws IllegalStateException if an estimate is wrong or absent
   */
  static double check(Estimating contender, Map<String, Object> client) {
    Sensors sensors = contender.sensors();
    try (EstimateConsumer consumer =
        new EstimateConsumer(contender.tracker(), Live.fromStart(client))) {
      return check(sensors.workload(), sensors.sent(), contender.estimatesPerStep(), consumer);
    }
  }

  /** The same for so many steps, from a consumer that is at the start. */
  static double check(
      Workload workload, long steps, int estimatesPerStep, EstimateConsumer consumer) {
    Answers answers = new Answers(workload);
    List<double[][]> right = answers.right(steps);
    double worst = 0;
    // The consumer drops repeats, so the full count means that no step is absent.
    for (long left = steps * estimatesPerStep; left > 0; ) {
      for (Estimate estimate : Estimating.next(consumer)) {
        worst = Math.max(worst, answers.error(estimate, right.get((int) estimate.getStep())));
        left--;
      }
    }
    return worst;
  }

  /** In the 2-norm. */
  static double relativeError(double[] found, double[] right) {
    double size = MathArrays.safeNorm(right);
    return MathArrays.distance(found, right) / (size > 0 ? size : 1);
  }

  /** An estimate's values in the model's order, with NaN for one that it lacks. */
  static double[] vector(Tracker tracker, Map<String, Double> values) {
    return tracker.model().unknowns().stream()
        .mapToDouble(unknown -> values.getOrDefault(unknown, Double.NaN))
        .toArray();
  }

  /** For each step one vector that holds for all agents, or under the classic law one for each. */
  private List<double[][]> right(long steps) {
    if (tracker.law() instanceof Law.Classic) {
      Simulation simulation = new Simulation(tracker);
      return LongStream.range(0, steps).mapToObj(step -> simulated(simulation, step)).toList();
    }
    DirectSolve direct = new DirectSolve(tracker);
    return LongStream.range(0, steps).mapToObj(step -> solved(direct, step)).toList();
  }

  private double[][] simulated(Simulation simulation, long step) {
    return simulation.observe(timeOf(step), workload.readings().apply(step)).estimates().stream()
        .map(AgentEstimate::values)
        .map(values -> vector(tracker, values))
        .toArray(double[][]::new);
  }

  private double[][] solved(DirectSolve direct, long step) {
    var solution = direct.solve(timeOf(step), List.of(workload.readings().apply(step)));
    return new double[][] {vector(tracker, solution.orElseThrow().values())};
  }

  private Instant timeOf(long step) {
    return tracker.timeline().timeOf(step);
  }

  private double error(Estimate estimate, double[][] right) {
    int agent = right.length == 1 ? 0 : tracker.graph().agents().indexOf(estimate.getAgent());
    double error = relativeError(vector(tracker, estimate.getValues()), right[agent]);
    if (!(error <= MAX_ERROR)) {
      throw new IllegalStateException(
          "%s: the estimate of %s for step %d has a relative error of %s"
              .formatted(tracker.name(), estimate.getAgent(), estimate.getStep(), error));
    }
    return error;
  }
}
