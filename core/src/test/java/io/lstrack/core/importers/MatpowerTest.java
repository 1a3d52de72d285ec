package io.lstrack.core.importers;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import io.lstrack.core.BadInputException;
import io.lstrack.core.Sensor;
import io.lstrack.core.Tracker;
import io.lstrack.core.check.Findings;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class MatpowerTest {
  /**
   * The lines have 1000, 400 and 200 MW per radian. Row 3 is out of service, and bus 40 isolated.
   */
  private static final String CASE =
      """
      function mpc = triangle
      mpc.baseMVA = 100;
      mpc.bus = [
        10 1 0 0 0 0 1 1 0 230;
        20 3 0 0 0 0 2 1 0 230;
        30 1 0 0 0 0 3 1 0 230;
        40 4 0 0 0 0 3 1 0 230;
      ];
      mpc.branch = [
        10 20 0.01 0.1 0 0 0 0 0    0 1;
        20 30 0.01 0.2 0 0 0 0 1.25 0 1;
        10 30 0.01 0.3 0 0 0 0 0    0 0;
        30 10 0.01 0.5 0 0 0 0 0    0 1;
        30 40 0.01 0.5 0 0 0 0 0    0 1;
      ];
      """;

  @TempDir Path dir;

  @Test
  void metersReadMegawattsFromAnglesAgainstTheReferenceBus() throws IOException {
    Tracker tracker = init(CASE);

    assertThat(tracker.model().unknowns()).containsExactly("angle10", "angle30");
    assertThat(tracker.model().sensors()).hasSize(6);
    assertPerRadian(tracker, "flow1", 1000, 0);
    assertPerRadian(tracker, "flow2", 0, -400);
    assertPerRadian(tracker, "flow4", -200, 200);
    assertPerRadian(tracker, "injection10", 1200, -200);
    assertPerRadian(tracker, "injection20", -1000, -400);
    assertPerRadian(tracker, "injection30", -200, 600);
  }

  @Test
  void areasAreAgentsAndTieLinesLinkThem() throws IOException {
    Tracker tracker = init(CASE.replace("30 10 0.01", "30 20 0.01"));

    assertThat(tracker.graph().agents()).containsExactly("area1", "area2", "area3");
    assertThat(tracker.graph().neighbours(0)).containsExactly(1);
    assertThat(tracker.graph().neighbours(1)).containsExactly(0, 2);
    assertThat(Imports.sensor(tracker, "flow4").agent()).isEqualTo("area3");
  }

  @Test
  void aPhaseShiftIsAnUnknownWithItsOwnSensor() throws IOException {
    Tracker tracker = init(CASE.replace("1.25 0 1", "1.25 -3 1"));

    assertThat(tracker.model().unknowns()).containsExactly("angle10", "angle30", "shift2");
    assertPerRadian(tracker, "flow2", 0, -400, -400);
    assertPerRadian(tracker, "injection30", -200, 600, 400);
    assertThat(Imports.row(tracker, "shifter2")).containsExactly(0, 0, 1);
  }

  @Test
  void eachIslandHasAReferenceAndTheAgentsStayConnected() throws IOException {
    Tracker tracker =
        init(
            CASE.replace("40 4", "40 1")
                .replace("20 30 0.01", "20 10 0.01")
                .replace("30 10 0.01", "30 40 0.01"));

    assertThat(tracker.model().unknowns()).containsExactly("angle10", "angle40");
    assertThat(tracker.graph().neighbours(2)).containsExactly(0);
  }

  @Test
  void aChainInOneAreaIsCutIntoConnectedParts() throws IOException {
    StringBuilder text = new StringBuilder("mpc.baseMVA = 100;\nmpc.bus = [");
    IntStream.rangeClosed(1, 100).forEach(bus -> text.append(bus + " 1 0 0 0 0 1;"));
    text.append("];\nmpc.branch = [");
    IntStream.range(1, 100).forEach(b -> text.append(b + " " + (b + 1) + " 0 1 0 0 0 0 0 0 1\n"));
    Tracker tracker = init(text + "];", new Importer().agents(2));

    assertThat(tracker.model().unknowns()).hasSize(99);
    assertPerRadian(tracker, "flow1", Arrays.copyOf(new double[] {-100}, 99));
    assertThat(Imports.sensor(tracker, "injection50").agent()).isEqualTo("part1");
    assertThat(Imports.sensor(tracker, "injection51").agent()).isEqualTo("part2");
  }

  @Test
  void everyPartOfARandomTreeIsConnected() {
    Random random = new Random(1);
    for (int parts = 1; parts <= 40; parts++) {
      int[] parent =
          IntStream.range(0, 40).map(node -> random.nextInt(Math.max(node, 1))).toArray();
      Network tree = new Network(40);
      IntStream.range(1, 40).forEach(node -> tree.link(node, parent[node]));
      int[] partOf = tree.split(parts);

      // Cutting k − 1 links leaves a tree in k pieces.
      assertThat(IntStream.of(partOf).distinct()).hasSize(parts);
      assertThat(IntStream.range(1, 40).filter(n -> partOf[n] != partOf[parent[n]]))
          .hasSize(parts - 1);
    }
  }

  @Test
  void readsMatlabAsPeopleWriteIt() throws IOException {
    String text =
        CASE.replace("10 20 0.01 0.1", "10, 20, ... from, to\n 1/3, 1e-1,")
                .replace("230;", "230 % kV; see [1]")
                .replace("mpc.branch = [", "%{\nmpc.bus = [];\n%}\nmpc.gen = [1 2]; mpc.branch=[")
                .replace("\n", "\r\n")
            + "mpc.bus(:, [PD, QD]) = mpc.bus(:, [PD, QD]) / 1e3;";

    assertThat(init(text).model().sensors())
        .map(Sensor::coefficients)
        .isEqualTo(init(CASE).model().sensors().stream().map(Sensor::coefficients).toList());
  }

  /** In the case as it stands, the three lines have 1000, 400 and 200 MW per radian. */
  @ParameterizedTest
  @CsvSource(
      delimiterString = " => ",
      quoteCharacter = '`',
      textBlock =
          """
          mpc.baseMVA = 50/3 * 3; => 500 200 100
          mpc.branch(mpc.branch(:, 1) == 20, 11) = 0; => 1000 200
          mpc.branch(mpc.branch(:, BR_X) <= 0.2 & mpc.branch(:, F_BUS) ~= 10, BR_STATUS) = 0; => 1000 200
          k = find(mpc.branch(:, 4) > 0.4); mpc.branch(k, 4) = 0.25; => 1000 400 400
          mpc.branch(2, :) = []; => 1000 200
          mpc.branch(end-2:end-1, [4 11]) = [1 1; 2 1]; => 1000 400 100 50
          mpc.branch = [mpc.branch; 10 20 0 -2^2 + 5 0 0 0 0 0 0 1]; => 1000 400 200 100
          z = (mpc.bus(1, BASE_KV) * 1e3)^2 / (mpc.baseMVA * 264.5e6); mpc.branch(:, [BR_R BR_X]) = mpc.branch(:, [BR_R BR_X]) / z; => 2000 800 400
          [a, b, ~, x] = idx_brch; mpc.branch(1, x) = sqrt(4); => 50 400 200
          if fixed, mpc.branch(:, RATE_A) = rand(5, 1); end, disp('mpc = 1; % or so') => 1000 400 200
          return; mpc.baseMVA = 1; => 1000 400 200
          """)
  void runsTheStatementsThatItUnderstands(String code, String perRadian) throws IOException {
    Tracker tracker = init(CASE + code);

    assertThat(tracker.model().sensors())
        .filteredOn(it -> it.name().startsWith("flow"))
        .map(it -> Math.abs(it.coefficients().values().iterator().next()) * 180 / Math.PI)
        .map(mw -> Long.toString(Math.round(mw)))
        .containsExactlyInAnyOrder(perRadian.split(" "));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "mpc = apply_changes(1, mpc, [1 1 3 2 11 1 0]);",
        "[mpc, ok] = runpf(mpc);",
        "mpc.branch(pick(), 11) = 0;",
        "mpc.branch(1, column) = 0;",
        "mpc.branch(7) = 0;",
        "mpc.branch(1:2:5, 11) = 0;",
        "mpc.branch(:, 4) *= 2;",
        "mpc.('branch')(2, 11) = 0;",
        "mpc.branch(:, 3) = rand(5, 1); mpc.branch(:, 4) = mpc.branch(:, 3);",
        "for k = 1:2, mpc.branch(k, 11) = 0; end",
        "if open mpc.branch(2, 11) = 0; end",
        "x = 1; if half, x = 2; end; mpc.baseMVA = x;",
        "if done, return; end; mpc.baseMVA = 1;",
        "eval('mpc.baseMVA = 1');",
        "open_lines;"
      })
  void refusesOthersThatCouldChangeTheModel(String code) {
    assertThatThrownBy(() -> init(CASE + code))
        .isInstanceOf(BadInputException.class)
        .hasMessageContainingAll("line 16: cannot work out", "savecase");
  }

  @Test
  void anUnknownOutlivesItsLastMeter() throws IOException {
    StringBuilder text = new StringBuilder("mpc.baseMVA = 100;\nmpc.bus = [");
    IntStream.rangeClosed(1, 50).forEach(bus -> text.append(bus + " 1 0 0 0 0 1;"));
    text.append("];\nmpc.branch = [");
    IntStream.range(1, 50).forEach(b -> text.append(b + " " + (b + 1) + " 0 1 0 0 0 0 0 0 1;"));
    new Importer()
        .read(Files.writeString(dir.resolve("chain.m"), text + "];"))
        .write(dir, "chain", "1s");
    Path model = dir.resolve("model.csv");
    Files.writeString(
        model,
        Files.readString(model).replaceAll("(?m)^(flow49|injection49|injection50),.*\n", ""));

    assertThat(Findings.of(Tracker.load(dir.resolve("tracker.yaml"))).model().undetermined())
        .containsExactly("angle50");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          0.01 0.1 | 0.01 0 | line 10: the branch has no reactance
          0.01 0.1 | 0.01 1/0 | line 10: the reactance 'Infinity' is not a finite number
          20 30 0.01 | 20 31 0.01 | line 11: bus 31 is not in
          20 30 0.01 | 20 30 | line 11: cannot work out branch: the row has 10 values, but the first has 11
          30 1 0 | 10 1 0 | line 6: bus 10 appears twice
          = 100; | = base; | line 2: cannot work out baseMVA: 'base' is not known
          ]; | ]'; | line 3: cannot work out bus
          mpc.branch | mpc.line | mpc.branch is missing
          """)
  void namesTheLineAndTheCause(String good, String bad, String message) {
    assertThatThrownBy(() -> init(CASE.replace(good, bad)))
        .isInstanceOf(BadInputException.class)
        .hasMessageContainingAll("triangle.m", message);
  }

  private Tracker init(String text) throws IOException {
    return init(text, new Importer());
  }

  private Tracker init(String text, Importer importer) throws IOException {
    return Imports.from(dir.resolve("triangle.m"), text, importer);
  }

  private static void assertPerRadian(Tracker tracker, String sensor, double... expected) {
    assertThat(Arrays.stream(Imports.row(tracker, sensor)).map(mw -> mw * 180 / Math.PI).toArray())
        .containsExactly(expected, within(1e-9));
  }
}
