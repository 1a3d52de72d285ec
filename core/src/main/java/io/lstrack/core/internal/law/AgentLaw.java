package io.lstrack.core.internal.law;

import io.lstrack.core.internal.ByteReader;
import io.lstrack.core.internal.ByteWriter;
import io.lstrack.core.internal.SensorId;
import io.lstrack.core.internal.algebra.ExactGroups;
import io.lstrack.core.internal.algebra.Fit;
import io.lstrack.core.internal.algebra.Vectors;
import java.time.Instant;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One agent's state under a law. An attempt at some steps is {@link #observe}, then {@link
 * #exchanges} times: send part of {@link #x} to the neighbours, and {@link #advance} with theirs.
 *
 * <p>The defaults are those of a law that takes one step at a time, and needs to know nothing of
 * other agents' rows.
 */
public interface AgentLaw {
  /**
   * What a step came to.
   *
   * @param x the estimate, in an array of its own
   * @param disagreement the 2-norm of {@code d}, as far as it is known
   * @param solution null if the law only tracks the solution
   */
  record Result(double[] x, double disagreement, @Nullable Solution solution) {}

  /**
   * How a step was solved.
   *
   * @param fit over the rows present, among which are the agent's own from {@code firstRow} on
   * @param error the relative error to be expected
   * @param magnitudes by unknown, of the terms in its sums
   */
  record Solution(
      Fit fit,
      int firstRow,
      boolean hasLowerRank,
      double error,
      double[] magnitudes,
      ExactGroups exactGroups) {
    /** Covers the luck of the trials that measured the errors. */
    private static final double MARGIN = 32;

    /** Takes the place of one of the agent's rows. */
    public boolean isCritical(int place) {
      return fit.isCritical(firstRow + place);
    }

    public double leverage(int place) {
      return fit.leverage(firstRow + place);
    }

    /** By unknown, a bound on the rounding in its sums. */
    public double[] rounding() {
      double[] rounding = magnitudes.clone();
      Vectors.scale(rounding, MARGIN * error);
      return rounding;
    }
  }

  /** The most steps in one attempt. */
  default int maxSteps() {
    return 1;
  }

  /**
   * Starts an attempt.
   *
   * @param readings the agent's own, by step, with NaN for a missing one
   * @param sigmas of the agent's rows
   */
  void observe(List<double[]> readings, double[] sigmas);

  /** Drops all but the attempt's first steps. */
  default void keep(int steps) {}

  /** The exchanges of this attempt. */
  int exchanges();

  /** The current estimates, one step after the other. It is not a copy. */
  double[] x();

  /** The first entry of {@link #x} that the next exchange sends. */
  int firstSent();

  /** How many steps {@link #x} holds. */
  default int openSteps() {
    return 1;
  }

  /** How many entries it sends for each step. */
  int sentPerStep();

  /**
   * Completes an exchange.
   *
   * @param d {@code Σ (x_i − x_l)} over the neighbours {@code l}, valid in the entries sent
   */
  void advance(double[] d);

  /**
   * Whether the attempt can go on without these {@link SensorId}s, by step. If not, it is rolled
   * back before {@link #adaptTo}.
   */
  default boolean canGoOnWithout(List<int[]> lacking) {
    return true;
  }

  /** Learns which rows all agents lack, by step. That may add exchanges. */
  default void adaptTo(List<int[]> lacking) {}

  /**
   * The result of one of the attempt's steps, once the exchanges are done.
   *
   * @param peak the binary exponent of the largest weighted reading, of any agent, since the last
   *     restart
   * @param time the step's, for the message
   * @throws io.lstrack.core.BadInputException if the law has diverged
   */
  Result result(int step, int[] lacking, int peak, Instant time);

  /** Whether exact rows of different agents could contradict each other. */
  default boolean needsAudit() {
    return false;
  }

  /** Ends an attempt whose results have been taken. */
  default void finish() {}

  /**
   * Whether rounding errors of earlier, larger readings could bias a step with such readings, so
   * that a restart would help.
   */
  boolean carriesRounding(boolean allReadingsZero);

  /** Forgets all earlier readings. */
  void restart();

  void save(ByteWriter out);

  void load(ByteReader in);
}
