package io.lstrack.cli.internal.batch;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.lstrack.core.AgentEstimate.Verdict;
import io.lstrack.core.BadData;
import io.lstrack.core.BadData.Action;
import io.lstrack.core.Sensor;
import io.lstrack.core.Simulation;
import io.lstrack.core.Tracker;
import io.lstrack.producers.SyntheticSensors;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * The test for bad data on the model of the reference case {@code weather}, with generated noise.
 */
@Tag("full")
class BadDataRatesTest {
  private final Tracker weather = Tracker.load(Path.of("../../shared/data/weather/tracker.yaml"));
  private final SyntheticSensors sensors =
      SyntheticSensors.builder(weather.model(), 1).noise(1).build();

  @ParameterizedTest
  @ValueSource(doubles = {0.001, 0.05})
  void falseAlarmsAreWithinSamplingErrorOfTheirStatedShare(double share) {
    int steps = 50_000;
    Simulation simulation = simulation(new BadData(Action.FLAG, share, 5));

    long alarms =
        IntStream.range(0, steps)
            .filter(step -> !verdict(simulation, step, sensors.readings(step)).consistent())
            .count();

    System.out.printf("false alarms at %s: %d of %d%n", share, alarms, steps);
    assertThat((double) alarms)
        .isCloseTo(share * steps, within(3 * Math.sqrt(steps * share * (1 - share))));
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 2, 3})
  void errorsOfFiftySigmasAreRemovedExactly(int errors) {
    int steps = 10_000;
    Simulation simulation = simulation(BadData.of(Action.REMOVE));
    Random random = new Random(errors);
    List<Sensor> all = new ArrayList<>(weather.model().sensors());
    int exact = 0;
    for (int step = 0; step < steps; step++) {
      Map<String, Double> readings = new HashMap<>(sensors.readings(step));
      Collections.shuffle(all, random);
      List<Sensor> bad = all.subList(0, errors);
      bad.forEach(
          it ->
              readings.merge(
                  it.name(), (random.nextBoolean() ? 50 : -50) * it.sigma(), Double::sum));
      Set<String> removed = Set.copyOf(verdict(simulation, step, readings).removed());
      exact += removed.equals(bad.stream().map(Sensor::name).collect(Collectors.toSet())) ? 1 : 0;
    }

    System.out.printf("%d errors: removed exactly in %d of %d%n", errors, exact, steps);
    assertThat(exact).isGreaterThanOrEqualTo(steps * 99 / 100);
  }

  private Simulation simulation(BadData test) {
    return new Simulation(weather.toBuilder().badData(test).build());
  }

  private Verdict verdict(Simulation simulation, int step, Map<String, Double> readings) {
    return simulation
        .observe(weather.timeline().timeOf(step), readings)
        .estimates()
        .get(0)
        .verdict();
  }
}
