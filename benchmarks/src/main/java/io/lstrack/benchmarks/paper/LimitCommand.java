package io.lstrack.benchmarks.paper;

import static io.lstrack.benchmarks.plot.MarkdownTable.cell;

import io.lstrack.benchmarks.plot.MarkdownTable;
import io.lstrack.core.Law;
import io.lstrack.core.internal.math.algebra.Vectors;
import java.util.List;
import java.util.Random;
import org.hipparchus.linear.RealMatrix;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** Proposition 2 on a problem with many least-squares solutions and no exact one. */
@Command(name = "limit", description = "Proposition 2: which solution the classic law reaches.")
public final class LimitCommand implements Runnable {
  private static final int ROUNDS = 50_000;

  @Option(names = "--seed", description = "Chooses the problem.")
  long seed = 1;

  @Override
  public void run() {
    MarkdownTable table =
        MarkdownTable.start(
            List.of("portions", "α, kP, kI", "from the prediction", "from the minimum norm"));
    for (int bandwidth : new int[] {6, 3, 2, 1}) {
      Problem problem = problem(bandwidth, seed);
      for (Law.Classic law : List.of(Problem.PAPER_LAW, Law.classic().withGains(0.02, 4, 1))) {
        double[][] limit = limit(problem, law);
        table.row(
            Integer.toString(problem.portions().count()),
            List.of(
                law.stepSize() + ", " + law.kp() + ", " + law.ki(),
                distance(limit, PredictedLimit.of(problem, law)),
                distance(limit, problem.solution())));
      }
    }
  }

  /** 8 sensors of 4 agents, 6 unknowns and rank 3. */
  static Problem problem(int bandwidth, long seed) {
    Random random = new Random(seed);
    RealMatrix a = Problem.normal(8, 3, random).multiply(Problem.normal(3, 6, random));
    return new Problem(a.scalarMultiply(0.5), Problem.normal(8, random), 4, bandwidth);
  }

  static double[][] limit(Problem problem, Law.Classic law) {
    Solver solver = new ClassicRounds(problem, law);
    for (int round = 0; round < ROUNDS; round++) {
      solver.iterate();
    }
    return solver.estimates();
  }

  private static String distance(double[][] estimates, double[] x) {
    return cell("%.3g", Errors.e1(estimates, x) / Vectors.norm(x));
  }
}
