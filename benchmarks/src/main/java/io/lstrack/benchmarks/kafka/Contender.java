package io.lstrack.benchmarks.kafka;

import java.time.Duration;
import java.time.Instant;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;

/** A Streams application that can be timed on a backlog. */
interface Contender extends AutoCloseable {

  /** Hands it so many steps at once, and returns when it has done them. */
  void runSteps(int steps);

  @Override
  void close();

  /** The steps per second of one batch, from its first record being sent to its last result. */
  default double stepsPerSecond(int steps) {
    long start = System.nanoTime();
    runSteps(steps);
    return steps / ((System.nanoTime() - start) / 1e9);
  }

  static void await(BooleanSupplier condition) {
    Instant giveUp = Instant.now().plus(Duration.ofMinutes(10));
    while (!condition.getAsBoolean()) {
      if (Instant.now().isAfter(giveUp)) {
        throw new IllegalStateException("a contender is stuck");
      }
      LockSupport.parkNanos(Duration.ofMillis(5).toNanos());
    }
  }
}
