package io.lstrack.cli.internal.command;

import io.lstrack.cli.internal.output.FindingsPrinter;
import io.lstrack.cli.internal.output.Json;
import io.lstrack.core.Tracker;
import io.lstrack.core.check.Connectivity;
import io.lstrack.core.check.Cost;
import io.lstrack.core.check.Findings;
import io.lstrack.core.check.Independence;
import io.lstrack.core.check.Observability;
import io.lstrack.core.check.Stability;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** Answers from the settings and the model alone. */
@Command(
    name = "check",
    description = "Say what a tracker can estimate, and what a step will cost.")
public final class CheckCommand implements Runnable {
  @Spec CommandSpec spec;

  @Parameters(paramLabel = "TRACKER.yaml", description = "The tracker's settings.")
  Path trackerFile;

  @Option(names = "--json", description = "Print one JSON object, with the long lists whole.")
  boolean json;

  /** The output of {@code --json}. Its keys, and those of the records in it, are a promise. */
  record Document(
      int version,
      String name,
      String law,
      List<String> sitesWithoutRows,
      Observability model,
      Connectivity graph,
      Cost step,
      @Nullable Stability classic,
      List<Independence> sites) {
    static Document of(Tracker tracker, Findings found) {
      return new Document(
          1,
          tracker.name(),
          FindingsPrinter.lawOf(tracker),
          found.sitesWithoutRows(),
          found.model(),
          found.graph(),
          found.step(),
          found.classic(),
          found.sites());
    }
  }

  @Override
  public void run() {
    Tracker tracker = Tracker.load(trackerFile);
    Findings findings = Findings.of(tracker);
    PrintWriter out = spec.commandLine().getOut();
    if (json) {
      out.println(Json.write(Document.of(tracker, findings)));
    } else {
      new FindingsPrinter(out).print(findings, tracker);
    }
  }
}
