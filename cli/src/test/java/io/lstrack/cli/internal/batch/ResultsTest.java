package io.lstrack.cli.internal.batch;

import static org.assertj.core.api.Assertions.assertThat;

import io.lstrack.cli.internal.Parcels;
import io.lstrack.cli.internal.output.EstimatePrinter;
import io.lstrack.core.Tracker;
import io.lstrack.schemas.Estimate;
import io.lstrack.schemas.Status;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ResultsTest {

  @Test
  void warningsOfAnyAgentAreCountedByStepInTheSummaryAndTheReport(@TempDir Path folder)
      throws IOException {
    Tracker tracker = Tracker.load(Parcels.write(folder, "parcels"));
    Path page = folder.resolve("run.html");
    StringWriter out = new StringWriter();
    PrintWriter writer = new PrintWriter(out);
    StringWriter err = new StringWriter();

    try (Results results =
        new Results(
            writer,
            new EstimatePrinter(writer, tracker, false),
            2,
            new Verdicts(List.of(tracker)),
            null,
            new Report(page, tracker))) {
      results.step(List.of(estimate("depot", 1, "inexact"), estimate("shop", 1, "inexact")));
      results.step(List.of(estimate("depot", 2), estimate("shop", 2, "inexact", "at odds")));
      results.printSummary(new PrintWriter(err));
    }

    assertThat(err.toString().lines())
        .startsWith(
            "Steps: 2 partial.", "Warning in 2 steps: inexact", "Warning in 1 step: at odds");
    assertThat(out.toString())
        .startsWith("time,agent,status,small,large\n")
        .doesNotContain("inexact");
    assertThat(page).content().contains("\"warnings\":{\"inexact\":2,\"at odds\":1}");
  }

  private static Estimate estimate(String agent, long step, String... warnings) {
    return Estimate.newBuilder()
        .setAgent(agent)
        .setStep(step)
        .setTime(Instant.ofEpochSecond(step))
        .setStatus(Status.partial)
        .setValues(Map.of("small", 2.0, "large", 3.0))
        .setWarnings(List.of(warnings))
        .build();
  }
}
