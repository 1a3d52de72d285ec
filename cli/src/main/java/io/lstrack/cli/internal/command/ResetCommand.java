package io.lstrack.cli.internal.command;

import io.lstrack.cli.internal.cluster.ClusterFlags;
import io.lstrack.cli.internal.flags.SiteFlags;
import io.lstrack.core.BadInputException;
import io.lstrack.core.KafkaSettings;
import io.lstrack.core.Site;
import io.lstrack.core.Tracker;
import io.lstrack.streams.TrackerTopics;
import io.lstrack.streams.internal.broker.Topics;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.io.PrintWriter;
import java.nio.charset.Charset;
import java.nio.file.Path;
import java.util.Map;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** Deletes a site's state. */
@Command(
    name = "reset",
    description = {
      "Delete a stopped tracker's state.",
      "Its next run starts over from the oldest observation that Kafka still holds, unless you give"
          + " --from-now."
    })
public final class ResetCommand implements Callable<Integer> {
  @Spec CommandSpec spec;

  @Parameters(paramLabel = "TRACKER.yaml", description = "The tracker's settings.")
  Path trackerFile;

  @Option(names = "--all", description = "Delete the observations, estimates and rejects too.")
  boolean all;

  @Option(
      names = "--from-now",
      description = "Have the next run pass over the observations that are there now.")
  boolean fromNow;

  @Option(
      names = {"-y", "--yes"},
      description = "Do not ask for confirmation.")
  boolean confirmed;

  @Mixin SiteFlags where = new SiteFlags();
  @Mixin ClusterFlags cluster = new ClusterFlags();

  @Override
  public Integer call() throws IOException {
    Tracker tracker = Tracker.load(trackerFile);
    Site site = where.site(tracker);
    PrintWriter err = spec.commandLine().getErr();
    // No record is read or written, so there need be no registry.
    Tracker plain =
        tracker.toBuilder().kafka(tracker.kafka().withFormat(KafkaSettings.Format.JSON)).build();
    Map<String, Object> client = where.addTo(cluster.connect(plain)).all();
    String what =
        "the offsets and local state of %s, and the topics %s"
            .formatted(site.applicationId(), String.join(", ", Topics.names(tracker, site, all)));
    if (!confirmed && !agrees("Delete " + what + "? [y/N] ", err)) {
      err.println("Nothing was deleted.");
      return ExitCode.SOFTWARE;
    }
    if (all) {
      TrackerTopics.delete(tracker, site, client);
    } else if (fromNow) {
      TrackerTopics.resetFromNow(tracker, site, client);
    } else {
      TrackerTopics.reset(tracker, site, client);
    }
    err.println("Deleted " + what + ".");
    return ExitCode.OK;
  }

  private static boolean agrees(String question, PrintWriter err) throws IOException {
    err.print(question);
    err.flush();
    String answer =
        new BufferedReader(new InputStreamReader(System.in, Charset.defaultCharset())).readLine();
    if (answer == null) {
      err.println();
      throw new BadInputException("nothing was deleted, since nobody answered; give --yes");
    }
    return answer.strip().matches("(?i)y|yes");
  }
}
