package io.lstrack.core;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import io.lstrack.core.check.ScalingAdvice;
import io.lstrack.core.internal.protocol.plan.Fingerprint;
import io.lstrack.core.internal.protocol.plan.Plan;
import io.lstrack.core.testing.ReferenceSolver;
import io.lstrack.core.testing.Trackers;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import org.junit.jupiter.api.Test;

class ScalesTest {
  /** Its columns have the lengths 2 and 5,000. */
  private static final Model UNEVEN =
      Trackers.model(2, 1, new double[][] {{1, 3000}, {1, -4000}, {1, 0}, {1, 0}});

  private static final Scales AUTO = new Scales.Auto();
  private static final Scales AS_AUTO = new Scales.Stated(Map.of("x0", 0.5, "x1", 2e-4));

  @Test
  void theLawRunsAsItWouldOnAModelInTheScaledUnits() {
    SplittableRandom random = new SplittableRandom(1);
    double[][] rows = Trackers.gaussian(random, 9, 3);
    Model model = Trackers.model(3, 0.5, rows);
    for (double[] row : rows) {
      row[0] *= 4;
      row[2] /= 8;
    }
    Law.Classic law = Law.classic().withRoundsPerStep(7);
    Scales scales = new Scales.Stated(Map.of("x0", 4.0, "x2", 0.125));
    Map<String, Double> readings = Trackers.readings(random, model, 0.2);

    AgentEstimate scaled =
        first(Trackers.of(model).bandwidth(2).law(law.withScales(scales)), readings);
    AgentEstimate plain =
        first(Trackers.of(Trackers.model(3, 0.5, rows)).bandwidth(2).law(law), readings);

    double[] u = ReferenceSolver.values(plain.values());
    assertThat(ReferenceSolver.values(scaled.values())).containsExactly(4 * u[0], u[1], u[2] / 8);
    assertThat(scaled.diagnostics().residual()).isEqualTo(plain.diagnostics().residual());
  }

  @Test
  void theDisagreementIsInTheModelsUnits() {
    Law.Classic law = Law.classic().withRoundsPerStep(3);
    Map<String, Double> readings = Trackers.readings(1.0, 2.0, 3.0, 5.0);
    Scales doubled = new Scales.Stated(Map.of("x0", 2.0, "x1", 2.0));

    // With one portion the gains make up for a common factor, so the estimates are the same.
    double plain = first(Trackers.of(UNEVEN).law(law), readings).diagnostics().disagreement();
    double scaled =
        first(Trackers.of(UNEVEN).law(law.withScales(doubled)), readings)
            .diagnostics()
            .disagreement();

    assertThat(scaled).isPositive().isCloseTo(plain, within(1e-12 * plain));
  }

  @Test
  void automaticScalesLetUnevenColumnsSettle() {
    Law.Classic law = Law.classic().withRoundsPerStep(500);
    Map<String, Double> readings = Trackers.readings(13.0, 6.0, 10.0, 10.0);

    AgentEstimate plain = first(Trackers.of(UNEVEN).law(law), readings);
    AgentEstimate scaled = first(Trackers.of(UNEVEN).law(law.withScales(AUTO)), readings);

    assertThat(plain.values().get("x0")).isLessThan(0.1);
    assertThat(scaled.values().get("x0")).isCloseTo(10, within(1e-9));
    assertThat(scaled.values().get("x1")).isCloseTo(0.001, within(1e-12));
  }

  @Test
  void sitesMustAgreeOnTheValuesOfTheScalesHoweverTheyCameByThem() {
    assertThat(shared(AS_AUTO)).isEqualTo(shared(AUTO));
    assertThat(shared(Scales.none()).differences(shared(AUTO), "there"))
        .startsWith("law (classic here, classic with scales #");
  }

  @Test
  void aSiteWithOnlyItsOwnRowsMustStateThem() {
    Law.Classic law = Law.classic().withGains(0.1, 1, 1);
    Tracker.Builder site =
        Trackers.of(UNEVEN)
            .graph(Shape.PATH)
            .sites(Map.of("here", List.of("a0", "a1"), "there", List.of("b0")));

    assertThatThrownBy(site.law(law.withScales(AUTO))::build)
        .hasMessageStartingWith("scales: must be stated, since the model lacks the rows of site");
    assertThat(ScalingAdvice.of(site.law(law.withScales(AS_AUTO)).build())).isNull();
  }

  @Test
  void theyAreAdvisedOnlyWhereTheyHelp() {
    // Uneven columns, but it is their near dependence that makes the law slow.
    Model dependent = Trackers.model(2, 1, new double[][] {{1, 2}, {1, 2.1}, {1, 1.9}, {1, 2}});
    Law.Classic crawling = Law.classic().withGains(1e-6, 1, 1);

    assertThat(ScalingAdvice.of(Trackers.of(UNEVEN).law(Law.classic()).build()))
        .extracting(ScalingAdvice::scales)
        .isEqualTo(Map.of("x0", 0.5, "x1", 2e-4));
    assertThat(ScalingAdvice.of(Trackers.of(UNEVEN).law(Law.classic().withScales(AUTO)).build()))
        .isNull();
    assertThat(ScalingAdvice.of(Trackers.of(UNEVEN).build())).isNull();
    assertThat(ScalingAdvice.of(Trackers.of(dependent).law(Law.classic()).build())).isNull();
    assertThat(ScalingAdvice.of(Trackers.of(dependent).law(crawling).build())).isNull();
  }

  private static Fingerprint shared(Scales scales) {
    Law law = Law.classic().withGains(0.1, 1, 1).withScales(scales);
    return Plan.of(Trackers.of(UNEVEN).law(law).build()).shared();
  }

  private static AgentEstimate first(Tracker.Builder tracker, Map<String, Double> readings) {
    return new Simulation(tracker.build()).observe(Instant.EPOCH, readings).estimates().get(0);
  }
}
