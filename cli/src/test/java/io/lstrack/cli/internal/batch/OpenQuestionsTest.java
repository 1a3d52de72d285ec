package io.lstrack.cli.internal.batch;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.lstrack.cli.internal.Outcome;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** What the CSV and the summary say of undetermined unknowns, held sensors and rows in doubt. */
class OpenQuestionsTest {
  private static final String DISTRICT =
      """
      sensor,agent,sigma,fixed,in,a,b,leak,billed
      IN,p,1,,1,0,0,0,0
      A,p,1,,0,1,0,0,0
      B,p,1,,0,0,1,0,0
      node,p,0,0,1,-1,-1,-1,0
      defBilled,p,0,0,0,1,1,0,-1
      """;
  private static final String B_FAILS = "step,IN,A,B\n0,100,90,10\n1,100,90,\n";
  private static final String TWO_SITES =
      "bad-data: remove\ngraph: [[crew, agency]]\nsites: {field: [crew], office: [agency]}";

  @TempDir Path folder;

  @Test
  void aLostMeterLeavesThreeUnknownsOpenAndWithoutStandardErrors() throws IOException {
    Path tracker = tracker("t", DISTRICT, "standard-errors: true");

    Outcome outcome = simulate(tracker, B_FAILS);

    assertThat(outcome.lines().get(0))
        .endsWith(",warnings,undetermined,held,doubted,in.se,a.se,b.se,leak.se,billed.se");
    Map<String, String> whole = row(outcome, 0);
    assertThat(whole).containsEntry("undetermined", "");
    assertNumbers(whole, Map.of("leak", 0.0, "leak.se", Math.sqrt(3), "billed.se", Math.sqrt(2)));
    Map<String, String> lacking = row(outcome, 1);
    assertThat(lacking)
        .containsAllEntriesOf(
            Map.of("undetermined", "b|leak|billed", "b.se", "", "leak.se", "", "billed.se", ""));
    assertNumbers(lacking, Map.of("in", 100.0, "a", 90.0, "in.se", 1.0, "a.se", 1.0));
    assertThat(outcome.err())
        .contains("mean nothing: 'b' in 1 step, 'billed' in 1 step, 'leak' in 1 step.")
        .doesNotContain("The direct solve");
  }

  @Test
  void withoutDiagnosticsTheColumnsAreOnlyTheUnknowns() throws IOException {
    Path tracker = tracker("t", DISTRICT, "standard-errors: true");

    List<String> lines = Outcome.of("simulate", tracker, readings(B_FAILS)).lines();

    assertThat(lines.get(0)).isEqualTo("time,agent,status,in,a,b,leak,billed");
    assertThat(lines).allMatch(line -> line.split(",", -1).length == 8);
  }

  @Test
  void aHeldMeterIsNamedAndLeavesNothingOpen() throws IOException {
    Outcome outcome = simulate(tracker("t", DISTRICT, "hold: 5s"), B_FAILS);

    assertThat(outcome.lines().get(0)).endsWith(",undetermined,held,doubted");
    assertThat(row(outcome, 0)).containsEntry("held", "");
    assertThat(row(outcome, 1)).containsEntry("held", "B").containsEntry("undetermined", "");
    assertThat(outcome.err()).doesNotContain("Undetermined");
  }

  @Test
  void stationsThatAreNotTiedToTheDatumAreNamedThoughTheStepIsComplete() throws IOException {
    String model =
        """
        sensor,agent,sigma,fixed,A,B,C,D
        ab,c1,0.002,,-1,1,0,0
        ab2,c2,0.002,,-1,1,0,0
        cd,c2,0.002,,0,0,-1,1
        datum,c1,0,100,1,0,0,0
        """;
    Path tracker = tracker("t", model, "bad-data: remove\nstandard-errors: true");

    Outcome outcome = simulate(tracker, "step,ab,ab2,cd\n0,1.001,1.002,1.2\n");

    for (int agent = 0; agent < 2; agent++) {
      assertThat(row(outcome, agent))
          .containsAllEntriesOf(
              Map.of("status", "complete", "undetermined", "C|D", "C.se", "", "D.se", ""));
      assertNumbers(
          row(outcome, agent), Map.of("A", 100.0, "B", 101.0015, "B.se", 0.002 / Math.sqrt(2)));
    }
    assertThat(outcome.err()).contains("mean nothing: 'C' in 1 step, 'D' in 1 step.");
  }

  /** The loop misses by 0.003, which its three legs share. */
  @Test
  void aSiteMayHoldNothingButTheDatum() throws IOException {
    String header = "sensor,agent,sigma,fixed,A,B,C\n";
    String legs = "ab,crew,0.002,,-1,1,0\nbc,crew,0.002,,0,-1,1\nca,crew,0.002,,1,0,-1\n";
    Path field = tracker("field", header + legs, TWO_SITES);
    Path office = tracker("office", header + "datum,agency,0,100,1,0,0\n", TWO_SITES);
    String loop = "step,ab,bc,ca\n0,1.001,2.002,-3.0\n";

    for (Outcome outcome :
        List.of(simulate(field, loop, "--with", office), simulate(office, loop, "--with", field))) {
      for (int agent = 0; agent < 2; agent++) {
        assertThat(row(outcome, agent)).containsEntry("status", "complete");
        assertNumbers(
            row(outcome, agent), Map.of("A", 100.0, "B", 101.0, "C", 103.001, "chiSquared", 0.75));
      }
    }
    assertThat(Outcome.of("check", office).lines()).anyMatch(it -> it.contains("rank 1"));
  }

  @Test
  void aBalanceInDoubtGetsItsOwnersNameInTheSummaryAndIsVerified() throws IOException {
    String header = "sensor,agent,sigma,fixed,in,out\n";
    String inlet = "i1,agency,1,,1,0\ni2,agency,1,,1,0\n";
    String outlet = "o1,crew,1,,0,1\no2,crew,1,,0,1\nnode,crew,0,0,1,-1\n";

    Outcome outcome =
        simulate(
            tracker("office", header + inlet, TWO_SITES),
            "step,i1,i2,o1,o2\n0,100,100,100,100\n1,120,120,100,100\n2,121,120,100,99\n",
            "--with",
            tracker("field", header + outlet, TWO_SITES));

    assertThat(row(outcome, 2).get("warnings")).contains("crew#1");
    assertThat(outcome.err())
        .contains("rows in doubt: 'node' in 2 steps.", "the same verdict")
        .containsPattern("Warning in 2 steps: 'node' .* by 20.0 at first, and by other amounts");
  }

  @Test
  void twoSitesMayChooseTheSameNameForAGroup() throws IOException {
    String header = "sensor,agent,sigma,device,x\n";
    Path field = tracker("field", header + "a,crew,1,box,1\nb,crew,1,box,1\n", TWO_SITES);
    Path office = tracker("office", header + "c,agency,1,box/c,1\n", TWO_SITES);
    for (Path file : List.of(field, office)) {
      Files.writeString(file, Files.readString(file).replace("constant: fixed", "group: device"));
    }

    Outcome outcome = simulate(field, "step,a,b,c\n0,1,2,3\n", "--with", office);

    assertNumbers(row(outcome, 0), Map.of("x", 2.0));
  }

  private Path tracker(String file, String model, String settings) throws IOException {
    Files.writeString(folder.resolve(file + ".csv"), model);
    return Files.writeString(
        folder.resolve(file + ".yaml"),
        "name: t\nmodel: %s.csv\nperiod: 1s\nmodel-columns: {constant: fixed}\n%s\n"
            .formatted(file, settings));
  }

  private Path readings(String csv) throws IOException {
    return Files.writeString(folder.resolve("readings.csv"), csv);
  }

  private Outcome simulate(Path tracker, String csv, Object... more) throws IOException {
    return Outcome.of(
        "simulate", tracker, readings(csv), "--diagnostics", "--verify", List.of(more));
  }

  /** The cells of a line below the header, by column. */
  private static Map<String, String> row(Outcome outcome, int index) {
    String[] names = outcome.lines().get(0).split(",", -1);
    String[] cells = outcome.lines().get(1 + index).split(",(?=(?:[^\"]*\"[^\"]*\")*[^\"]*$)", -1);
    assertThat(cells).hasSameSizeAs(names);
    Map<String, String> row = new HashMap<>();
    for (int i = 0; i < names.length; i++) {
      row.put(names[i], cells[i]);
    }
    return row;
  }

  private static void assertNumbers(Map<String, String> row, Map<String, Double> expected) {
    expected.forEach(
        (column, value) ->
            assertThat(Double.parseDouble(row.get(column)))
                .as(column)
                .isCloseTo(value, within(1e-9)));
  }
}
