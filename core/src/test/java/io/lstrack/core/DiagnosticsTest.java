package io.lstrack.core;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.lstrack.core.AgentEstimate.Diagnostics;
import io.lstrack.core.internal.math.algebra.Vectors;
import io.lstrack.core.testing.ReferenceSolver;
import io.lstrack.core.testing.Trackers;
import java.time.Instant;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import org.hipparchus.linear.RealMatrix;
import org.junit.jupiter.api.Test;

class DiagnosticsTest {

  @Test
  void namesTheSensorThatLiesAsThePrimeSuspect() {
    double[] one = {1};
    Model model = Trackers.model(1, 0.1, one, one, one, one, one);

    Diagnostics found = observe(Trackers.of(model), 1.0, 1.0, 1.0, 1.0, 5.0).get(0).diagnostics();

    // The mean is 1.8, and each leverage a fifth.
    assertThat(found.suspects().keySet()).startsWith("s4");
    assertThat(found.suspects().get("s4")).isCloseTo(32 / Math.sqrt(0.8), within(1e-10));
    assertThat(found.suspects().get("s0")).isCloseTo(-8 / Math.sqrt(0.8), within(1e-10));
    assertThat(found.residual()).isCloseTo(Math.sqrt(4 * 64 + 1024), within(1e-10));
  }

  @Test
  void namesAtMostFiftySuspects() {
    double[][] rows = new double[200][];
    Arrays.fill(rows, new double[] {1});
    Double[] readings = new Double[200];
    Arrays.setAll(readings, r -> r == 150 ? 1e9 : 0.0);

    Diagnostics found =
        observe(Trackers.of(Trackers.model(1, 1, rows)), readings).get(0).diagnostics();

    assertThat(found.suspects().keySet()).hasSize(50).startsWith("s150");
  }

  @Test
  void aSensorThatAloneDeterminesAnUnknownIsUncheckable() {
    Model model = Trackers.model(1, 1, new double[][] {{1, 0}, {1, 0}, {0, 1}});

    Diagnostics all = observe(Trackers.of(model), 1.0, 1.0, 1e6).get(0).diagnostics();
    Diagnostics gap = observe(Trackers.of(model), null, 1.0, 1e6).get(0).diagnostics();

    assertThat(all.uncheckable()).containsExactly("s2");
    assertThat(all.suspects()).isEmpty();
    assertThat(gap.uncheckable()).containsExactly("s1", "s2");
    assertThat(gap.suspects()).isEmpty();
  }

  @Test
  void anUndeterminedUnknownHasNoStandardError() {
    Model model = Trackers.model(1, 2, new double[][] {{1, 0, 0}, {0, 1, 1}, {0, 1, -1}});

    AgentEstimate estimate =
        observe(Trackers.of(model).standardErrors(true), 1.0, 4.0, null).get(0);

    assertThat(estimate.status()).isEqualTo(AgentEstimate.Status.UNDETERMINED);
    assertThat(estimate.diagnostics().standardErrors()).containsOnlyKeys("x0");
    assertThat(estimate.diagnostics().standardErrors().get("x0")).isCloseTo(2, within(1e-12));
    assertThat(ReferenceSolver.values(estimate.values()))
        .containsExactly(new double[] {1, 2, 2}, within(1e-12));
  }

  @Test
  void standardErrorsAreThoseOfTheReadingsPresent() {
    SplittableRandom random = new SplittableRandom(1);
    Model model = Trackers.model(3, 0.5, Trackers.gaussian(random, 20, 4));
    Simulation simulation = new Simulation(Trackers.of(model).standardErrors(true).build());
    for (int step = 0; step < 30; step++) {
      Map<String, Double> readings = Trackers.readings(random, model, 0.3);
      RealMatrix covariance = new ReferenceSolver(model, readings).covariance();

      AgentEstimate estimate =
          simulation.observe(Instant.ofEpochSecond(step), readings).estimates().get(1);

      for (int j = 0; j < 4; j++) {
        assertThat(estimate.diagnostics().standardErrors().get("x" + j))
            .isCloseTo(Math.sqrt(covariance.getEntry(j, j)), withinPercentage(1e-8));
      }
    }
  }

  /** The bounds are about four standard deviations of the sampling error. */
  @Test
  void falseAlarmsAndStandardErrorsMatchTheoryOnGaussianNoise() {
    SplittableRandom random = new SplittableRandom(1);
    Model model = Trackers.model(2, 1, Trackers.gaussian(random, 16, 6));
    Simulation simulation = new Simulation(Trackers.of(model).standardErrors(true).build());
    int steps = 15_000;
    double checked = 0;
    double alarms = 0;
    double squaredScores = 0;
    for (int step = 0; step < steps; step++) {
      // The true state is zero.
      Map<String, Double> noise = Trackers.readings(random, model, 0.1);
      List<AgentEstimate> estimates =
          simulation.observe(Instant.ofEpochSecond(step), noise).estimates();
      AgentEstimate first = estimates.get(0);
      checked += 16 - first.missing().size();
      alarms += estimates.stream().mapToInt(e -> e.diagnostics().suspects().size()).sum();
      squaredScores +=
          Math.pow(first.values().get("x0") / first.diagnostics().standardErrors().get("x0"), 2);
    }

    assertThat(alarms / checked).isCloseTo(0.0026998, withinPercentage(18));
    assertThat(squaredScores / steps).isCloseTo(1, withinPercentage(5));
  }

  @Test
  void theClassicLawsDisagreementIsTheDistanceFromTheNeighboursBeforeTheRound() {
    Model model = Trackers.model(3, 1, new double[][] {{1}, {1}, {1}});
    Law law = Law.classic().withGains(0.1, 1, 1).withRoundsPerStep(2);

    List<AgentEstimate> estimates =
        observe(Trackers.of(model).graph(Shape.PATH).law(law), 10.0, 0.0, 30.0);

    // The first round takes them to 1, 0 and 3.
    assertThat(estimates.stream().mapToDouble(e -> e.diagnostics().disagreement()).toArray())
        .containsExactly(new double[] {1, 2, 3}, within(1e-12));
  }

  @Test
  void theCalibratedLawsDisagreementIsOfTheSizeOfTheTrueOne() {
    SplittableRandom random = new SplittableRandom(1);
    Model model = Trackers.model(40, 1, Trackers.gaussian(random, 40, 3));
    Tracker tracker =
        Trackers.of(model).graph(Shape.HYPERCUBE).law(new Law.Calibrated(1e-2)).build();

    List<AgentEstimate> estimates =
        new Simulation(tracker)
            .observe(Instant.EPOCH, Trackers.readings(random, model, 0))
            .estimates();

    double stated = 0;
    double actual = 0;
    for (int i = 0; i < 40; i++) {
      double[] apart = ReferenceSolver.values(estimates.get(i).values());
      int[] neighbours = tracker.graph().neighbours(i);
      for (int l : neighbours) {
        Vectors.add(
            apart, -1.0 / neighbours.length, ReferenceSolver.values(estimates.get(l).values()));
      }
      actual += Vectors.dot(apart, apart);
      stated += Math.pow(estimates.get(i).diagnostics().disagreement(), 2);
    }
    assertThat(Math.sqrt(stated / actual)).isBetween(1.0, 10.0);
  }

  private static List<AgentEstimate> observe(Tracker.Builder tracker, Double... readings) {
    return new Simulation(tracker.build())
        .observe(Instant.EPOCH, Trackers.readings(readings))
        .estimates();
  }
}
