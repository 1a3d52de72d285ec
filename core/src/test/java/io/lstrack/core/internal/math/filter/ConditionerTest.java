package io.lstrack.core.internal.math.filter;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.lstrack.core.Filter;
import io.lstrack.core.Tracker;
import io.lstrack.core.testing.ReferenceFilter;
import io.lstrack.core.testing.Trackers;
import java.time.Duration;
import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** One step per second, so a frequency in Hz is also one in cycles per step. */
class ConditionerTest {
  private static final double[] FREQUENCIES = {0.005, 0.05, 0.1, 0.2, 0.45};
  private static final double GAP = Double.NaN;

  @Test
  void theExponentialHasTheResponseOfOnePole() {
    double pole = Math.exp(-1 / 5.0);
    for (double f : FREQUENCIES) {
      double expected =
          (1 - pole) / Math.sqrt(1 - 2 * pole * Math.cos(2 * Math.PI * f) + pole * pole);
      assertThat(gain(new Filter.Exponential(Duration.ofSeconds(5)), f))
          .isCloseTo(expected, within(1e-10));
    }
  }

  @Test
  void theMovingAverageHasTheDirichletResponse() {
    for (double f : FREQUENCIES) {
      double expected = Math.abs(Math.sin(8 * Math.PI * f) / (8 * Math.sin(Math.PI * f)));
      assertThat(gain(new Filter.MovingAverage(8), f)).isCloseTo(expected, within(1e-10));
    }
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 2, 3, 4, 7, 12})
  void theButterworthIsMaximallyFlatInWarpedFrequency(int order) {
    for (double f : FREQUENCIES) {
      double ratio = Math.tan(Math.PI * f) / Math.tan(Math.PI * 0.1);
      double expected = 1 / Math.sqrt(1 + Math.pow(ratio, 2 * order));
      assertThat(gain(new Filter.Butterworth(0.1, order), f)).isCloseTo(expected, within(1e-10));
    }
  }

  static Stream<Filter> filters() {
    return Stream.of(
        new Filter.Exponential(Duration.ofSeconds(5)),
        new Filter.MovingAverage(3),
        new Filter.Butterworth(0.1, 3));
  }

  @ParameterizedTest
  @MethodSource("filters")
  void startsAtTheFirstReading(Filter filter) {
    assertThat(run(filter, 0, 7, 7, 7, 7, 7))
        .containsExactly(new double[] {7, 7, 7, 7, 7}, within(1e-13));
  }

  @ParameterizedTest
  @MethodSource("filters")
  void aGapIsFilledWithTheReadingThatEndsItButStaysMissing(Filter filter) {
    double[] filled = run(filter, 0, 1, 5, 2, 2, 2);

    double[] gapped = run(filter, 0, GAP, 1, 5, GAP, GAP, 2);

    assertThat(Arrays.copyOf(gapped, 5)).containsExactly(GAP, filled[0], filled[1], GAP, GAP);
    assertThat(gapped[5]).isCloseTo(filled[4], within(1e-14));
  }

  @Test
  void everyFilterMatchesOneThatIsRunThroughEveryStepOfTime() {
    for (int seed = 0; seed < 300; seed++) {
      SplittableRandom random = new SplittableRandom(seed);
      Filter filter =
          switch (seed % 3) {
            case 0 -> new Filter.Exponential(Duration.ofSeconds(1 + random.nextInt(60)));
            case 1 -> new Filter.MovingAverage(1 + random.nextInt(40));
            default ->
                new Filter.Butterworth(random.nextDouble(0.01, 0.45), 1 + random.nextInt(12));
          };
      int hold = random.nextBoolean() ? 0 : random.nextInt(1 << random.nextInt(8));
      Conditioner conditioner = conditioner(filter, hold);
      ReferenceFilter reference = new ReferenceFilter(filter, hold);
      // Some steps do not run, and in some that run the sensor is silent.
      for (long step = -50; step < 600; step += 1 + random.nextInt(1 << random.nextInt(7))) {
        double[] reading = {random.nextInt(3) == 0 ? GAP : random.nextGaussian()};

        assertThat(conditioner.advance(step, reading)[0])
            .as("seed %d, step %d", seed, step)
            .isCloseTo(reference.at(step, reading[0]), within(1e-11));
      }
    }
  }

  /** Its poles are within 1e-4 of 1, where the powers of its matrix are hardest to get right. */
  @Test
  void aButterworthWithAVeryLowCutoffIsRightAfterALongGap() {
    Filter filter = new Filter.Butterworth(1e-5, 6);
    Conditioner conditioner = conditioner(filter, 0);
    ReferenceFilter reference = new ReferenceFilter(filter, 0);
    conditioner.advance(0, new double[] {0});
    reference.at(0, 0);

    assertThat(conditioner.advance(77_777, new double[] {1})[0])
        .isCloseTo(reference.at(77_777, 1), within(1e-6));
  }

  @ParameterizedTest
  @MethodSource("filters")
  void aGapOfAgesForgetsEvenAHugeReading(Filter filter) {
    Conditioner conditioner = conditioner(filter, 1_000_000_000);
    conditioner.advance(0, new double[] {1e90});

    assertThat(conditioner.advance(300_000_000_000_000L, new double[] {25})[0])
        .isCloseTo(25, within(1e-13));
  }

  @Test
  void aMovingAverageForgetsAHugeReadingEntirely() {
    assertThat(run(new Filter.MovingAverage(2), 0, 1, 3.4e38, 2, 4))
        .containsExactly(1, 1.7e38, 1.7e38, 3);
  }

  @Test
  void aReadingStandsInForAsLongAsItIsHeld() {
    assertThat(run(new Filter.None(), 2, GAP, 4, GAP, GAP, GAP, 6, GAP))
        .containsExactly(GAP, 4, 4, 4, GAP, 6, 6);
  }

  /** The responses to a cosine and a sine are the two parts of the complex one. */
  private static double gain(Filter filter, double frequency) {
    double[] phases =
        IntStream.range(0, 1_000).mapToDouble(k -> 2 * Math.PI * frequency * k).toArray();
    return Math.hypot(
        run(filter, 0, Arrays.stream(phases).map(Math::cos).toArray())[999],
        run(filter, 0, Arrays.stream(phases).map(Math::sin).toArray())[999]);
  }

  private static Conditioner conditioner(Filter filter, int holdSeconds) {
    Tracker tracker =
        Trackers.of(Trackers.model(1, 1, new double[] {1}))
            .filter(filter)
            .hold(Duration.ofSeconds(holdSeconds))
            .build();
    return new Conditioner(tracker, tracker.model().sensors());
  }

  private static double[] run(Filter filter, int holdSeconds, double... readings) {
    Conditioner conditioner = conditioner(filter, holdSeconds);
    double[] outputs = new double[readings.length];
    for (int step = 0; step < readings.length; step++) {
      outputs[step] = conditioner.advance(step, new double[] {readings[step]})[0];
    }
    return outputs;
  }
}
