package io.lstrack.cli.internal.command;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.lstrack.cli.internal.Outcome;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ScalingAdviceTest {
  /** Its columns have the lengths 2 and 5,000, and one has a name that YAML must quote. */
  private static final String MODEL =
      "sensor,agent,level,it's: #1\ns1,a,1,3000\ns2,b,1,-4000\ns3,a,1,0\ns4,b,1,0\n";

  @TempDir Path folder;

  @Test
  void whatCheckPrintsCanBePastedAndGivesTheEstimatesOfAuto() throws IOException {
    String advice = Outcome.of("check", tracker("")).out();
    String lines = advice.substring(advice.lastIndexOf("step-size: "));

    Outcome pasted = simulate(lines);

    assertThat(advice).contains("With 'scales: auto' the classic law was at least 3 times as fast");
    assertThat(lines).contains("scales: {level: 0.5, 'it''s: #1': 2.0E-4}");
    assertThat(Outcome.of("check", tracker("scales: auto")).out()).endsWith(lines);
    assertThat(pasted.lines()).isEqualTo(simulate("scales: auto").lines());
    int level = List.of(pasted.lines().get(0).split(",")).indexOf("level");
    assertThat(Double.parseDouble(pasted.lines().get(1).split(",", -1)[level]))
        .isCloseTo(10, within(1e-9));
  }

  @Test
  void simulateAdvisesTheKeyUntilItIsSet() throws IOException {
    assertThat(simulate("").err()).contains("With 'scales: auto' the");
    assertThat(simulate("step-size: 1e-9").err()).contains("'scales: auto' and no stated gains");
    assertThat(simulate("scales: auto").err()).doesNotContain("scales");
  }

  @Test
  void theJsonHasTheScalesAndTheTrialIsOfTheScaledLaw() throws IOException {
    JsonNode plain = classic("");
    JsonNode scaled = classic("scales: " + plain.at("/scalingAdvice/scales"));

    assertThat(plain.get("scales")).isEmpty();
    assertThat(plain.get("stable").isNull()).isTrue();
    assertThat(scaled.at("/scales/level").asDouble()).isEqualTo(0.5);
    assertThat(scaled.get("stable").asBoolean()).isTrue();
    assertThat(scaled.get("scalingAdvice").isNull()).isTrue();
  }

  @ParameterizedTest
  @CsvSource(
      delimiterString = " => ",
      quoteCharacter = '`',
      textBlock =
          """
          scales: 3 => line 6: scales: expected auto, or sizes by unknown
          scales:|  level: 0 => line 7: scales: the scale of 'level' must be positive
          scales:|  level: big => line 7: scales.level: 'big' is not a number
          scales:|  levl: 1 => line 7: scales: 'levl' is not among the unknowns
          scales: {"it's: #1": 1e306} => line 6: scales: the scale of 'it's: #1' is too large
          """)
  void aFaultyKeyIsRefusedWithItsLine(String key, String message) throws IOException {
    assertThat(Outcome.of("check", tracker(key.replace('|', '\n'))).failure(2)).contains(message);
  }

  private JsonNode classic(String settings) throws IOException {
    String json = Outcome.of("check", tracker(settings), "--json").lines().get(0);
    return new ObjectMapper().readTree(json).get("classic");
  }

  private Outcome simulate(String settings) throws IOException {
    Path readings = Files.writeString(folder.resolve("r.csv"), "step,s1,s2,s3,s4\n0,13,6,10,10\n");
    return Outcome.of("simulate", tracker(settings), readings);
  }

  private Path tracker(String settings) throws IOException {
    Files.writeString(folder.resolve("model.csv"), MODEL);
    return Files.writeString(
        folder.resolve("tracker.yaml"),
        "name: t\nmodel: model.csv\nperiod: 1s\nlaw: classic\nrounds-per-step: 500\n" + settings);
  }
}
