package io.lstrack.core;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import io.lstrack.core.internal.math.law.ClassicGains;
import io.lstrack.core.internal.math.law.ClassicNetwork;
import io.lstrack.core.testing.ReferenceSolver;
import io.lstrack.core.testing.Trackers;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ClassicLawTest {

  @Test
  void followsItsEquationsOnAnyScheduleWithGapsAndZeros() {
    for (int seed = 0; seed < 150; seed++) {
      SplittableRandom random = new SplittableRandom(seed);
      Model model = Trackers.randomModel(random, 1 + random.nextInt(6), 9);
      Tracker.Builder builder = Trackers.random(random, model);
      Shape portionGraph = List.of(Shape.COMPLETE, Shape.RING, Shape.PATH).get(seed % 3);
      List<Integer> schedule = schedule(random, builder.build().portions());
      Law.Classic law =
          new Law.Classic(0.01, 2.0, 1.0, 1 + random.nextInt(4), schedule, portionGraph);
      Tracker tracker = builder.law(law).build();
      Simulation simulation = new Simulation(tracker);
      PlainClassicLaw plain = new PlainClassicLaw(tracker, law);
      for (int step = 0; step < 12; step++) {
        Map<String, Double> readings = Trackers.readings(random, model, 0.15);
        if (step == 6) {
          readings.replaceAll((sensor, value) -> value == null ? null : (Double) 0.0);
        }
        double[][] expected = plain.step(readings);

        List<AgentEstimate> estimates = observe(simulation, step, readings);

        for (int i = 0; i < expected.length; i++) {
          assertThat(ReferenceSolver.values(estimates.get(i).values()))
              .as("seed %d, step %d", seed, step)
              .containsExactly(expected[i], within(1e-13));
          assertThat(estimates.get(i).status()).isEqualTo(AgentEstimate.Status.TRACKING);
        }
      }
    }
  }

  @Test
  void theGainsThatAreFoundReachTheFittedValues() {
    for (int seed = 0; seed < 60; seed++) {
      SplittableRandom random = new SplittableRandom(seed);
      Model model = Trackers.randomModel(random, 1 + random.nextInt(5), 6);
      Tracker.Builder builder = Trackers.random(random, model);
      Shape portionGraph = List.of(Shape.COMPLETE, Shape.RING, Shape.PATH).get(seed % 3);
      List<Integer> schedule = schedule(random, builder.build().portions());
      Law law = new Law.Classic(null, null, null, 500, schedule, portionGraph);
      Simulation simulation = new Simulation(builder.law(law).build());
      Map<String, Double> readings = Trackers.readings(random, model, 0);

      assertThat(settle(simulation, model, readings, 0)).as("seed %d", seed).isLessThan(1e-8);
    }
  }

  @Test
  void roundingDoesNotPileUpOverAMillionRounds() {
    SplittableRandom random = new SplittableRandom(1);
    Model model = Trackers.model(3, 1, Trackers.gaussian(random, 12, 6));
    Law.Classic law = Law.classic();
    Tracker tracker = Trackers.of(model).bandwidth(2).law(law).build();
    ClassicNetwork network = new ClassicNetwork(tracker, ClassicGains.resolve(tracker, law));
    Map<String, Double> readings = Trackers.readings(random, model, 0);
    double[] b = model.sensors().stream().mapToDouble(s -> readings.get(s.name())).toArray();

    for (int round = 0; round < 1_000_000; round++) {
      if (round % 10 == 0) {
        network.observe(b);
      }
      network.round();
    }

    double[] solution = new ReferenceSolver(model, readings).solution();
    assertThat(ReferenceSolver.relativeError(network.states().get(0).x(), solution))
        .isLessThan(1e-12);
  }

  @Test
  void convergesAgainAfterAHugeReading() {
    SplittableRandom random = new SplittableRandom(1);
    Model model = Trackers.model(3, 1, Trackers.gaussian(random, 9, 4));
    Law law = Law.classic().withRoundsPerStep(200);
    Simulation simulation = new Simulation(Trackers.of(model).bandwidth(2).law(law).build());
    Map<String, Double> readings = Trackers.readings(random, model, 0);
    Map<String, Double> spoilt = new HashMap<>(readings);
    spoilt.put("s4", 3.4e38);

    observe(simulation, 0, readings);
    observe(simulation, 1, spoilt);

    assertThat(settle(simulation, model, readings, 2)).isLessThan(1e-8);
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 5_000})
  void stopsAndNamesTheGainsWhenItDiverges(int roundsPerStep) {
    SplittableRandom random = new SplittableRandom(1);
    Model model = Trackers.model(3, 1, Trackers.gaussian(random, 9, 4));
    Law law = Law.classic().withGains(0.9, 3, 2).withRoundsPerStep(roundsPerStep);
    Simulation simulation = new Simulation(Trackers.of(model).law(law).build());
    Map<String, Double> readings = Trackers.readings(random, model, 0);
    List<AgentEstimate> published = new ArrayList<>();

    assertThatThrownBy(
            () ->
                IntStream.range(0, 50)
                    .forEach(s -> published.addAll(observe(simulation, s, readings))))
        .isInstanceOf(BadInputException.class)
        .hasMessageContainingAll("diverged", "step-size: 0.9, kp: 3.0, ki: 2.0");
    assertThat(published.stream().flatMap(e -> e.values().values().stream()))
        .allMatch(Double::isFinite);
  }

  /**
   * Repeats the readings until the worst agent's fitted values are right, and returns its error.
   */
  private static double settle(
      Simulation simulation, Model model, Map<String, Double> readings, int firstStep) {
    ReferenceSolver direct = new ReferenceSolver(model, readings);
    double error = 1;
    for (int step = firstStep; step < 20_000 && error >= 1e-8; step++) {
      error =
          observe(simulation, step, readings).stream()
              .mapToDouble(estimate -> direct.fittedError(estimate.values()))
              .max()
              .orElseThrow();
    }
    return error;
  }

  private static List<Integer> schedule(SplittableRandom random, int portions) {
    List<Integer> schedule = new ArrayList<>(IntStream.range(0, portions).boxed().toList());
    random.ints(random.nextInt(3), 0, portions).forEach(schedule::add);
    Collections.shuffle(schedule, new Random(random.nextLong()));
    return schedule;
  }

  private static List<AgentEstimate> observe(
      Simulation simulation, int step, Map<String, Double> readings) {
    return simulation.observe(Instant.ofEpochSecond(step), readings).estimates();
  }
}
