package io.lstrack.benchmarks.paper;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.lstrack.core.Filter;
import io.lstrack.core.Law;
import io.lstrack.core.internal.math.algebra.Vectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The paper's claims hold for the product. */
class ClaimsTest {

  @ParameterizedTest
  @ValueSource(ints = {4, 2})
  void classicLawEndsWherePropositionTwoSaysAndNotAtTheMinimumNorm(int bandwidth) {
    Problem problem = LimitCommand.problem(bandwidth, 1);
    double[] predicted = PredictedLimit.of(problem, Problem.PAPER_LAW);
    double[] shortest = problem.solution();

    assertThat(Errors.e1(LimitCommand.limit(problem, Problem.PAPER_LAW), predicted))
        .isLessThan(1e-9);
    assertThat(problem.a().operate(predicted))
        .containsExactly(problem.a().operate(shortest), within(1e-9));
    assertThat(Vectors.distance(predicted, shortest)).isGreaterThan(1e-3);
  }

  @Test
  void trackingErrorFollowsTheChangeAndVanishesAtRest() {
    Problem problem = Problem.random(3, 6, 3, 3, 1);
    Tracking fast = Tracking.run(problem, 1e-3, 1_500);
    Tracking slow = Tracking.run(problem, 1e-6, 1_500);

    assertThat(fast.whileMoving() / slow.whileMoving()).isCloseTo(1_000, withinPercentage(1));
    assertThat(fast.atRest()).isLessThan(1e-12);
  }

  @Test
  void movingAverageHasItsTextbookNoiseAndLag() {
    Response response =
        new Response(Problem.random(9, 4, 3, 2, 1), Law.calibrated(), new Filter.MovingAverage(4));

    assertThat(response.noise(2_000)).isCloseTo(1 / Math.sqrt(4), withinPercentage(5));
    assertThat(response.lag()).isCloseTo((4 - 1) / 2.0, within(1e-9));
  }
}
