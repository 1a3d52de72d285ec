package io.lstrack.core.internal.math.law;

import java.util.List;
import org.jspecify.annotations.Nullable;

/** What a law offers that solves each step exactly and by itself, so that it can be audited. */
public interface ExactLaw extends AgentLaw {
  /** Whether exact rows of different agents could contradict each other. */
  boolean exactRowsMayRepeat();

  /** The factors of the other agents' rows, if the law must be sent those. */
  @Nullable FactorFits factors();

  /** The agent's term in the sum that solves a step with these gaps. */
  double[] termOfSolution(double[] values, int[] lacking);

  /** The agent's term in the sum of this vector and the other agents'. */
  double[] termOfTotal(double[] own);

  /** Begins to sum up each of these terms with the other agents'. */
  Solve sum(List<double[]> terms);
}
