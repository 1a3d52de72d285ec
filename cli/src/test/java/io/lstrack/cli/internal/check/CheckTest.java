package io.lstrack.cli.internal.check;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.lstrack.cli.internal.Main;
import io.lstrack.core.AgentEstimate;
import io.lstrack.core.Law;
import io.lstrack.core.Model;
import io.lstrack.core.Sensor;
import io.lstrack.core.Simulation;
import io.lstrack.core.Timeline;
import io.lstrack.core.Tracker;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import org.ejml.dense.row.SingularOps_DDRM;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class CheckTest {
  private static final String DIFFERENCES =
      "sensor,agent,x,y,z\ns1,a,1,-1,0\ns2,a,-1,1,0\ns3,b,0,1,-1\ns4,b,0,-1,1\n";
  private static final String CLASSIC = "law: classic\nstep-size: %s\nkp: 1\nki: 0.5\n";

  @TempDir Path folder;

  @Test
  void fourSensorsOfDifferencesLeaveTheCommonLevelFree() throws IOException {
    JsonNode model = json(DIFFERENCES, "").get("model");

    assertThat(model.get("rank").asInt()).isEqualTo(2);
    assertThat(model.get("freeDirections")).hasToString("[{\"x\":1.0,\"y\":1.0,\"z\":1.0}]");
    assertThat(model.get("undetermined")).hasToString("[\"x\",\"y\",\"z\"]");
    assertThat(model.get("standardErrors")).isEmpty();
    assertThat(check(write(DIFFERENCES, "")))
        .contains("2, which leaves 1 free direction", "x +1, y +1, z +1");
  }

  @Test
  void namesCriticalSensorsAndGivesStandardErrorsOfWhatIsDetermined() throws IOException {
    JsonNode model =
        json(
                """
                sensor,agent,sigma,x,y,u,v
                s1,a,0.2,1,0,0,0
                s2,a,0.2,1,0,0,0
                alone,b,0.3,0,2,0,0
                t1,b,1,0,0,1,1000
                t2,b,1,0,0,1,1000
                """,
                "")
            .get("model");

    assertThat(model.get("criticalSensors")).hasToString("[\"alone\"]");
    assertThat(model.get("undetermined")).hasToString("[\"u\",\"v\"]");
    assertThat(model.get("freeDirections")).hasToString("[{\"u\":1.0,\"v\":-0.001}]");
    assertThat(model.at("/standardErrors/x").asDouble())
        .isCloseTo(0.2 / Math.sqrt(2), within(1e-14));
    assertThat(model.at("/standardErrors/y").asDouble()).isCloseTo(0.15, within(1e-14));
  }

  @Test
  void aModelOfZerosHasNoCondition() throws IOException {
    JsonNode model = json("sensor,agent,x\ns1,a,0\n", "").get("model");

    assertThat(model.get("rank").asInt()).isZero();
    assertThat(model.get("condition").isNull()).isTrue();
  }

  @ParameterizedTest
  @CsvSource({"8, 3, 8", "5, 9, 9", "30, 30, 30", "400, 220, 3", "210, 230, 4"})
  void theConditionIsThatOfASingularValueDecomposition(int sensors, int unknowns, int perRow) {
    Random random = new Random(sensors);
    DMatrixRMaj a = new DMatrixRMaj(sensors, unknowns);
    List<Sensor> rows = new ArrayList<>();
    for (int r = 0; r < sensors; r++) {
      Map<String, Double> row = new HashMap<>();
      for (int k = 0; k < perRow; k++) {
        int j = k == 0 ? r % unknowns : random.nextInt(unknowns);
        a.set(r, j, random.nextGaussian() * Math.pow(10, j % 4));
        row.put("x" + j, a.get(r, j));
      }
      rows.add(new Sensor("s" + r, "a", 1, row));
    }
    double[] lengths = CommonOps_DDRM.sumCols(CommonOps_DDRM.elementMult(a, a, null), null).data;
    CommonOps_DDRM.divideCols(
        a, Arrays.stream(lengths).map(s -> s == 0 ? 1 : Math.sqrt(s)).toArray());
    double[] singular =
        Arrays.stream(SingularOps_DDRM.singularValues(a)).filter(s -> s > 1e-12).sorted().toArray();
    Model model = new Model(IntStream.range(0, unknowns).mapToObj(j -> "x" + j).toList(), rows);

    Observability found =
        Findings.of(Tracker.builder("t", model, Timeline.hertz(1)).build()).model();

    assertThat(found.rank()).isEqualTo(singular.length);
    assertThat(found.condition())
        .isCloseTo(singular[singular.length - 1] / singular[0], withinPercentage(1));
    assertThat(found.freeDirections()).hasSize(Math.min(20, unknowns - singular.length));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "ring | 2 | []",
        "path | 4 | [\"b\",\"c\",\"d\"]",
        "star | 2 | [\"a\"]",
        "[[a, b], [b, c], [c, a], [c, d], [d, e], [e, c]] | 2 | [\"c\"]"
      })
  void namesTheAgentsWhoseLossSplitsTheGraph(String graph, int diameter, String cuts)
      throws IOException {
    JsonNode found =
        json("sensor,agent,x\n1,a,1\n2,b,1\n3,c,1\n4,d,1\n5,e,1\n", "graph: " + graph).get("graph");

    assertThat(found.get("diameter").asInt()).isEqualTo(diameter);
    assertThat(found.get("cutAgents")).hasToString(cuts);
  }

  @Test
  void stableGainsSettleInAboutTheRoundsThatTheAgentsNeed() throws IOException {
    String model = "sensor,agent,x\ns1,a,1\ns2,b,1\n";
    Tracker tracker = Tracker.load(write(model, CLASSIC.formatted(0.05)));
    Simulation simulation = new Simulation(tracker);
    long lastUnsettled = 0;
    for (long round = 1; round < 2_000; round++) {
      for (AgentEstimate estimate :
          simulation
              .observe(Instant.ofEpochSecond(round), Map.of("s1", 0.0, "s2", 2.0))
              .estimates()) {
        lastUnsettled = Math.abs(estimate.values().get("x") - 1) > 1e-4 ? round : lastUnsettled;
      }
    }

    Stability found = Findings.of(tracker).classic();

    assertThat(found.stable()).isTrue();
    // The trial has readings of its own, which shifts the start of the decay.
    assertThat(found.settlingRounds()).isCloseTo(lastUnsettled, withinPercentage(30));
  }

  @Test
  void gainsThatBlowUpAreCalledUnstable() throws IOException {
    assertThat(json(DIFFERENCES, CLASSIC.formatted(2)).at("/classic/stable")).hasToString("false");
    assertThat(check(folder.resolve("tracker.yaml"))).contains("NO: a trial");
  }

  @Test
  void aTrialThatNeitherSettlesNorBlowsUpClaimsNothing() throws IOException {
    Tracker slow =
        Tracker.load(write(DIFFERENCES, "")).toBuilder()
            .law(Law.classic().withGains(1e-9, 1, 1))
            .build();

    Stability found = Findings.of(slow).classic();

    assertThat(found.stable()).isNull();
    assertThat(found.settlingRounds()).isNull();
    assertThat(found.trialError()).isGreaterThan(0.9);
  }

  @Test
  void saysWhatASitesOwnRowsCannotTell() throws IOException {
    String sites = "graph: path\nsites: {north: [a, b], south: [c]}\n" + CLASSIC.formatted(0.1);

    JsonNode found = json(DIFFERENCES, sites);

    assertThat(found.get("sitesWithoutRows")).hasToString("[\"south\"]");
    assertThat(found.at("/classic/stable").isNull()).isTrue();
    assertThat(check(folder.resolve("tracker.yaml")))
        .contains("lacks the rows of these sites: south", "cannot tell without the other sites");
  }

  /** The ranks are those of the cases' descriptions, and the conditions are numpy's. */
  @Tag("full")
  @ParameterizedTest
  @CsvSource({"backbone, 42, 8.0175", "longley, 7, 43275", "grid-large, 1353, 1876.5"})
  void agreesWithNumpyOnRealModels(String name, int rank, double condition) throws IOException {
    Path tracker = Path.of("../../shared/data", name, "tracker.yaml");

    JsonNode model = new ObjectMapper().readTree(check(tracker, "--json")).get("model");

    assertThat(model.get("rank").asInt()).isEqualTo(rank);
    assertThat(model.get("condition").asDouble()).isCloseTo(condition, withinPercentage(1));
  }

  private JsonNode json(String model, String settings) throws IOException {
    return new ObjectMapper().readTree(check(write(model, settings), "--json"));
  }

  private Path write(String model, String settings) throws IOException {
    Files.writeString(folder.resolve("model.csv"), model);
    return Files.writeString(
        folder.resolve("tracker.yaml"), "name: t\nmodel: model.csv\nperiod: 1s\n" + settings);
  }

  private static String check(Path tracker, String... flags) {
    StringWriter out = new StringWriter();
    StringWriter err = new StringWriter();
    List<String> args = new ArrayList<>(List.of("check", tracker.toString()));
    args.addAll(List.of(flags));
    int status = Main.run(new PrintWriter(out), new PrintWriter(err), args.toArray(String[]::new));
    assertThat(status).as(err.toString()).isZero();
    return out.toString();
  }
}
