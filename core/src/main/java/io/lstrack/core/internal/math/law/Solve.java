package io.lstrack.core.internal.math.law;

import io.lstrack.core.internal.support.ByteWriter;
import java.time.Instant;
import java.util.List;

/**
 * A law's work on the steps of one attempt. Until it is done, the agent sends {@link #outgoing} to
 * its neighbours and passes theirs to {@link #advance}.
 */
public interface Solve {
  boolean isDone();

  /** The entries of the estimates that the next exchange sends, one step after the other. */
  double[] outgoing();

  /** How many of those entries each step has. */
  int entriesPerStep();

  /**
   * Completes an exchange.
   *
   * @param theirs what each neighbour has sent, in the order of their numbers. Entries beyond the
   *     agent's own belong to steps that have been dropped.
   */
  void advance(List<double[]> theirs);

  /** Drops all but the first steps. */
  default void keep(int steps) {}

  /** Learns what each step lacks. That may make the exchanges begin again. */
  default void adaptTo(List<int[]> lacking) {}

  /**
   * Refuses estimates that have run away from the readings.
   *
   * @param peak the binary exponent of the largest weighted reading, of any agent, since the last
   *     restart
   * @param time the step's, for the message
   */
  default void requireStable(int peak, Instant time) {}

  /** What the exchanges have made of a step, once they are done. */
  Sum sum(int step);

  /** The law to go on with, once the exchanges are done. */
  AgentLaw finish();

  void save(ByteWriter out);
}
