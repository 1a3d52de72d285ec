package io.lstrack.cli.internal.command;

import io.lstrack.cli.internal.cluster.ClusterFlags;
import io.lstrack.cli.internal.flags.ReadingFlags;
import io.lstrack.cli.internal.flags.SiteFlags;
import io.lstrack.cli.internal.output.DifferencesPrinter;
import io.lstrack.core.Law;
import io.lstrack.core.Site;
import io.lstrack.core.Tracker;
import io.lstrack.core.internal.input.text.Times;
import io.lstrack.streams.TrackerChange;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** Changes a running tracker. */
@Command(
    name = "apply",
    description = {
      "Make a file's sensors, filter and hold those of the running tracker.",
      "It first shows what will change, and then says from which step on."
    })
public final class ApplyCommand implements Runnable {
  @Spec CommandSpec spec;

  @Parameters(paramLabel = "TRACKER.yaml", description = "The tracker's new settings.")
  Path trackerFile;

  @Option(names = "--site", paramLabel = "S", description = "The site, if the tracker has sites.")
  @Nullable String siteName;

  @Option(
      names = "--at",
      paramLabel = "TIME",
      description = "The time of the earliest step to change (default: the next step).")
  @Nullable String at;

  @Option(names = "--dry-run", description = "Only show what would change.")
  boolean dryRun;

  @Option(
      names = "--wait",
      paramLabel = "TIME",
      description = "How long to wait for the agents to settle the step (default: 30s).")
  Duration wait = Duration.ofSeconds(30);

  @Mixin ClusterFlags cluster = new ClusterFlags();

  @Override
  public void run() {
    Tracker tracker =
        Tracker.load(trackerFile, ReadingFlags.warningsTo(spec.commandLine().getErr()));
    Site site = SiteFlags.one(tracker, siteName);
    Instant time = at == null ? null : ReadingFlags.flag("--at", at, Times::alone);
    PrintWriter out = spec.commandLine().getOut();
    try (TrackerChange change =
        TrackerChange.prepare(tracker, site, time, cluster.connect(tracker).all())) {
      if (change.differences().isEmpty()) {
        out.println("Nothing differs from what " + site.applicationId() + " was last given.");
        if (change.revision() > 0) {
          out.println(outcome(change, Duration.ZERO, tracker));
        }
        return;
      }
      out.println("Change " + change.revision() + " of " + site.applicationId());
      DifferencesPrinter.print(out, change.differences(), tracker);
      out.flush();
      if (dryRun) {
        out.println("Nothing was changed.");
      } else {
        change.apply();
        out.println(outcome(change, wait, tracker));
      }
    }
  }

  private static String outcome(TrackerChange change, Duration wait, Tracker tracker) {
    boolean shared =
        tracker.sites().size() > 1
            && tracker.law() instanceof Law.Calibrated
            && tracker.model().agents().equals(tracker.graph().agents());
    return change
        .awaitSwitch(wait)
        .map(
            it ->
                "Change %d is in force from %s."
                    .formatted(it.revision(), it.time() == null ? "the first step" : it.time()))
        .orElse(
            "Change %d is stored, and takes effect once all agents are running%s."
                .formatted(
                    change.revision(), shared ? " and every site has applied the same model" : ""));
  }
}
