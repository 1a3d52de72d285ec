package io.lstrack.benchmarks.paper;

import io.lstrack.core.Filter;
import io.lstrack.core.Law;
import io.lstrack.core.Tracker;
import io.lstrack.core.internal.math.algebra.Vectors;
import java.util.Arrays;
import java.util.Random;
import java.util.function.IntToDoubleFunction;
import org.hipparchus.linear.RealMatrix;

/**
 * How a tracker's estimates answer test signals. They start from zero readings, which loses
 * nothing, as both laws and all filters are linear.
 */
final class Response {
  private static final int WARM_UP = 1_000;

  private final Problem problem;
  private final Tracker tracker;
  private final double[] solution;

  Response(Problem problem, Law law, Filter filter) {
    this.problem = problem;
    tracker = problem.tracker(law).toBuilder().filter(filter).build();
    solution = problem.solution();
  }

  /** The agents' root-mean-square error on white noise, over that of a direct solve. */
  double noise(int steps) {
    Steps agents = new Steps(tracker);
    RealMatrix inverse = problem.pseudoInverse();
    Random random = new Random(0);
    double tracked = 0;
    double direct = 0;
    for (int k = -WARM_UP; k < steps; k++) {
      double[] noise = Problem.normal(problem.sensors(), random);
      double[][] estimates = agents.next(noise);
      if (k >= 0) {
        tracked +=
            Arrays.stream(estimates).mapToDouble(x -> Vectors.dot(x, x)).average().orElseThrow();
        double[] x = inverse.operate(noise);
        direct += Vectors.dot(x, x);
      }
    }
    return Math.sqrt(tracked / direct);
  }

  /** The steps by which the estimates trail a ramp. */
  double lag() {
    return WARM_UP - follow(k -> k, WARM_UP + 1)[WARM_UP];
  }

  /** By step, the part of a jump at step {@code at} that the estimates have covered. */
  double[] jump(int at, int steps) {
    return follow(k -> k < at ? 0 : 1, steps);
  }

  /** On readings {@code level(k) · b}, the level that the agents' mean estimate stands for. */
  private double[] follow(IntToDoubleFunction level, int steps) {
    Steps agents = new Steps(tracker);
    double[] levels = new double[steps];
    for (int k = 0; k < steps; k++) {
      double[] b = problem.b().clone();
      Vectors.scale(b, level.applyAsDouble(k));
      levels[k] =
          Vectors.dot(Errors.mean(agents.next(b)), solution) / Vectors.dot(solution, solution);
    }
    return levels;
  }
}
