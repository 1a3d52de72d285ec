package io.lstrack.cli.internal.command;

import io.lstrack.cli.internal.cluster.ClusterFlags;
import io.lstrack.cli.internal.flags.ReadingFlags;
import io.lstrack.cli.internal.flags.SiteFlags;
import io.lstrack.cli.internal.output.FindingsPrinter;
import io.lstrack.cli.internal.output.Json;
import io.lstrack.core.BadInputException;
import io.lstrack.core.KafkaSettings;
import io.lstrack.core.Site;
import io.lstrack.core.Tracker;
import io.lstrack.core.check.Connectivity;
import io.lstrack.core.check.Cost;
import io.lstrack.core.check.Findings;
import io.lstrack.core.check.Independence;
import io.lstrack.core.check.Observability;
import io.lstrack.core.check.Stability;
import io.lstrack.streams.internal.topology.SourceTrial;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** Answers from the settings and the model alone, or tries the sources. */
@Command(
    name = "check",
    description = "Say what a tracker can estimate, and what a step will cost.")
public final class CheckCommand implements Callable<Integer> {
  @Spec CommandSpec spec;

  @Parameters(paramLabel = "TRACKER.yaml", description = "The tracker's settings.")
  Path trackerFile;

  @Option(names = "--json", description = "Print one JSON object, with the long lists whole.")
  boolean json;

  @Option(
      names = "--sources",
      description =
          "Instead, try the sources on a few of their latest records, and show what they give.")
  boolean sources;

  @Option(names = "--site", paramLabel = "SITE", description = "With --sources: whose to try.")
  @Nullable String site;

  @Mixin ClusterFlags cluster = new ClusterFlags();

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
  public Integer call() {
    Tracker tracker =
        Tracker.load(trackerFile, ReadingFlags.warningsTo(spec.commandLine().getErr()));
    PrintWriter out = spec.commandLine().getOut();
    if (sources) {
      SourceTrial.Result trial = trySources(tracker);
      trial.lines().forEach(out::println);
      out.flush();
      trial.failures().forEach(it -> spec.commandLine().getErr().println("lstrack: " + it));
      return trial.failures().isEmpty() ? ExitCode.OK : ExitCode.SOFTWARE;
    } else if (json) {
      out.println(Json.write(Document.of(tracker, Findings.of(tracker))));
    } else {
      new FindingsPrinter(out).print(Findings.of(tracker), tracker);
    }
    return ExitCode.OK;
  }

  private SourceTrial.Result trySources(Tracker tracker) {
    Site own = SiteFlags.one(tracker, site);
    if (json || tracker.sources().stream().noneMatch(it -> it.site().equals(own.name()))) {
      throw new BadInputException(
          json ? "--sources has no JSON form" : "--sources: " + own.applicationId() + " has none");
    }
    // Nothing is written, so only records that are Avro need a registry.
    Tracker reading =
        tracker.toBuilder().kafka(tracker.kafka().withFormat(KafkaSettings.Format.JSON)).build();
    return new SourceTrial(tracker, own, cluster.connect(reading)).run();
  }
}
