package io.lstrack.core.internal.input.config;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.lstrack.core.BadInputException;
import io.lstrack.core.FileOptions;
import io.lstrack.core.Model;
import io.lstrack.core.ModelColumns;
import io.lstrack.core.ModelColumns.Role;
import io.lstrack.core.Sensor;
import io.lstrack.core.Tracker;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class ModelColumnsTest {
  private static final String EVERY_ROLE =
      "{sensor: tag, agent: owner, sigma: sd, min: lo, max: hi, constant: fixed, offset: bias,"
          + " ignore: [notes]}";
  private static final Model MODEL =
      new Model(
          List.of("x", "y"),
          List.of(
              new Sensor("s", "a", 0.5, -1, 9, Map.of("x", 1.0, "y", 2.0)).withOffset(1.5),
              new Sensor("sum", "b", 0, Map.of("x", 1.0, "y", -1.0)).withConstant(0)));

  @TempDir Path dir;

  @Test
  void everyRoleCanGoToAnyColumnInEitherForm() throws IOException {
    String wide =
        "Tag,owner,SD,lo,hi,fixed,bias,notes,x,y|s,a,0.5,-1,9,NA,1.5,new,1,2|sum,b,0,,,0,,,1,-1";
    String inLongForm =
        "tag,owner,sd,lo,hi,fixed,bias,notes,unknown,coefficient|s,a,0.5,-1,9,,1.5,new,x,1"
            + "|sum,b,0,,,0,,,x,1|s,,,,,,,old,y,2|sum,b,0,,,,,,y,-1";

    assertThat(load(wide, EVERY_ROLE)).isEqualTo(MODEL);
    assertThat(load(inLongForm, EVERY_ROLE)).isEqualTo(MODEL);
  }

  @Test
  void javaStatesTheSameWithoutATracker() throws IOException {
    Path file =
        write("sensor,agent,sd,min,max,c,o,id,x,y|s,a,0.5,-1,9,,1.5,A1,1,2|sum,b,0,,,0,,,1,-1");
    ModelColumns columns =
        ModelColumns.DEFAULTS
            .with(Role.SIGMA, "sd")
            .with(Role.CONSTANT, "c")
            .with(Role.OFFSET, "o")
            .withIgnored(List.of("id"));

    assertThat(Model.load(file, FileOptions.DEFAULTS, columns)).isEqualTo(MODEL);
  }

  @Test
  void groupsAreReadInEitherForm() throws IOException {
    String wide = "sensor,agent,device,x,y|re,a,pmu/V,1,2|f,a,pmu,1,0|t,b,NA,1,0|u,b,pmu2,0,1";
    String inLongForm =
        "sensor,agent,device,unknown,coefficient|re,a,pmu/V,x,1|f,a,pmu,x,1|t,b,,x,1|re,,,y,2"
            + "|u,b,pmu2,y,1";
    List<Sensor> expected =
        List.of(
            new Sensor("f", "a", 1, Map.of("x", 1.0)).withGroup("pmu"),
            new Sensor("re", "a", 1, Map.of("x", 1.0, "y", 2.0)).withGroup("pmu/V"),
            new Sensor("t", "b", 1, Map.of("x", 1.0)),
            new Sensor("u", "b", 1, Map.of("y", 1.0)).withGroup("pmu2"));

    assertThat(load(wide, "{group: device}").sensors()).isEqualTo(expected);
    assertThat(load(inLongForm, "{group: device}").sensors()).isEqualTo(expected);
  }

  @ParameterizedTest
  @ValueSource(strings = {"NA", "n/a", "#N/A", "NaN", "null", "-"})
  void whatStandsForAnEmptyCellMakesNoGroup(String cell) throws IOException {
    Model model = load("sensor,agent,g,x|s,a,_,1|t,a,_,1".replace("_", cell), "{group: g}");

    assertThat(model.sensors()).map(Sensor::group).containsExactly("", "");
  }

  @Test
  void javaRefusesAGroupThatSpansAgentsToo() {
    List<Sensor> sensors =
        List.of(
            new Sensor("s", "a", 1, Map.of("x", 1.0)).withGroup("pmu/V"),
            new Sensor("t", "b", 1, Map.of("x", 1.0)).withGroup("pmu"));

    assertThatThrownBy(() -> new Model(List.of("x"), sensors))
        .isInstanceOf(BadInputException.class)
        .hasMessageContaining("group 'pmu' spans two agents");
  }

  @ParameterizedTest
  @CsvSource(
      delimiterString = " => ",
      textBlock =
          """
          constant,offset,ignore => {} => constant,offset,ignore
          group,device,x => {} => group,device,x
          group,device,x => {group: device} => group,x
          sd,sigma,x => {sigma: sd} => sigma,x
          sd,SD,x => {sigma: sd} => SD,x
          sigma,min,x => {offset: sigma, ignore: min} => x
          coefficient,unknown,x => {offset: coefficient, ignore: [unknown]} => x
          note,note,x => {ignore: [note]} => x
          """)
  void theColumnsWithoutARoleAreTheUnknowns(String header, String key, String unknowns)
      throws IOException {
    Model model = load("sensor,agent," + header + "|s,a,1,1,1", key);

    assertThat(model.unknowns()).containsExactly(unknowns.split(",", -1));
  }

  @Test
  void constantsAndOffsetsShowTheDecimalMarkButIgnoredColumnsDoNot() throws IOException {
    Model model = load("sensor;agent;v;o;x|s;a;1.5;0,5;1,234", "{offset: o, ignore: [v]}");

    assertThat(model.sensors())
        .containsExactly(new Sensor("s", "a", 1, Map.of("x", 1.234)).withOffset(0.5));
  }

  @ParameterizedTest
  @CsvSource(
      delimiterString = " => ",
      quoteCharacter = '`',
      textBlock =
          """
          sensor,agent,std,x|s,a,1,1 => {sigma: sd} => model.csv, line 1: the header has no column 'sd', which model-columns names under 'sigma'; did you mean 'std'?
          sensor,agent,x|s,a,1 => {ignore: [notes]} => model.csv, line 1: the header has no column 'notes', which model-columns names under 'ignore'
          sensor,agent,x|s,a,1 => {sensor: tag} => model.csv, line 1: the header has no column 'tag'
          sensor,agent,x|s,a,1 => {ignore: [agent]} => model.csv, line 1: the header has no column 'agent'
          sensor,agent,c,c,x|s,a,1,1,1 => {offset: c} => model.csv, line 1: columns 3 and 4 both give 'c'
          sensor,agent,c,x|s,a,1,1 => {offset: c, ignore: [C]} => model.csv, line 1: model-columns names the column 'c' under both 'offset' and 'ignore'
          sensor,agent,c,x|s,a,1,1 => {constant: c} => tracker.yaml, line 2: model: every row of the model is constant
          sensor,agent,c,x|s,a,,1|t,a,yes,1 => {constant: c} => model.csv, line 3: column 'c': 'yes' is not a number
          sensor,agent,c,x|s,a,inf,1 => {offset: c} => model.csv, line 2: sensor 's': the offset Infinity is not within
          sensor,agent,c,o,x|s,a,1,1,1 => {constant: c, offset: o} => model.csv, line 2: sensor 's': a constant row takes no readings
          sensor,agent,c,unknown,coefficient|s,a,,x,1|s,a,0,y,1 => {constant: c} => model.csv, line 3: sensor 's' has another constant on line 2
          sensor,agent,o,unknown,coefficient|s,a,1,x,1|s,a,2,y,1 => {offset: o} => model.csv, line 3: sensor 's' has another offset on line 2
          sensor,agent,g,unknown,coefficient|s,a,p,x,1|s,a,q,y,1 => {group: g} => model.csv, line 3: sensor 's' has another group on line 2
          sensor,agent,g,x|s,a,p/V,1|t,b,p/V,1|u,a,,1 => {group: g} => model.csv, line 3: group 'p/V' spans two agents: sensor 's' belongs to 'a', and sensor 't' to 'b'
          sensor,agent,g,unknown,coefficient|s,a,p/V/re,x,1|s,,,y,1|t,b,p/I,x,1 => {group: g} => model.csv, line 4: group 'p' spans two agents
          sensor,agent,g,x|s,a,pmu/V,1|t,a,PMU/I,1 => {group: g} => model.csv, line 3: group 'PMU' is spelled 'pmu' above
          sensor,agent,g,x|s,a,a//b,1 => {group: g} => model.csv, line 2: sensor 's': group 'a//b' has an empty part
          sensor,agent,g,x|s,a,/a,1 => {group: g} => model.csv, line 2: sensor 's': group '/a' has an empty part
          sensor,agent,g,x|s,a,a/,1 => {group: g} => model.csv, line 2: sensor 's': group 'a/' has an empty part
          sensor,agent,g,x|s,a,a /b,1 => {group: g} => model.csv, line 2: sensor 's': group 'a /b' has a space at the edge
          sensor,agent,notes,x|s,a,new,1 => {} => model.csv, line 2: column 'notes': 'new' is not a number; if the column is not an unknown, name it in model-columns
          sensor,agent,x|s,a,1 => {ofset: x} => tracker.yaml, line 4: model-columns: unknown key 'ofset'; did you mean 'offset'?
          sensor,agent,x|s,a,1 => {offset: [x]} => tracker.yaml, line 4: model-columns.offset: expected a single value
          """)
  void namesTheFileTheLineAndTheCause(String text, String key, String message) {
    assertThatThrownBy(() -> load(text, key))
        .isInstanceOf(BadInputException.class)
        .hasMessageContaining(message);
  }

  private Model load(String text, String key) throws IOException {
    write(text);
    String yaml = "name: t\nmodel: model.csv\nperiod: 1s\nmodel-columns: " + key;
    return Tracker.load(Files.writeString(dir.resolve("tracker.yaml"), yaml)).model();
  }

  /** Writes a model whose lines are parted by bars. */
  private Path write(String text) throws IOException {
    return Files.writeString(dir.resolve("model.csv"), text.replace('|', '\n'));
  }
}
