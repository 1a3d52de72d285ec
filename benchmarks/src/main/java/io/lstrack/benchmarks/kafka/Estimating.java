package io.lstrack.benchmarks.kafka;

import io.lstrack.core.Tracker;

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
    long expected = sensors().send(steps) * estimatesPerStep();
    Contender.await(() -> estimates() >= expected);
  }
}
