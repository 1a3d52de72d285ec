package io.lstrack.producers;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import io.lstrack.core.BadInputException;
import io.lstrack.core.Model;
import io.lstrack.core.Sensor;
import java.util.List;
import java.util.Map;
import java.util.stream.DoubleStream;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;

class SyntheticSensorsTest {
  private static final long START = 17_000_000_000L;
  private static final Model MODEL =
      new Model(
          List.of("x", "y"),
          List.of(
              new Sensor("s1", "a", 0.5, Map.of("x", 2.0, "y", -3.0)),
              new Sensor("s2", "a", 2, Map.of("y", 1.0))));

  private final SyntheticSensors.Builder settings = SyntheticSensors.builder(MODEL, 1);

  @Test
  void withoutNoiseAReadingIsItsRowTimesTheTruth() {
    SyntheticSensors sensors = settings.drift(1, 50).sine(2, 20).steps(1, 7).noise(0).build();

    for (long step = START; step < START + 100; step++) {
      Map<String, Double> truth = sensors.truth(step);
      assertThat(sensors.readings(step))
          .containsEntry("s1", 2 * truth.get("x") - 3 * truth.get("y"))
          .containsEntry("s2", truth.get("y"));
    }
  }

  @Test
  void theTruthMeetsExactRowsWhichGiveNoReadingsAndOffsetsAreAdded() {
    Model model =
        new Model(
            List.of("x", "y", "z"),
            List.of(
                new Sensor("s", "a", 1, Map.of("x", 1.0)).withOffset(100),
                new Sensor("sum", "a", 0, Map.of("x", 1.0, "y", 1.0, "z", 1.0)).withConstant(6),
                new Sensor("again", "a", 0, Map.of("x", 2.0, "y", 2.0, "z", 2.0)).withConstant(12),
                new Sensor("gap", "a", 0, Map.of("x", 1e3, "y", -1e3)).withConstant(0)));
    SyntheticSensors sensors = SyntheticSensors.builder(model, 1).sine(2, 20).noise(0).build();

    for (long step = 0; step < 20; step++) {
      Map<String, Double> truth = sensors.truth(step);
      assertThat(truth.get("x") + truth.get("y") + truth.get("z")).isCloseTo(6, within(1e-11));
      assertThat(truth.get("x")).isCloseTo(truth.get("y"), within(1e-11));
      assertThat(sensors.readings(step)).isEqualTo(Map.of("s", truth.get("x") + 100));
    }
    assertThat(sensors.truth(0)).isNotEqualTo(sensors.truth(1));
  }

  @Test
  void aPriorPullsTheTruthByItsWeightAndContradictingRowsMeetHalfway() {
    Model model =
        new Model(
            MODEL.unknowns(),
            List.of(
                MODEL.sensors().get(0),
                new Sensor("prior", "a", 3, Map.of("x", 1.0)).withConstant(50),
                new Sensor("low", "a", 0, Map.of("y", 1.0)).withConstant(1),
                new Sensor("high", "a", 0, Map.of("y", 1.0)).withConstant(2)));
    double free = settings.build().truth(0).get("x");

    Map<String, Double> truth = SyntheticSensors.builder(model, 1).build().truth(0);

    assertThat(truth.get("x")).isCloseTo((9 * free + 50) / 10, within(1e-10));
    assertThat(truth.get("y")).isCloseTo(1.5, within(1e-10));
  }

  @Test
  void theSeedAndTheStepDecideEverything() {
    SyntheticSensors used = settings.build();
    used.readings(9);

    assertThat(used.readings(5)).isEqualTo(settings.build().readings(5));
    assertThat(used.readings(5))
        .isNotEqualTo(SyntheticSensors.builder(MODEL, 2).build().readings(5));
  }

  @Test
  void noiseIsIndependentWithEachSensorsSigma() {
    SyntheticSensors noisy = settings.build();
    Map<String, Double> exact = settings.noise(0).build().readings(0);
    int count = 40_000;
    double sum = 0;
    double squares = 0;
    double acrossSensors = 0;
    double acrossSteps = 0;
    double before = 0;
    for (long step = START; step < START + count; step++) {
      double first = (noisy.readings(step).get("s1") - exact.get("s1")) / 0.5;
      double second = (noisy.readings(step).get("s2") - exact.get("s2")) / 2;
      sum += first;
      squares += first * first;
      acrossSensors += first * second;
      acrossSteps += first * before;
      before = first;
    }

    // Four standard errors each.
    assertThat(sum / count).isCloseTo(0, within(0.02));
    assertThat(squares / count).isCloseTo(1, within(0.028));
    assertThat(acrossSensors / count).isCloseTo(0, within(0.02));
    assertThat(acrossSteps / count).isCloseTo(0, within(0.02));
  }

  @Test
  void dropOutsAreNullsAtTheGivenRate() {
    SyntheticSensors sensors = settings.dropOuts(0.1).build();

    assertThat(
            LongStream.range(0, 10_000).filter(s -> sensors.readings(s).get("s1") == null).count())
        .isBetween(880L, 1_120L);
  }

  @Test
  void aSineHasItsAmplitudeAndPeriod() {
    double[] x = path(settings.sine(2, 400).build(), 401);
    var range = DoubleStream.of(x).summaryStatistics();

    assertThat(range.getMax() - range.getMin()).isCloseTo(4, within(1e-3));
    assertThat(x[400]).isEqualTo(x[0]);
  }

  @Test
  void stepsJumpWhereDriftGlides() {
    double[] jumping = path(settings.steps(1, 100).build(), 1_000);
    double[] gliding = path(settings.steps(0, 1).drift(1, 100).build(), 1_000);

    for (int i = 1; i < 1_000; i++) {
      assertThat(jumping[i] != jumping[i - 1]).isEqualTo(i % 100 == 0);
      assertThat(Math.abs(gliding[i] - gliding[i - 1])).isStrictlyBetween(0.0, 0.1);
    }
  }

  @Test
  void aFaultShiftsOneSensorFromItsStepOn() {
    SyntheticSensors good = settings.build();
    SyntheticSensors bad = settings.fault("s2", 10, 8).build();

    assertThat(bad.readings(9)).isEqualTo(good.readings(9));
    assertThat(bad.readings(10).get("s1")).isEqualTo(good.readings(10).get("s1"));
    assertThat(bad.readings(10).get("s2") - good.readings(10).get("s2"))
        .isCloseTo(16, within(1e-12));
    assertThatThrownBy(() -> settings.fault("s9", 0, 1)).isInstanceOf(BadInputException.class);
  }

  private static double[] path(SyntheticSensors sensors, int steps) {
    return LongStream.range(START, START + steps)
        .mapToDouble(s -> sensors.truth(s).get("x"))
        .toArray();
  }
}
