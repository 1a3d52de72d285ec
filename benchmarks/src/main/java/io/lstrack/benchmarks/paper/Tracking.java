package io.lstrack.benchmarks.paper;

import io.lstrack.core.Law;
import io.lstrack.core.internal.math.algebra.Vectors;
import java.util.Arrays;
import java.util.Random;
import org.hipparchus.linear.RealMatrix;

/**
 * The classic law on readings that swing and then settle. The swing's amplitude is fixed and only
 * its speed is chosen: scaling the amplitude would show no more than that the law is linear.
 *
 * @param change the largest {@code ‖b(k) − b(k−1)‖}
 * @param errors by step, the worst agent's distance from the solution nearest the agents' mean
 */
record Tracking(double change, double[] errors) {

  /** Readings {@code b + v sin ω(k − steps)} for so many steps, then {@code b} for as many. */
  static Tracking run(Problem problem, double omega, int steps) {
    double[] swing = Problem.normal(problem.sensors(), new Random(0));
    Vectors.scale(swing, 1 / Vectors.norm(swing));
    RealMatrix inverse = problem.pseudoInverse();
    Steps agents = new Steps(problem.tracker(Law.classic()));
    double[] errors = new double[2 * steps];
    for (int k = 0; k < errors.length; k++) {
      double[] b = problem.b().clone();
      Vectors.add(b, StrictMath.sin(omega * Math.min(k - steps, 0)), swing);
      double[][] estimates = agents.next(b);
      double[] solution = Errors.mean(estimates);
      Vectors.add(b, -1, problem.a().operate(solution));
      Vectors.add(solution, 1, inverse.operate(b));
      errors[k] =
          Arrays.stream(estimates)
              .mapToDouble(x -> Vectors.distance(x, solution))
              .max()
              .orElseThrow();
    }
    return new Tracking(StrictMath.sin(omega), errors);
  }

  /** The largest error in the second half of the swinging, when the start is forgotten. */
  double whileMoving() {
    return Arrays.stream(errors, errors.length / 4, errors.length / 2).max().orElseThrow();
  }

  double atRest() {
    return errors[errors.length - 1];
  }
}
