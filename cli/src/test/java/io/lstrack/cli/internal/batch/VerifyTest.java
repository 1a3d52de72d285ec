package io.lstrack.cli.internal.batch;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.lstrack.cli.internal.Main;
import io.lstrack.cli.internal.Outcome;
import io.lstrack.core.AgentEstimate;
import io.lstrack.core.Simulation;
import io.lstrack.core.Tracker;
import io.lstrack.core.readings.Row;
import io.lstrack.schemas.Estimate;
import io.lstrack.streams.internal.topology.RecordCodec;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class VerifyTest {
  private static final String ONE_UNKNOWN = "sensor,agent,max,x\ns1,a,100,1\ns2,b,100,1\n";
  private static final String PLANE =
      """
      sensor,agent,sigma,max,x,</script>{{run}}
      s1,a,0.1,100,1,0
      s2,a,0.1,100,1,1
      s3,b,0.1,100,1,2
      s4,b,0.1,100,1,3
      s5,c,0.1,100,1,4
      """;
  // Gaps, a rejected reading, a conflict, a step of rejects alone, a jump and a loss of rank.
  private static final String ROUGH =
      """
      step,s1,s2,s3,s4,s5
      0,1,2,3,4,5
      1,1,,3,4,5
      2,1,,900,4,5
      2,7,,,,
      3,1,2,9,4,5
      4,900,,,,
      20,,,3,,
      21,1,2,3,4,5
      """;

  @TempDir Path folder;
  private final StringWriter err = new StringWriter();

  @Test
  void namesAWrongEstimateAndCountsStepsWithoutOne() throws IOException {
    Tracker tracker = tracker(ONE_UNKNOWN, "");
    Map<String, Double> readings = Map.of("s1", 1.0, "s2", 3.0);
    Verifier verifier =
        new Verifier(
            tracker, List.of(new Row(0, readings), new Row(1, readings), new Row(2, readings)));
    List<Estimate> estimates = new ArrayList<>();
    for (AgentEstimate estimate :
        new Simulation(tracker).observe(Instant.ofEpochSecond(1), readings).estimates()) {
      estimates.add(RecordCodec.toRecord(estimate, ""));
    }
    estimates.get(1).setValues(new HashMap<>(Map.of("x", 2.5)));

    verifier.compare(estimates);
    verifier.printSummary(new PrintWriter(err));

    assertThat(err.toString())
        .contains(
            "2.5e-01, at 1970-01-01T00:00:01Z, agent 'b'", "2 steps have readings but no estimate");
  }

  @ParameterizedTest
  @CsvSource({
    "undetermined, leaves other unknowns undetermined in 1 step.",
    "doubted, another verdict on bad data in 1 step.",
    "removed, another verdict on bad data in 1 step."
  })
  void aWrongNameInAListIsFound(String field, String finding) throws IOException {
    String model = "sensor,agent,x,y\ns1,a,1,0\ns2,a,1,0\ns3,b,1,0\ns4,b,1,0\n";
    Tracker tracker = tracker(model, "bad-data: remove");
    Map<String, Double> readings = Map.of("s1", 1.0, "s2", 1.0, "s3", 1.0, "s4", 50.0);
    Verifier verifier = new Verifier(tracker, List.of(new Row(0, readings)));
    List<Estimate> estimates =
        new Simulation(tracker)
            .observe(Instant.EPOCH, readings).estimates().stream()
                .map(it -> RecordCodec.toRecord(it, ""))
                .toList();
    estimates.get(1).put(field, List.of("s1"));

    verifier.compare(estimates);
    verifier.printSummary(new PrintWriter(err));

    assertThat(err.toString()).contains(finding);
    assertThat(err.toString().lines()).filteredOn(it -> it.contains("other")).hasSize(1);
  }

  @Test
  void theClassicLawIsNotAskedForUndeterminedUnknowns() throws IOException {
    tracker(PLANE, "law: classic");

    assertThat(simulate("--verify")).as(err.toString()).isZero();

    assertThat(err.toString()).contains("Verified 6 steps").doesNotContain("undetermined");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "graph: path",
        "hold: 1s",
        "bad-data: remove",
        "filter: {type: butterworth, cutoff: 0.1Hz, order: 2}",
      })
  void aRoughFileIsVerified(String setting) throws IOException {
    tracker(PLANE, setting);

    assertThat(simulate("--verify")).as(err.toString()).isZero();

    Matcher found = Pattern.compile("Verified 6 steps.*solve: (\\S+),").matcher(err.toString());
    assertThat(found.find()).as(err.toString()).isTrue();
    assertThat(Double.parseDouble(found.group(1))).isLessThan(1e-12);
    assertThat(err.toString()).doesNotContain("Not verified", "other unknowns", "another verdict");
  }

  @Test
  void aRemovalShowsInTheColumnsTheSummaryAndTheReport() throws IOException {
    tracker(PLANE, "bad-data: remove");
    Path readings = Files.writeString(folder.resolve("readings.csv"), ROUGH);
    Path report = folder.resolve("run.html");

    Outcome outcome =
        Outcome.of(
            "simulate",
            folder.resolve("tracker.yaml"),
            readings,
            "--diagnostics",
            "--verify",
            "--report",
            report);

    assertThat(outcome.lines().get(0))
        .contains(",consistent,chiSquared,degreesOfFreedom,removed,missing,");
    assertThat(outcome.lines())
        .filteredOn(line -> line.startsWith("1970-01-01T00:00:03Z"))
        .hasSize(3)
        .allMatch(line -> line.matches(".*,partial,.*,true,[^,]+,2,s3,s3,.*"));
    assertThat(outcome.err()).contains("1 consistent after removal", "the same verdict");
    assertThat(report).content().contains("\"removed\":{\"s3\":1}");
  }

  @Test
  void theReportHoldsTheRunAndRefersToNothing() throws IOException {
    tracker(PLANE, "");
    Path file = folder.resolve("run.html");

    assertThat(simulate("--report", file.toString())).as(err.toString()).isZero();

    String page = Files.readString(file);
    assertThat(page).doesNotContain("src=", "<link rel=\"stylesheet\"");
    String data = page.split("type=\"application/json\">", 2)[1].split("</script>", 2)[0];
    JsonNode run = new ObjectMapper().readTree(data);
    assertThat(run.at("/unknowns/1").asText()).isEqualTo("</script>{{run}}");
    assertThat(run.get("points")).hasSize(6);
    assertThat(run.at("/points/0/values/1").asDouble()).isCloseTo(1, within(1e-12));
    assertThat(run.get("suspects")).hasToString("{\"s3\":1}");
    assertThat(run.get("rejects")).hasToString("{\"conflict\":1,\"out-of-range\":2}");
    assertThat(run.at("/missing/s2").asInt()).isEqualTo(3);
  }

  @ParameterizedTest
  @CsvSource({"readings.csv, must end in .html", "nowhere/run.html, no such folder"})
  void aReportThatMustNotBeWrittenIsRefusedBeforeTheRun(String name, String cause)
      throws IOException {
    tracker(PLANE, "");

    assertThat(simulate("--report", folder.resolve(name).toString())).isEqualTo(2);

    assertThat(err.toString()).contains(cause).doesNotContain("Steps");
    assertThat(folder.resolve("readings.csv")).hasContent(ROUGH);
  }

  @Test
  void aLongRunIsThinnedWithoutLosingItsWorstStep() {
    Trace trace = new Trace(8);
    for (long step = 0; step < 1_000; step++) {
      trace.add(new Trace.Point(step, new double[] {step}, step == 777 ? 9 : 1, 0, 0, 0, 0, null));
    }

    assertThat(trace.stride()).isEqualTo(64);
    assertThat(trace.points()).hasSize(16).allMatch(point -> point.timeMs() % 64 == 0);
    assertThat(trace.points())
        .filteredOn(point -> point.residual() == 9)
        .extracting(Trace.Point::timeMs)
        .containsExactly(768L);
  }

  private Tracker tracker(String model, String settings) throws IOException {
    Files.writeString(folder.resolve("model.csv"), model);
    return Tracker.load(
        Files.writeString(
            folder.resolve("tracker.yaml"), "name: t\nmodel: model.csv\nperiod: 1s\n" + settings));
  }

  private int simulate(String... flags) throws IOException {
    Path readings = Files.writeString(folder.resolve("readings.csv"), ROUGH);
    List<String> args =
        new ArrayList<>(
            List.of("simulate", folder.resolve("tracker.yaml").toString(), readings.toString()));
    args.addAll(List.of(flags));
    return Main.run(
        new PrintWriter(new StringWriter()), new PrintWriter(err), args.toArray(String[]::new));
  }
}
