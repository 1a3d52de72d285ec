package io.lstrack.cli.internal.check;

import io.lstrack.cli.internal.Json;
import io.lstrack.core.Tracker;
import java.io.PrintWriter;
import java.nio.file.Path;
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

  @Override
  public void run() {
    Tracker tracker = Tracker.load(trackerFile);
    Findings findings = Findings.of(tracker);
    PrintWriter out = spec.commandLine().getOut();
    if (json) {
      out.println(Json.write(findings));
    } else {
      new Prose(out).print(findings, tracker);
    }
  }
}
