package io.lstrack.core.internal.input.config;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.lstrack.core.BadData;
import io.lstrack.core.BadInputException;
import io.lstrack.core.FileOptions.EpochUnit;
import io.lstrack.core.Filter;
import io.lstrack.core.KafkaSettings;
import io.lstrack.core.Law;
import io.lstrack.core.Shape;
import io.lstrack.core.SourceTopic;
import io.lstrack.core.Tracker;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class TrackerFileTest {
  private static final String REQUIRED = "name: t|model: model.csv|period: 1s|";

  @TempDir Path dir;

  @BeforeEach
  void writeModel() throws IOException {
    Files.writeString(dir.resolve("model.csv"), "sensor,agent,x,y\ns1,a,1,0\ns2,b,0,1\ns3,c,1,1");
  }

  @Test
  void threeKeysAreEnough() throws IOException {
    Tracker tracker = load(REQUIRED);

    assertThat(tracker.law()).isEqualTo(new Law.Calibrated(1e-9));
    assertThat(tracker.filter()).isEqualTo(new Filter.None());
    assertThat(tracker.bandwidth()).isEqualTo(2);
    assertThat(tracker.grace()).hasSeconds(2);
    assertThat(tracker.hold()).isZero();
    assertThat(tracker.kafka()).isEqualTo(KafkaSettings.DEFAULTS);
  }

  @Test
  void readsPatienceAndClusters() throws IOException {
    Tracker tracker =
        load(
            REQUIRED
                + "sites: {north: [a, b], south: [c]}|patience: 15s|clusters:"
                + "|  south: {bootstrap.servers: '${NO_SUCH_VARIABLE:-south:9093}', a.b: c}");

    assertThat(tracker.patience()).contains(Duration.ofSeconds(15));
    assertThat(tracker.clusters())
        .isEqualTo(Map.of("south", Map.of("bootstrap.servers", "south:9093", "a.b", "c")));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '#',
      textBlock =
          """
          hold: 1s|patience: 5s # patience: needs two or more sites
          sites: {n: [a, b], s: [c]}|patience: 10ms # patience: must be at least 1s
          sites: {n: [a, b], s: [c]}|clusters: {w: {bootstrap.servers: x}} # no site 'w'; there are n, s
          sites: {n: [a, b], s: [c]}|clusters: {s: {acks: all}} # s needs bootstrap.servers
          sites: {n: [a, b], s: [c]}|clusters: {s: {bootstrap.servers: x}} # as host:port
          sites: {n: [a, b], s: [c]}|clusters: {s: host} # clusters.s: expected keys with values
          """)
  void refusesLinksThatCannotWork(String settings, String cause) {
    assertThatThrownBy(() -> load(REQUIRED + settings))
        .hasMessageContainingAll("tracker.yaml", cause);
  }

  @Test
  void readsEveryKeyOfTheCalibratedLaw() throws IOException {
    Tracker tracker =
        load(
            """
            Name: grid
            model: .\\model.csv
            period: 30 Hz
            origin: 2026-01-01 01:00+01:00
            graph: Path
            bandwidth: 1
            law: calibrated
            accuracy: 1e-6
            filter: {type: butterworth, cutoff: 2Hz, order: 4}
            grace: 250ms
            hold: 5m
            standard-errors: yes
            suspect-threshold: 3,5
            bad-data: {action: flag, false-alarms: 0.01, constants: believe}
            sites: {north: [a, b], south: [c]}
            """);

    assertThat(tracker.timeline()).hasToString("100/3 ms from 2026-01-01T00:00:00Z");
    assertThat(tracker.graph().diameter()).isEqualTo(2);
    assertThat(tracker.portions()).isEqualTo(2);
    assertThat(tracker.law()).isEqualTo(new Law.Calibrated(1e-6));
    assertThat(tracker.filter()).isEqualTo(new Filter.Butterworth(2, 4));
    assertThat(tracker.grace()).hasMillis(250);
    assertThat(tracker.hold()).hasMinutes(5);
    assertThat(tracker.standardErrors()).isTrue();
    assertThat(tracker.suspectThreshold()).isEqualTo(3.5);
    assertThat(tracker.badData())
        .contains(new BadData(BadData.Action.FLAG, 0.01, 5, BadData.Constants.BELIEVE));
    assertThat(tracker.site("north").agents()).containsExactly("a", "b");
  }

  @Test
  void readsSources() throws IOException {
    Tracker tracker =
        load(
            REQUIRED
                + "epoch-unit: s|sources:|- {topic: a, time: record, values: /fields}|- {topic: b,"
                + " time: /t, sensor: key, value: /v, quality: /q, good: [Good, 192], epoch-unit:"
                + " us}");

    assertThat(tracker.epochUnit()).contains(EpochUnit.S);
    assertThat(tracker.sources())
        .containsExactly(
            SourceTopic.ofValues("a", "record", "/fields"),
            SourceTopic.ofOneValue("b", "/t", "key", "/v")
                .withQuality("/q", List.of("Good", "192"))
                .withEpochUnit(EpochUnit.US));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = ';',
      quoteCharacter = '`',
      textBlock =
          """
          Unnamed: 0,sensor,agent,x|0,A,a,1; ; x; 0
          "","sensor","agent","x"|"1","A","a",1; ; x; 0
          ,agent,x|A,a,1; ; x; 0
          sensor,agent,sd,x|A,a,2,1; ; sd x; 1
          X,sensor,agent,x|1,A,a,1; ; X x; 1
          ,X,sensor,agent,x|1,1,A,a,1; ; X x; 1
          level_0,sensor,agent,x|0,A,a,1; ; level_0 x; 1
          sensor,agent,sd,x|A,a,2,1; unknowns: [sd, x]; sd x; 0
          """)
  void aLabelOfRowsIsNoUnknownAndADoubtfulColumnGetsAWarning(
      String model, String key, String unknowns, int warnings) throws IOException {
    Files.writeString(dir.resolve("model.csv"), model.replace('|', '\n'));
    Path yaml =
        Files.writeString(
            dir.resolve("tracker.yaml"), REQUIRED.replace('|', '\n') + Objects.toString(key, ""));
    List<String> said = new ArrayList<>();

    assertThat(Tracker.load(yaml, said::add).model().unknowns())
        .containsExactly(unknowns.split(" "));
    assertThat(said).hasSize(warnings).allMatch(it -> it.contains("model-columns"));
  }

  @Test
  void readsEveryKeyOfTheClassicLaw() throws IOException {
    Tracker tracker =
        load(
            REQUIRED
                + "law: classic|step-size: 0.05|kp: 3|ki: 1.5|rounds-per-step: 4|bandwidth: 1"
                + "|schedule: [1, 0, 1]|portion-graph: ring");

    assertThat(tracker.law())
        .isEqualTo(new Law.Classic(0.05, 3.0, 1.5, 4, List.of(1, 0, 1), Shape.RING));
  }

  @Test
  void readsTheOtherFilters() throws IOException {
    assertThat(load(REQUIRED + "filter: {type: exponential, time-constant: 5s}").filter())
        .isEqualTo(new Filter.Exponential(Duration.ofSeconds(5)));
    assertThat(load(REQUIRED + "filter: {type: moving-average, steps: 8}").filter())
        .isEqualTo(new Filter.MovingAverage(8));
    assertThat(load(REQUIRED + "filter: none").filter()).isEqualTo(new Filter.None());
  }

  @Test
  void namesThatLookLikeOtherThingsStayText() throws IOException {
    Files.writeString(dir.resolve("m.csv"), "sensor,agent,x\n1,007,1\n2,1e3,1\n3,no,1\n4,null,1");
    Tracker tracker =
        load("name: 010|model: m.csv|period: 1s|graph: [[007, 1e3], [1e3, no], [no, null]]");

    assertThat(tracker.name()).isEqualTo("010");
    assertThat(tracker.graph().agents()).containsExactlyInAnyOrder("007", "1e3", "no", "null");
  }

  @Test
  void expandsVariablesInTheKafkaSection() throws IOException {
    Tracker tracker =
        load(
            REQUIRED
                + """
                kafka:
                  partitions: ${COUNT}
                  replication: ${UNSET:-2}
                  retention: 1d
                  format: json
                  properties:
                    alone: ${SECRET}
                    within: user="${UNSET:-me}" password="${SECRET}";
                    provider: ${file:/run/secrets:key}
                    escaped: $${SECRET}
                    empty: ""
                """);

    assertThat(tracker.kafka())
        .isEqualTo(
            new KafkaSettings(
                6,
                2,
                Duration.ofDays(1),
                KafkaSettings.Format.JSON,
                Map.of(
                    "alone", "hunter2$1\\",
                    "within", "user=\"me\" password=\"hunter2$1\\\";",
                    "provider", "${file:/run/secrets:key}",
                    "escaped", "${SECRET}",
                    "empty", "")));
  }

  @ParameterizedTest
  @CsvSource(
      delimiterString = " => ",
      quoteCharacter = '`',
      textBlock =
          """
          bandwith: 1 => line 4: unknown key 'bandwith'; did you mean 'bandwidth'?
          grace: 1s|Grace: 2s => line 5: the key 'grace' appears twice, first on line 4
          grace: 5 => line 4: grace: '5' is not a duration
          grace: 1ms => line 4: grace: must be at least 10ms
          hold: => line 4: hold: the value is missing
          bandwidth: 1.5 => line 4: bandwidth: '1.5' is not a whole number
          bandwidth: [1] => line 4: bandwidth: expected a single value
          origin: 03/04/2021 => line 4: origin: '03/04/2021' is ambiguous
          law: fast => line 4: law: 'fast' is not one of calibrated, classic
          kp: 1 => line 4: kp: needs 'law: classic', but the law is calibrated
          law: classic|accuracy: 0.1 => line 5: accuracy: needs 'law: calibrated'
          law: classic|standard-errors: true => line 5: standard-errors: needs the calibrated law
          law: classic|bad-data: remove => line 5: bad-data: needs 'law: calibrated'
          bad-data: drop => line 4: bad-data: 'drop' is not one of flag, remove
          bad-data:|  false-alarms: 5 => line 5: bad-data.false-alarms: must be above 0
          bad-data:|  constants: trust => line 5: bad-data.constants: 'trust' is not one of doubt, believe, remove
          bad-data:|  most: 0 => line 5: bad-data.most: must be at least 1
          sources:|- {topic: a, time: /t} => line 5: sources: state either values, or sensor and value
          sources:|- {topic: a, time: /t, values: /v, sensor: /s} => line 5: sources: state either values, or sensor and value; beside values, sensor must hold {field}
          sources:|- {topic: a, time: /t, value: /v, sensor: '{/s}.{field}'} => line 5: sources: a sensor that holds {field} needs values
          sources:|- {topic: a, time: /t, values: /v, sensor: '{tag}.{field}'} => line 5: sources: the braces in sensor must hold a path, key or field
          sources:|- {topic: a, time: ts, values: /v} => line 5: sources: time must be a path that starts with a slash, such as /ts
          sources:|- {topic: a, time: /t, values: /v, quality: /q} => line 5: sources: state both quality and good
          sources:|- {topic: t.estimates, time: /t, values: /v} => line 5: sources: t.estimates is one of the tracker's own
          sites: {n: [a, b], s: [c]}|sources:|- {topic: a, time: /t, values: /v} => line 6: sources: a needs a site, one of n, s
          law: classic|ki: -1 => line 5: ki: must be positive
          law: classic|bandwidth: 1|schedule: [1, 2] => line 6: schedule: there is no portion 2
          law: classic|bandwidth: 1|schedule: [0] => line 6: schedule: portion 1 is never sent
          graph:|- [a, b]|- [b, d] => line 6: graph: unknown agent 'd'
          graph:|- [a, b]|- [c, c] => line 6: graph: agent 'c' is linked to itself
          graph:|- [a, b, c] => line 5: graph: a link has two agents, not 3
          graph:|- [a, b] => line 4: graph: it is disconnected
          graph: [a, b] => line 4: graph: expected a list
          graph: &g [*g] => line 4: graph: expected a single value
          sites:|  n: [a, b]|  s: [c, d] => line 6: sites: unknown agent 'd'
          sites:|  n: [a, b]|  s/e: [c] => line 6: sites: 's/e' cannot be part of a topic's name
          sites: {n: [a, b]} => line 4: sites: no site hosts agent 'c'
          unknowns:|- x|- x => line 6: unknowns: 'x' appears twice
          filter:|  type: butterworth|  cutoff: 0.5Hz => line 6: filter.cutoff: must be below half
          filter:|  type: exponential|  steps: 3 => line 6: filter: unknown key 'steps'
          filter: {type: exponential} => line 4: filter: the key 'time-constant' is missing
          kafka:|  partitions: 0 => line 5: kafka.partitions: must be at least 1
          kafka:|  properties:|    a.b: ${UNSET} => line 6: kafka.properties.a.b: the environment variable UNSET is not set
          graph: [[a, b]|hold: 1s => line 5: not valid YAML
          sites:|\tn: [a] => line 5: not valid YAML: indent with spaces, not tabs
          ---|name: u => line 4: not valid YAML
          """)
  void namesTheFileTheLineAndTheCause(String settings, String message) {
    assertThatThrownBy(() -> load(REQUIRED + settings))
        .isInstanceOf(BadInputException.class)
        .hasMessageStartingWith(dir.resolve("tracker.yaml") + ", " + message);
  }

  @Test
  void namesWhatIsMissing() {
    assertThatThrownBy(() -> load("")).hasMessageEndingWith("the file is empty");
    assertThatThrownBy(() -> load("name: t")).hasMessageEndingWith("the key 'period' is missing");
    assertThatThrownBy(() -> load("name: t|period: 1s|model: m.csv"))
        .hasMessageContaining("line 3: model: there is no file");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "properties: {password: a,hunter2}",
        "properties: {password: *hunter2}",
        "properties: {password: !hunter2 a}",
        "properties: {password: !hunter2!a b}",
        "properties: {password: \"hunter2}",
        "properties: {password: [hunter2]}",
        "properties: {password: hunter2, password: hunter2}",
        "properties: {password: 'hunter2${UNSET}'}",
        "properties: password=hunter2",
        "password=hunter2: a",
        "partitions: ${SECRET}",
        "format: hunter2"
      })
  void noErrorShowsASecret(String line) {
    assertThatThrownBy(() -> load(REQUIRED + "kafka:|  " + line))
        .isInstanceOf(BadInputException.class)
        .hasMessageContaining("line 5")
        .hasMessageNotContaining("hunter2")
        .hasNoCause();
  }

  /** Loads settings whose lines may be parted by bars. */
  private Tracker load(String yaml) throws IOException {
    return TrackerFile.read(
        Files.writeString(dir.resolve("tracker.yaml"), yaml.replace('|', '\n')),
        Map.of("COUNT", "6", "SECRET", "hunter2$1\\"),
        warning -> {});
  }
}
