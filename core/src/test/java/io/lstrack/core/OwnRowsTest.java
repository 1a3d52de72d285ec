package io.lstrack.core;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.lstrack.core.AgentEstimate.Status;
import io.lstrack.core.internal.math.algebra.Vectors;
import io.lstrack.core.testing.ExactSolver;
import io.lstrack.core.testing.ReferenceSolver;
import io.lstrack.core.testing.Seeds;
import io.lstrack.core.testing.Trackers;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** The calibrated law on sites that hold only their own rows. */
class OwnRowsTest {
  @Test
  void twoRowsThatAreAlikeAreToldApartWhenTheyAreMissingInTurn() {
    Model model = Trackers.model(2, 1, new double[][] {{1, 0}, {0, 1}, {1, 0}});
    Simulation simulation =
        new Simulation(Trackers.ownRows(Trackers.siteEach(Trackers.of(model).build()).build()));

    for (String present : List.of("s0", "s2")) {
      Instant time = Instant.ofEpochSecond(present.charAt(1) - '0');
      AgentEstimate estimate =
          simulation.observe(time, Map.of(present, 1.0, "s1", 1.0)).estimates().get(0);

      assertThat(estimate.diagnostics().uncheckable()).containsExactly(present);
    }
  }

  @Test
  void everyAgentSaysWhatItWouldIfItKnewTheWholeModel() {
    Seeds.forEach(
        150,
        random -> {
          Model model = Trackers.randomModel(random, 2 + random.nextInt(4), 6);
          Tracker tracker =
              Trackers.siteEach(
                      Trackers.random(random, model)
                          .standardErrors(true)
                          .suspectThreshold(1)
                          .build())
                  .build();
          Simulation whole = new Simulation(tracker);
          Simulation own = new Simulation(Trackers.ownRows(tracker));
          for (int step = 0; step < 6; step++) {
            Map<String, Double> readings = Trackers.readings(random, model, step % 3 * 0.2);
            List<AgentEstimate> expected = observe(whole, step, readings);
            List<AgentEstimate> found = observe(own, step, readings);

            ReferenceSolver reference = new ReferenceSolver(model, readings);
            assertThat(found).hasSameSizeAs(expected);
            for (int agent = 0; agent < found.size(); agent++) {
              assertThat(reference.error(found.get(agent).values())).isLessThan(1e-10);
              assertSameDiagnosis(found.get(agent), expected.get(agent));
            }
          }
        });
  }

  /** Heavy rows agree to within their sigmas here, as those of healthy sensors do. */
  @Test
  void wildWeightsAndExactRowsAgreeWithRationalArithmetic() {
    Seeds.forEach(
        300,
        random -> {
          int agents = 2 + random.nextInt(3);
          double[][] rows = new double[agents + random.nextInt(8)][1 + random.nextInt(5)];
          double[] x = random.ints(rows[0].length, -9, 10).asDoubleStream().toArray();
          double[] sigmas = new double[rows.length];
          double[] b = new double[rows.length];
          Map<String, Double> readings = new HashMap<>();
          for (int r = 0; r < rows.length; r++) {
            Arrays.setAll(rows[r], j -> random.nextBoolean() ? 0 : random.nextInt(-3, 4));
            sigmas[r] = random.nextInt(6) == 0 ? 0 : Math.pow(10, random.nextInt(-20, 1));
            b[r] = Vectors.dot(rows[r], x) + sigmas[r] * random.nextGaussian();
            readings.put("s" + (r + 1), b[r]);
          }
          List<String> owners =
              IntStream.range(0, rows.length).mapToObj(r -> "a" + r % agents).toList();
          Tracker tracker =
              Trackers.siteEach(Trackers.of(Model.of(rows, sigmas, owners)).build()).build();

          double[] expected = new ExactSolver(rows, sigmas).solution(b);

          assertThat(observe(new Simulation(Trackers.ownRows(tracker)), 0, readings))
              .hasSize(agents)
              .allSatisfy(
                  it -> {
                    assertThat(it.warnings()).isEmpty();
                    assertThat(ReferenceSolver.values(it.values()))
                        .containsExactly(expected, within(1e-8));
                  });
        });
  }

  @Test
  void aSensorOfAnotherSiteIsNamedByItsPlace() {
    Model model = Trackers.model(2, 1, new double[][] {{1}, {1}, {1}});
    Simulation simulation =
        new Simulation(Trackers.ownRows(Trackers.siteEach(Trackers.of(model).build()).build()));

    List<AgentEstimate> estimates = observe(simulation, 0, Trackers.readings(null, 2.0, 4.0));

    assertThat(estimates)
        .map(AgentEstimate::missing)
        .containsExactly(List.of("s0"), List.of("a0#1"));
    assertThat(estimates)
        .allMatch(it -> it.status() == Status.PARTIAL && it.values().get("x0") == 3);
  }

  /** The place counts constant rows too, in the order of the names in force at that step. */
  @Test
  void aPlaceFollowsTheOwnersNamesAndNotTheirLinesAlsoAfterAChange() {
    List<Tracker> before = ownedBy("m10", "m2", "datum");
    Simulation simulation = new Simulation(before);
    simulation.apply(Instant.ofEpochSecond(1), ownedBy("m10", "m2", "datum", "m1").get(0));

    assertThat(observe(simulation, 0, Map.of("m10", 1.0, "other", 1.0)))
        .map(AgentEstimate::missing)
        .containsExactly(List.of("m2"), List.of("a0#2"));
    assertThat(observe(simulation, 1, Map.of("m1", 1.0, "other", 1.0)))
        .map(AgentEstimate::missing)
        .containsExactly(List.of("m2", "m10"), List.of("a0#3", "a0#4"));
  }

  /** The files of two sites. The first has these rows, of which "datum" is constant. */
  private static List<Tracker> ownedBy(String... names) {
    List<Sensor> sensors = new ArrayList<>(List.of(new Sensor("other", "a1", 1, Map.of("x", 1.0))));
    for (String name : names) {
      Sensor row = new Sensor(name, "a0", 1, Map.of("x", 1.0));
      sensors.add(name.equals("datum") ? row.withConstant(1) : row);
    }
    Tracker whole = Trackers.of(new Model(List.of("x"), sensors)).build();
    return Trackers.ownRows(Trackers.siteEach(whole).build());
  }

  @Test
  void exactRowsThatContradictGiveEveryAgentAWarning() {
    Model model = Trackers.model(2, 0, new double[][] {{1, 0}, {0, 1}, {1, 0}});
    Simulation simulation =
        new Simulation(Trackers.ownRows(Trackers.siteEach(Trackers.of(model).build()).build()));

    List<AgentEstimate> estimates = observe(simulation, 0, Trackers.readings(1.0, 5.0, 3.0));

    assertThat(estimates.get(1).values()).isEqualTo(Map.of("x0", 2.0, "x1", 5.0));
    assertThat(estimates.get(1).warnings()).singleElement().asString().contains("'a0#1', 'a0#2'");
  }

  /** With eight agents a wave takes 3,750 numbers of a factor, and the first has over 12,000. */
  @Test
  void largeFactorsTravelInSeveralWaves() {
    SplittableRandom random = new SplittableRandom(1);
    List<Sensor> sensors =
        new ArrayList<>(Trackers.model(1, 1, Trackers.gaussian(random, 12, 400)).sensors());
    for (int agent = 1; agent < 8; agent++) {
      sensors.add(new Sensor("t" + agent, "a" + agent, 1, Map.of("x" + agent, 1.0)));
    }
    Model model = new Model(IntStream.range(0, 400).mapToObj(j -> "x" + j).toList(), sensors);
    Tracker tracker =
        Trackers.siteEach(Trackers.of(model).graph(Shape.RING).bandwidth(100).build()).build();
    Map<String, Double> readings = Trackers.readings(random, model, 0);

    List<AgentEstimate> estimates = observe(new Simulation(Trackers.ownRows(tracker)), 0, readings);

    assertThat(new ReferenceSolver(model, readings).error(estimates.get(4).values()))
        .isLessThan(1e-12);
  }

  @Test
  void sitesMustAllHoldTheWholeModelOrNone() {
    Tracker whole =
        Trackers.siteEach(Trackers.of(Trackers.model(2, 1, new double[][] {{1}, {1}})).build())
            .build();

    assertThatThrownBy(() -> new Simulation(List.of(whole, Trackers.ownRows(whole).get(1))))
        .hasMessage(
            "tracker 2 has other settings: law (calibrated on own rows here, calibrated in tracker"
                + " 1)");
  }

  private static void assertSameDiagnosis(AgentEstimate found, AgentEstimate expected) {
    assertThat(found.status()).isEqualTo(expected.status());
    assertThat(found.missing()).hasSameSizeAs(expected.missing());
    assertThat(found.diagnostics().uncheckable()).isEqualTo(expected.diagnostics().uncheckable());
    assertClose(found.diagnostics().suspects(), expected.diagnostics().suspects());
    assertClose(found.diagnostics().standardErrors(), expected.diagnostics().standardErrors());
  }

  private static void assertClose(Map<String, Double> found, Map<String, Double> expected) {
    assertThat(found.keySet()).isEqualTo(expected.keySet());
    found.forEach(
        (name, value) -> assertThat(value).isCloseTo(expected.get(name), withinPercentage(1e-5)));
  }

  private static List<AgentEstimate> observe(
      Simulation simulation, int step, Map<String, Double> readings) {
    return simulation.observe(Instant.ofEpochSecond(step), readings).estimates();
  }
}
