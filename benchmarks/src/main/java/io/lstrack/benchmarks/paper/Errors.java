package io.lstrack.benchmarks.paper;

import io.lstrack.core.internal.math.algebra.Vectors;

/** The paper's two measures of the agents' estimates. */
final class Errors {
  /** The {@code e₁} at which the paper's Table 2 counts a problem as solved. */
  static final double SOLVED = 1e-4;

  private Errors() {}

  /** The agents' mean distance from the solution. */
  static double e1(double[][] estimates, double[] solution) {
    double sum = 0;
    for (double[] x : estimates) {
      sum += Vectors.distance(x, solution);
    }
    return sum / estimates.length;
  }

  /** The agents' mean distance from their mean. */
  static double e2(double[][] estimates) {
    return e1(estimates, mean(estimates));
  }

  static double[] mean(double[][] estimates) {
    double[] mean = new double[estimates[0].length];
    for (double[] x : estimates) {
      Vectors.add(mean, 1.0 / estimates.length, x);
    }
    return mean;
  }

  /**
   * The first iteration with {@code e₁} at {@link #SOLVED}, or infinity if none within the limit.
   */
  static double iterationsToSolve(Solver solver, double[] solution, int limit) {
    for (int iteration = 1; iteration <= limit; iteration++) {
      solver.iterate();
      if (e1(solver.estimates(), solution) <= SOLVED) {
        return iteration;
      }
    }
    return Double.POSITIVE_INFINITY;
  }
}
