package io.lstrack.cli.internal.batch;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.lstrack.core.AgentEstimate;
import io.lstrack.core.AgentEstimate.Verdict;
import io.lstrack.core.BadData;
import io.lstrack.core.BadData.Action;
import io.lstrack.core.Model;
import io.lstrack.core.Sensor;
import io.lstrack.core.Simulation;
import io.lstrack.core.Tracker;
import io.lstrack.producers.SyntheticSensors;
import java.nio.file.Path;
import java.time.Instant;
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
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The test for bad data on the models of the reference cases, with generated noise. */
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

  /**
   * A step is quietly worse if something was removed without a warning, some unknown is over 10
   * standard errors off, and the estimate is further from the truth than with no removal.
   */
  @ParameterizedTest
  @EnumSource
  void atMostOneStepIn200IsQuietlyWorse(Fault fault) {
    int steps = 1_000;
    Tracker plain = Tracker.load(Path.of("../../shared/data", fault.folder, "tracker.yaml"));
    Tracker removing =
        plain.toBuilder().badData(BadData.of(Action.REMOVE)).standardErrors(true).build();
    SyntheticSensors healthy = SyntheticSensors.builder(plain.model(), 1).noise(1).build();
    List<Simulation> both = List.of(new Simulation(plain), new Simulation(removing));
    Random random = new Random(1);
    int worse = 0;
    int exact = 0;

    for (int step = 0; step < steps; step++) {
      Map<String, Double> readings = new HashMap<>(healthy.readings(step));
      Set<String> bad = fault.spoil(readings, plain.model(), random);
      Instant time = plain.timeline().timeOf(step);
      AgentEstimate without = both.get(0).observe(time, readings).estimates().get(0);
      AgentEstimate with = both.get(1).observe(time, readings).estimates().get(0);
      Map<String, Double> truth = healthy.truth(step);
      if (with.warnings().isEmpty() && !with.verdict().removed().isEmpty()) {
        boolean farOff =
            with.diagnostics().standardErrors().entrySet().stream()
                .anyMatch(it -> error(with, truth, it.getKey()) > 10 * it.getValue());
        worse += farOff && distance(with, truth) > distance(without, truth) ? 1 : 0;
        exact += bad.equals(Set.copyOf(with.verdict().removed())) ? 1 : 0;
      }
    }

    System.out.printf("%s: quietly worse %d, exact %d, of %d%n", fault, worse, exact, steps);
    assertThat(worse).isLessThanOrEqualTo(steps / 200);
    assertThat(exact).as("or else refusing everything would pass").isGreaterThan(steps / 4);
  }

  /** One bad sensor or group. */
  enum Fault {
    GRID_METER("grid"),
    WEATHER_STATION("weather"),
    PHASOR_TEN_PERCENT_HIGH("phasors"),
    PMU_FIVE_DEGREES_OFF("phasors");

    private final String folder;

    Fault(String folder) {
      this.folder = folder;
    }

    /** Returns the sensors whose readings it has changed. */
    Set<String> spoil(Map<String, Double> readings, Model model, Random random) {
      List<Sensor> all = model.sensors().stream().filter(it -> !it.isConstant()).toList();
      Sensor one = all.get(random.nextInt(all.size()));
      if (one.group().isEmpty()) {
        readings.merge(one.name(), (random.nextBoolean() ? 50 : -50) * one.sigma(), Double::sum);
        return Set.of(one.name());
      }
      boolean turned = this == PMU_FIVE_DEGREES_OFF;
      String group = turned ? one.group().split("/")[0] : one.group();
      Set<String> bad =
          all.stream()
              .filter(it -> (it.group() + "/").startsWith(group + "/"))
              .map(Sensor::name)
              .collect(Collectors.toSet());
      double cos = turned ? Math.cos(Math.toRadians(5)) : 1.1;
      double sin = turned ? Math.sin(Math.toRadians(5)) : 0;
      for (String real : bad.stream().filter(it -> it.endsWith(".re")).toList()) {
        String imaginary = real.replace(".re", ".im");
        double re = readings.get(real);
        double im = readings.get(imaginary);
        readings.put(real, cos * re - sin * im);
        readings.put(imaginary, sin * re + cos * im);
      }
      return bad;
    }
  }

  private static double error(AgentEstimate estimate, Map<String, Double> truth, String unknown) {
    return Math.abs(estimate.values().get(unknown) - truth.get(unknown));
  }

  private static double distance(AgentEstimate estimate, Map<String, Double> truth) {
    return truth.keySet().stream().mapToDouble(it -> Math.pow(error(estimate, truth, it), 2)).sum();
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
