package io.lstrack.cli.internal.batch;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.lstrack.cli.internal.Outcome;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Random;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Ten sensors read one unknown for 200 steps, with errors whose true standard deviation is 1. */
class MeanChiSquaredTest {
  private static final int SENSORS = 10;
  private static final int STEPS = 200;

  @TempDir Path folder;

  /** The sum of the readings' squared distances from their step's mean. */
  private double squares;

  @ParameterizedTest
  @CsvSource({
    "0.5, multiply the sigmas by about 2.",
    "1, That gives no reason to scale the sigmas.",
    "4, multiply the sigmas by about 0.25."
  })
  void theMeanIsThatOfTheScatterAndItsRootIsTheFactor(double sigma, String advice)
      throws IOException {
    String line = summary(sigma, "bad-data: flag", 0, 0);

    assertThat(meanIn(line))
        .isCloseTo(squares / (sigma * sigma * STEPS * (SENSORS - 1)), withinPercentage(0.5));
    assertThat(line).endsWith(advice);
    assertThat(folder.resolve("run.html")).content().contains(line);
  }

  @Test
  void removalHidesSomeOfTheExcessAndThatIsSaid() throws IOException {
    String line = summary(0.5, "bad-data: remove", 0, 0);

    assertThat(meanIn(line)).isBetween(1.2, 3.0);
    assertThat(line).contains("multiply the sigmas", "the true factor may be larger");
  }

  @Test
  void aBadSensorThatIsRemovedDoesNotCountAgainstTheSigmas() throws IOException {
    assertThat(summary(1, "bad-data: remove", 50, STEPS))
        .endsWith("That fits the sigmas, but only after removal in 200 of 200 steps.");
  }

  @Test
  void aFewWildStepsAreNotBlamedOnTheSigmas() throws IOException {
    assertThat(summary(1, "bad-data: flag", 1_000, 3))
        .contains("look for bad readings")
        .doesNotContain("multiply");
  }

  @ParameterizedTest
  @CsvSource({
    "3, 0.01, 0, too few degrees of freedom",
    "30, 0, 0, fit exactly",
    "30, 0.5, 20, Most steps doubt a constant"
  })
  void noFactorIsGivenWhereNoneFollows(int steps, double scatter, double leak, String advice)
      throws IOException {
    String model =
        "sensor,agent,sigma,fixed,in,out\ni1,a,1,,1,0\ni2,a,1,,1,0\no1,a,1,,0,1\no2,a,1,,0,1\n"
            + "node,a,0,0,1,-1\n";
    StringBuilder readings = new StringBuilder("step,i1,i2,o1,o2\n");
    for (int step = 0; step < steps; step++) {
      readings.append(step + "," + (9 + leak + scatter) + "," + (9 + leak) + ",9,9\n");
    }

    assertThat(meanLine(model, readings, "bad-data: remove\nmodel-columns: {constant: fixed}"))
        .contains(advice)
        .doesNotContain("multiply");
  }

  @Test
  void aFilterLowersTheMeanThoughTheSigmasAreRightSoNoFactorIsGiven() throws IOException {
    String line = summary(1, "bad-data: flag\nfilter: {type: moving-average, steps: 4}", 0, 0);

    assertThat(meanIn(line)).isCloseTo(0.25, withinPercentage(20));
    assertThat(line).contains("without the filter").doesNotContain("multiply");
  }

  /** The summary's line on the mean, if the first sensor has this error in so many steps. */
  private String summary(double sigma, String settings, double error, int badSteps)
      throws IOException {
    StringBuilder model = new StringBuilder("sensor,agent,sigma,x\n");
    for (int s = 0; s < SENSORS; s++) {
      model.append("s" + s + ",a" + s % 2 + "," + sigma + ",1\n");
    }
    StringBuilder readings = new StringBuilder("step,sensor,value\n");
    Random random = new Random(1);
    for (int step = 0; step < STEPS; step++) {
      double sum = 0;
      for (int s = 0; s < SENSORS; s++) {
        double value = random.nextGaussian() + (s == 0 && step < badSteps ? error : 0);
        readings.append(step + ",s" + s + "," + value + "\n");
        sum += value;
        squares += value * value;
      }
      squares -= sum * sum / SENSORS;
    }
    return meanLine(model, readings, settings);
  }

  private String meanLine(CharSequence model, CharSequence readings, String settings)
      throws IOException {
    Files.writeString(folder.resolve("model.csv"), model);
    String yaml = "name: t\nmodel: model.csv\nperiod: 1s\n" + settings;
    Outcome outcome =
        Outcome.of(
            "simulate",
            Files.writeString(folder.resolve("tracker.yaml"), yaml),
            Files.writeString(folder.resolve("readings.csv"), readings),
            "--report",
            folder.resolve("run.html"));
    return outcome.err().lines().filter(it -> it.startsWith("Mean")).findFirst().orElseThrow();
  }

  private static double meanIn(String line) {
    Matcher number = Pattern.compile("freedom: (\\S+)\\. ").matcher(line);
    assertThat(number.find()).as(line).isTrue();
    return Double.parseDouble(number.group(1));
  }
}
