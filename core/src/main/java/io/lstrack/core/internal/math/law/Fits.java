package io.lstrack.core.internal.math.law;

import io.lstrack.core.internal.math.SensorId;
import io.lstrack.core.internal.support.ByteReader;
import io.lstrack.core.internal.support.ByteWriter;

/**
 * How one agent of the calibrated law comes by a step's pseudo-inverse {@code K}. What a step lacks
 * is given as ascending {@link SensorId}s, among which one may stand for a whole agent.
 */
public sealed interface Fits permits ModelFits, FactorFits {
  /** A basis to guess at before any step has run. It need not be one that exists. */
  int[] firstGuess();

  /** Whether it still has what it takes to make the {@code K} of an earlier basis. */
  default boolean stillKnows(int[] basis) {
    return true;
  }

  /** What the {@code K} for such a step is made without. Steps with equal bases share it. */
  int[] basisOf(int[] lacking);

  /** Whether a step in which the agent has these readings can have this basis. */
  boolean mayHave(int[] basis, double[] readings);

  /** {@code K_i b_i}, where missing readings are 0. */
  double[] share(int[] basis, double[] readings);

  /**
   * Turns the sum of all shares into the solution.
   *
   * @param gains those that the sum was found with
   * @param magnitudes by unknown, of what was summed; the array is overwritten
   */
  Solution solve(int[] lacking, double[] sum, ConsensusGains gains, double[] magnitudes);

  /** Whether exact rows of different agents could contradict each other. */
  boolean exactRowsMayRepeat();

  /** Writes what it has learnt from other agents. */
  default void save(ByteWriter out) {}

  default void load(ByteReader in) {}
}
