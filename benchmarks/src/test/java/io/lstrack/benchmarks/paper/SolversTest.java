package io.lstrack.benchmarks.paper;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.lstrack.core.Law;
import io.lstrack.core.internal.math.algebra.Vectors;
import java.util.Arrays;
import java.util.Random;
import org.hipparchus.linear.Array2DRowRealMatrix;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** The solution is known by construction, and no estimate can fit all readings. */
class SolversTest {
  private static final double[] SOLUTION = {1, -2, 0.5, 3, -1};

  /** Each row comes twice, half the ring apart, with errors that cancel. */
  private static Problem problem() {
    Random random = new Random(1);
    double[][] half = Problem.normal(14, SOLUTION.length, random).getData();
    double[] errors = Problem.normal(half.length, random);
    double[][] rows = new double[2 * half.length][];
    Arrays.setAll(rows, r -> half[r % half.length]);
    double[] b = new double[rows.length];
    Arrays.setAll(
        b,
        r -> Vectors.dot(rows[r], SOLUTION) + (r < half.length ? 1 : -1) * errors[r % half.length]);
    return new Problem(new Array2DRowRealMatrix(rows), b, 5, 2);
  }

  @ParameterizedTest
  @EnumSource
  void everyAgentReachesTheLeastSquaresSolution(Method method) {
    int iterations =
        switch (method) {
          case CALIBRATED -> 1;
          case ARROW_HURWICZ_UZAWA, DOUBLE_LAYERED -> 200_000;
          default -> 20_000;
        };
    assertSolved(after(iterations, method.start(problem())));
  }

  @Test
  void continuousLawReachesTheLeastSquaresSolution() {
    assertSolved(after(200, new ContinuousLaw(problem(), 5, 2)));
  }

  @Test
  void referenceIsTheLeastSquaresSolution() {
    assertThat(problem().solution()).containsExactly(SOLUTION, within(1e-12));
  }

  @Test
  void classicLawApproachesTheAveragedFlowInProportionToItsStepSize() {
    Problem problem = problem();
    double q = problem.portions().count();
    double[] flow = after(1, new ContinuousLaw(problem, 5 / q, 2 / q))[0];
    double[] coarse =
        after(3_000, new ClassicRounds(problem, Law.classic().withGains(1 / 3e3, 5, 2)))[0];
    double[] fine =
        after(30_000, new ClassicRounds(problem, Law.classic().withGains(1 / 3e4, 5, 2)))[0];

    assertThat(Vectors.distance(coarse, flow) / Vectors.distance(fine, flow))
        .isCloseTo(10, withinPercentage(1));
  }

  @Test
  void implicitStepSolvesItsStatedEquation() {
    Problem problem = problem();
    double[] x = after(1, new ImplicitExplicit(problem))[0];

    // From zero, (2I + AᵀA/3) x = Aᵀb/3, which is to say that the gradient at x is −6 x.
    double[] expected = Arrays.stream(x).map(value -> -6 * value).toArray();
    assertThat(LocalRows.of(problem).get(0).gradient(x)).containsExactly(expected, within(1e-12));
  }

  @Test
  void iterationsCostWhatThePapersFirstTableSays() {
    Problem problem = Problem.ofPaper(96, 1);

    assertThat(Method.IMPLICIT_EXPLICIT.roundsPerIteration(problem)).isEqualTo(96 / 8);
    assertThat(Method.GRADIENT_TRACKING.roundsPerIteration(problem)).isEqualTo(96 / 8);
    assertThat(Method.ARROW_HURWICZ_UZAWA.roundsPerIteration(problem)).isEqualTo(96 / 8);
    assertThat(Method.DOUBLE_LAYERED.roundsPerIteration(problem)).isEqualTo(2);
    assertThat(Method.CLASSIC.roundsPerIteration(problem)).isEqualTo(1);
  }

  @Test
  void runsThatNeverSolveCountAsTheLongest() {
    double never = Double.POSITIVE_INFINITY;

    assertThat(TableCommand.summary(new double[] {never, 1_200, 900}))
        .isEqualTo("1,200 (900–>10⁵)");
    assertThat(TableCommand.summary(new double[] {never, never})).isEqualTo(">10⁵");
  }

  private static double[][] after(int iterations, Solver solver) {
    for (int i = 0; i < iterations; i++) {
      solver.iterate();
    }
    return solver.estimates();
  }

  private static void assertSolved(double[][] estimates) {
    assertThat(estimates).hasDimensions(5, SOLUTION.length);
    for (double[] x : estimates) {
      assertThat(x).containsExactly(SOLUTION, within(1e-7));
    }
  }
}
