package io.lstrack.core.internal.input.config;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.lstrack.core.BadInputException;
import io.lstrack.core.Model;
import io.lstrack.core.Sensor;
import io.lstrack.core.Tracker;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ModelFileTest {
  private static final String LONG = "sensor,agent,unknown,coefficient|s,a,x10,1|s,,x9,2";

  @TempDir Path dir;

  @Test
  void theWideFormKeepsTheOrderOfItsColumnsAndTheLongFormSorts() throws IOException {
    assertThat(load("sensor,agent,x10,x9|s,a,1,2", "").unknowns()).containsExactly("x10", "x9");
    assertThat(load(LONG, "").unknowns()).containsExactly("x9", "x10");
    assertThat(load(LONG, "").sensors())
        .containsExactly(new Sensor("s", "a", 1, Map.of("x10", 1.0, "x9", 2.0)));
  }

  @Test
  void theTrackerMayFixTheOrderOfTheUnknowns() throws IOException {
    String stated = "unknowns: [x10, y, x9]";

    assertThat(load(LONG, stated).unknowns()).containsExactly("x10", "y", "x9");
    assertThat(load("sensor,agent,X9,X10|s,a,2,1", stated)).isEqualTo(load(LONG, stated));
    assertThatThrownBy(() -> load(LONG, "unknowns: [x10, y9]"))
        .hasMessageContaining(
            "line 3: 'x9' is not among the tracker's unknowns; did you mean 'y9'");
  }

  @Test
  void aLongModelOfOneSiteNeedsTheUnknownsStated() throws IOException {
    String site =
        "law: classic\nstep-size: 0.1\nkp: 1\nki: 1\ngraph: path\nsites: {here: [a], there: [b]}\n";

    assertThatThrownBy(() -> load(LONG, site)).hasMessageContaining("unknowns: must be stated");
    assertThat(load(LONG, site + "unknowns: [x8, x9, x10]").unknowns()).hasSize(3);
  }

  @ParameterizedTest
  @CsvSource(
      delimiterString = " => ",
      quoteCharacter = '`',
      textBlock =
          """
          sensor,agent,x|s,a => line 2: the row has 2 cells, but the header has 3
          sensor,agent,sigma,x|s,a,-1,1 => line 2: sensor 's': sigma must be positive
          sensor,agent,sigma,x|s,a,NaN,1 => line 2: column 'sigma': 'NaN' is not a number
          sensor,agent,min,max,x|s,a,2,1,1 => line 2: sensor 's': min 2.0 is above max 1.0
          sensor,agent,x,y|s,a,,1 => line 2: column 'x': a number is missing
          sensor,agent,x|s,a,inf => line 2: column 'x': 'inf' is not finite
          sensor,agent,x|s,a,1|t,a,1|s,b,1 => line 4: sensor 's' appears twice, first on line 2
          sensor,agent,x|s,,1 => line 2: the agent has no name
          sensor,agent,x|s,north,1|t,North,1 => line 3: agent 'North' is spelled 'north' above
          sensor,agent,x,x|s,a,1,1 => line 1: unknown 'x' appears twice
          sensor,agent,sigma,Sigma,x|s,a,1,1,1 => line 1: columns 3 and 4 both give 'sigma'
          sensor,agnet,x|s,a,1 => line 1: the header has no column 'agent'
          sensor,agent,sigma|s,a,1 => line 1: the header names no unknown
          sensor,agent,x => line 1: there are no sensors below the header
          sensor,agent,unknown,value|s,a,x,1 => line 1: the header has no column 'coefficient'
          sensor,agent,unknown,coefficient,y|s,a,x,1,1 => line 1: unknown column 'y'
          sensor,agent,unknown,coefficient|s,a,x,1|s,b,y,1 => line 3: sensor 's' has another agent on line 2
          sensor,agent,unknown,coefficient|s,a,x,1|s,a,x,1 => line 3: sensor 's' has a second coefficient for 'x'
          """)
  void namesTheFileTheLineAndTheCause(String text, String message) {
    assertThatThrownBy(() -> load(text, ""))
        .isInstanceOf(BadInputException.class)
        .hasMessageStartingWith(dir.resolve("model.csv") + ", " + message);
  }

  @Test
  void anAmbiguousNumberNeedsItsKey() throws IOException {
    String text = "sensor;agent;x|s;a;1,234";

    assertThatThrownBy(() -> load(text, "")).hasMessageContaining("model-decimal-mark");
    assertThat(load(text, "model-decimal-mark: comma").sensors().get(0).coefficients())
        .containsEntry("x", 1.234);
    assertThat(load(text, "model-decimal-mark: point").sensors().get(0).coefficients())
        .containsEntry("x", 1234.0);
  }

  @ParameterizedTest
  @CsvSource({"windows-1251, Москва", "GBK, 北京", "GBK, Orléans"})
  void anotherCodePageNeedsItsKey(String encoding, String name) throws IOException {
    byte[] bytes = ("sensor,agent,x\n" + name + ",a,1").getBytes(encoding);

    assertThatThrownBy(() -> load(bytes, "")).hasMessageContainingAll("line 2", "model-encoding");
    assertThat(load(bytes, "model-encoding: " + encoding).sensors().get(0).name()).isEqualTo(name);
  }

  @Test
  void refusesAMixtureOfEncodingsWhicheverComesFirst() {
    String utf8 = new String("é".getBytes(UTF_8), ISO_8859_1);
    for (String rows : new String[] {"é,a,1\n" + utf8 + "2,a,1", utf8 + ",a,1\né2,a,1"}) {
      assertThatThrownBy(() -> load(("sensor,agent,x\n" + rows).getBytes(ISO_8859_1), ""))
          .hasMessageContaining("line 3: the encoding is mixed");
    }
  }

  @Test
  void stopsAtTheLineThatExceedsALimit() {
    assertThatThrownBy(() -> load("sensor,agent" + times(15_001, i -> ",x" + i) + "|bad", ""))
        .hasMessageEndingWith("line 1: there are too many unknowns: the limit is 15000");
    assertThatThrownBy(
            () -> load("sensor,agent,x" + times(50_001, i -> "|s" + i + ",a,1") + "|bad", ""))
        .hasMessageEndingWith("line 50002: there are too many sensors: the limit is 50000");
    assertThatThrownBy(
            () ->
                load("sensor,agent,x" + times(1_025, i -> "|s" + i + ",a" + i + ",1") + "|bad", ""))
        .hasMessageEndingWith("line 1026: there are too many agents: the limit is 1024");
  }

  private static String times(int count, IntFunction<String> part) {
    return IntStream.range(0, count).mapToObj(part).collect(joining());
  }

  /** Loads a model whose lines are parted by bars. */
  private Model load(String text, String settings) throws IOException {
    return load(text.replace('|', '\n').getBytes(UTF_8), settings);
  }

  private Model load(byte[] bytes, String settings) throws IOException {
    Files.write(dir.resolve("model.csv"), bytes);
    String yaml = "name: t\nmodel: model.csv\nperiod: 1s\n" + settings;
    return Tracker.load(Files.writeString(dir.resolve("tracker.yaml"), yaml)).model();
  }
}
