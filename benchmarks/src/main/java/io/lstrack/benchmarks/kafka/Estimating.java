package io.lstrack.benchmarks.kafka;

import io.lstrack.core.Tracker;
import io.lstrack.producers.EstimateConsumer;
import io.lstrack.schemas.Estimate;
import java.time.Duration;
import java.util.List;

/** A contender that turns readings into estimates. */
sealed interface Estimating extends Contender permits Product, CentralSolver {

  /** Names its topics. */
  Tracker tracker();

  Sensors sensors();

  /** How many estimates it publishes for a step. */
  int estimatesPerStep();

  /** How many it has published so far. */
  long estimates();

  @Override
  default void runSteps(int steps) {
    sensors().send(steps);
    long expected = sensors().sent() * estimatesPerStep();
    Contender.await(() -> estimates() >= expected);
  }

  /** The next estimates, of which there must be some to come. */
  static List<Estimate> next(EstimateConsumer consumer) {
    List<Estimate> estimates = consumer.poll(Duration.ofMinutes(1));
    if (estimates.isEmpty()) {
      throw new IllegalStateException("a contender's estimates are absent or a minute overdue");
    }
    return estimates;
  }
}
