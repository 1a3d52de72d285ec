package io.lstrack.core;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.lstrack.core.AgentEstimate.Status;
import io.lstrack.core.internal.math.Adjacency;
import io.lstrack.core.internal.math.algebra.Vectors;
import io.lstrack.core.internal.math.law.ConsensusGains;
import io.lstrack.core.testing.ReferenceSolver;
import io.lstrack.core.testing.Trackers;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class CalibratedLawTest {
  /** On pure noise, 60 agents start out disagreeing by many times the size of the solution. */
  private static final Law.Calibrated FINE = new Law.Calibrated(1e-11);

  @Test
  void everyAgentPublishesTheDirectSolutionOverTheReadingsPresent() {
    for (int seed = 0; seed < 400; seed++) {
      SplittableRandom random = new SplittableRandom(seed);
      Model model = Trackers.randomModel(random, 1 + random.nextInt(12), 10);
      Simulation simulation = new Simulation(Trackers.random(random, model).build());
      int rank = new ReferenceSolver(model, Trackers.readings(random, model, 0)).rank();
      for (int step = 0; step < 5; step++) {
        Map<String, Double> readings = Trackers.readings(random, model, step % 3 * 0.2);
        ReferenceSolver direct = new ReferenceSolver(model, readings);
        List<String> missing =
            readings.keySet().stream().filter(s -> readings.get(s) == null).toList();
        Status gaps = direct.rank() < rank ? Status.UNDETERMINED : Status.PARTIAL;

        List<AgentEstimate> estimates = observe(simulation, step, readings);

        assertThat(estimates).extracting(AgentEstimate::agent).isEqualTo(model.agents());
        for (AgentEstimate estimate : estimates) {
          String place = "seed " + seed + ", step " + step;
          assertThat(direct.error(estimate.values())).as(place).isLessThan(1e-8);
          assertThat(estimate.missing()).as(place).isEqualTo(missing);
          assertThat(estimate.status())
              .as(place)
              .isEqualTo(missing.isEmpty() ? Status.COMPLETE : gaps);
        }
      }
    }
  }

  @Test
  void chebyshevGainsShrinkTheDisagreementByAThousandthOfTheAccuracy() {
    SplittableRandom random = new SplittableRandom(1);
    Model model = Trackers.model(60, 1, Trackers.gaussian(random, 90, 8));
    Map<String, Double> readings = Trackers.readings(random, model, 0);
    double[] solution = new ReferenceSolver(model, readings).solution();

    List<AgentEstimate> estimates =
        observe(new Simulation(Trackers.of(model).graph(tangle(60)).build()), 0, readings);

    double before = 0;
    double after = 0;
    for (AgentEstimate estimate : estimates) {
      Map<String, Double> share = new HashMap<>();
      for (Sensor sensor : model.sensors()) {
        boolean own = sensor.agent().equals(estimate.agent());
        share.put(sensor.name(), own ? 60 * readings.get(sensor.name()) : 0);
      }
      before +=
          Math.pow(Vectors.distance(new ReferenceSolver(model, share).solution(), solution), 2);
      after += Math.pow(Vectors.distance(ReferenceSolver.values(estimate.values()), solution), 2);
    }
    assertThat(Math.sqrt(after / before)).isBetween(1e-13, 1e-12);
  }

  @Test
  void chebyshevGainsCopeWithGaps() {
    SplittableRandom random = new SplittableRandom(1);
    Model model = Trackers.model(60, 1, Trackers.gaussian(random, 90, 8));
    Tracker tracker = Trackers.of(model).bandwidth(3).graph(tangle(60)).law(FINE).build();
    assertThat(
            ConsensusGains.of(
                    Adjacency.of(tracker.graph().agents(), tracker.graph()::neighbours),
                    FINE.accuracy())
                .exact())
        .isFalse();
    Simulation simulation = new Simulation(tracker);
    for (int step = 0; step < 10; step++) {
      Map<String, Double> readings = Trackers.readings(random, model, step * 0.09);
      ReferenceSolver direct = new ReferenceSolver(model, readings);
      assertThat(observe(simulation, step, readings))
          .hasSize(60)
          .allSatisfy(estimate -> assertThat(direct.error(estimate.values())).isLessThan(1e-8));
    }
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void isExactAgainRightAfterAHugeReading(boolean chebyshev) {
    SplittableRandom random = new SplittableRandom(2);
    int agents = chebyshev ? 60 : 4;
    Model model = Trackers.model(agents, 1, Trackers.gaussian(random, 70, 5));
    Tracker tracker = Trackers.of(model).graph(tangle(agents)).law(FINE).build();
    assertThat(
            ConsensusGains.of(
                    Adjacency.of(tracker.graph().agents(), tracker.graph()::neighbours),
                    FINE.accuracy())
                .exact())
        .isNotEqualTo(chebyshev);
    Simulation simulation = new Simulation(tracker);
    for (int step = 0; step < 6; step++) {
      Map<String, Double> readings = Trackers.readings(random, model, 0);
      if (step == 2) {
        readings.put("s7", 3.4e38);
      }
      ReferenceSolver direct = new ReferenceSolver(model, readings);
      assertThat(observe(simulation, step, readings))
          .hasSize(agents)
          .allSatisfy(estimate -> assertThat(direct.error(estimate.values())).isLessThan(1e-8));
    }
  }

  @Test
  void losingAHeavilyWeightedSensorCostsNoDigits() {
    Model model =
        new Model(
            List.of("x"),
            List.of(
                new Sensor("s0", "a0", 1e-7, Map.of("x", 1.0)),
                new Sensor("s1", "a1", 1, Map.of("x", 1.0)),
                new Sensor("s2", "a2", 1, Map.of("x", 1.0))));
    Simulation simulation = new Simulation(Trackers.of(model).graph(Shape.PATH).build());

    assertThat(observe(simulation, 0, Trackers.readings(null, 1.0, 2.0)))
        .hasSize(3)
        .allSatisfy(
            estimate -> {
              assertThat(estimate.values().get("x")).isCloseTo(1.5, within(1e-14));
              assertThat(estimate.status()).isEqualTo(Status.PARTIAL);
            });
  }

  @Test
  void theUnitsOfAnUnknownDoNotDecideTheRank() {
    double[][] rows = new double[6][];
    Arrays.setAll(rows, r -> new double[] {1, 1e9 * r, 1e18 * r * r});
    Simulation simulation = new Simulation(Trackers.of(Trackers.model(3, 1, rows)).build());

    // 2 + 3r + r²
    Map<String, Double> x =
        observe(simulation, 0, Trackers.readings(2.0, 6.0, 12.0, 20.0, 30.0, 42.0)).get(0).values();

    assertThat(x.get("x0")).isCloseTo(2, withinPercentage(1e-10));
    assertThat(x.get("x1")).isCloseTo(3e-9, withinPercentage(1e-10));
    assertThat(x.get("x2")).isCloseTo(1e-18, withinPercentage(1e-10));
  }

  private static List<AgentEstimate> observe(
      Simulation simulation, int step, Map<String, Double> readings) {
    return simulation.observe(Instant.ofEpochSecond(step), readings).estimates();
  }

  /** A path with random shortcuts, which has as many distinct eigenvalues as agents. */
  private static List<List<String>> tangle(int agents) {
    SplittableRandom random = new SplittableRandom(agents);
    List<List<String>> links = new ArrayList<>();
    for (int i = 1; i < agents; i++) {
      links.add(List.of("a" + i, "a" + (i - 1)));
      links.add(List.of("a" + i, "a" + random.nextInt(i)));
    }
    return links;
  }
}
