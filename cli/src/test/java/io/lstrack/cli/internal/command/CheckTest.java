package io.lstrack.cli.internal.command;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.lstrack.cli.internal.Main;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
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
  void gainsThatBlowUpAreCalledUnstable() throws IOException {
    assertThat(json(DIFFERENCES, CLASSIC.formatted(2)).at("/classic/stable")).hasToString("false");
    assertThat(check(folder.resolve("tracker.yaml"))).contains("NO: a trial");
  }

  @Test
  void saysWhatEachSiteDeterminesAloneAndWhatTheOthersLoseWithoutIt() throws IOException {
    String model = "sensor,agent,x,y\ns1,a,1,0\ns2,b,0,1\ns3,b,1,1\ns4,c,2,0\n";
    String sites = "graph: path\nsites: {east: [a], mid: [b], west: [c]}\n";

    assertThat(json(model, sites).at("/sites/0"))
        .hasToString(
            """
            {"site":"east","alone":[{"agents":["a"],"sensors":1,"rank":1,"undetermined":["y"]}],\
            "without":[{"agents":["b","c"],"sensors":3,"rank":2,"undetermined":[]}]}\
            """);
    assertThat(check(write(model, sites)))
        .containsIgnoringWhitespaces(
            """
            Site mid
              alone       2 sensors, rank 2 (full)
              the others  in 2 parts that cannot reach each other
                          a: 1 sensor, rank 1; undetermined: y
                          c: 1 sensor, rank 1; undetermined: y
            """);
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
