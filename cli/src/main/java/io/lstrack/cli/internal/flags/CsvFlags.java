package io.lstrack.cli.internal.flags;

import io.lstrack.cli.internal.output.EstimatePrinter;
import io.lstrack.core.Tracker;
import java.io.PrintWriter;
import picocli.CommandLine.Option;

/** How a command prints estimates. */
public final class CsvFlags {
  @Option(
      names = "--diagnostics",
      description =
          "Add columns for all else that an estimate says, such as the missing, suspect and removed"
              + " sensors, the undetermined unknowns, and any standard errors.")
  boolean diagnostics;

  public EstimatePrinter printer(PrintWriter out, Tracker tracker) {
    return new EstimatePrinter(out, tracker, diagnostics);
  }
}
