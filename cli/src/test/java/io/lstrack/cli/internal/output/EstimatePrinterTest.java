package io.lstrack.cli.internal.output;

import static org.assertj.core.api.Assertions.assertThat;

import io.lstrack.core.Model;
import io.lstrack.core.Sensor;
import io.lstrack.core.Timeline;
import io.lstrack.core.Tracker;
import io.lstrack.schemas.Estimate;
import io.lstrack.schemas.Status;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

class EstimatePrinterTest {
  @Test
  void namesStayTextAndNumbersStayExact() {
    List<String> unknowns = List.of("θ", "=1+1", "a,\"b\"", "-x", "y;@z");
    Model model = new Model(unknowns, List.of(new Sensor("s", "@a", 1, Map.of("θ", 1.0))));
    StringWriter out = new StringWriter();
    EstimatePrinter printer =
        new EstimatePrinter(
            new PrintWriter(out), Tracker.builder("t", model, Timeline.hertz(4)).build(), false);

    printer.print(
        Estimate.newBuilder()
            .setAgent("@a")
            .setStep(1)
            .setTime(Instant.ofEpochMilli(250))
            .setStatus(Status.partial)
            .setValues(Map.of("-x", -1.5, "θ", 0.1 + 0.2, "=1+1", -0.0, "a,\"b\"", 1e-300))
            .build());

    assertThat(out.toString())
        .isEqualTo(
            """
            time,agent,status,θ,'=1+1,"a,""b\"\"",'-x,"y;@z"
            1970-01-01T00:00:00.250Z,'@a,partial,0.30000000000000004,-0.0,1.0E-300,-1.5,
            """);
  }
}
