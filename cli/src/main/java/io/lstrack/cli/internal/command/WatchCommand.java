package io.lstrack.cli.internal.command;

import io.lstrack.cli.internal.cluster.ClusterFlags;
import io.lstrack.cli.internal.flags.CsvFlags;
import io.lstrack.cli.internal.flags.SiteFlags;
import io.lstrack.cli.internal.output.EstimatePrinter;
import io.lstrack.cli.internal.output.RejectPrinter;
import io.lstrack.cli.internal.process.StopSignal;
import io.lstrack.core.Site;
import io.lstrack.core.Tracker;
import io.lstrack.core.internal.input.config.ClientProperties;
import io.lstrack.core.internal.support.Names;
import io.lstrack.core.internal.support.WarningCounts;
import io.lstrack.producers.EstimateConsumer;
import io.lstrack.producers.RejectConsumer;
import io.lstrack.schemas.Estimate;
import io.lstrack.schemas.RegistryUnavailableException;
import io.lstrack.streams.TrackerTopics;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.function.Function;
import org.apache.kafka.clients.consumer.ConsumerConfig;
import org.apache.kafka.common.errors.SerializationException;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** Prints estimates or rejects as they come. */
@Command(name = "watch", description = "Print estimates as they come, as CSV and without repeats.")
public final class WatchCommand implements Runnable {
  private static final Duration POLL = Duration.ofMillis(200);
  private static final Duration REGISTRY_PAUSE = Duration.ofSeconds(2);

  private final Set<String> warnings = new HashSet<>();
  private final Map<String, List<String>> absentSites = new HashMap<>();

  @Spec CommandSpec spec;

  @Parameters(paramLabel = "TRACKER.yaml", description = "The tracker's settings.")
  Path trackerFile;

  @Option(names = "--from-beginning", description = "Start at the oldest record that Kafka holds.")
  boolean fromBeginning;

  @Option(
      names = "--idle-exit",
      paramLabel = "TIME",
      description = "End when nothing has come for so long, such as 10s.")
  @Nullable Duration idleExit;

  @Option(names = "--site", paramLabel = "SITE", description = "Watch only this site.")
  @Nullable String site;

  @Option(names = "--rejects", description = "Print the readings that were not used, and why.")
  boolean rejects;

  @Mixin CsvFlags csv = new CsvFlags();
  @Mixin ClusterFlags cluster = new ClusterFlags();

  @Override
  public void run() {
    Tracker tracker = Tracker.load(trackerFile);
    List<Site> sites = SiteFlags.oneOrAll(tracker, site);
    ClientProperties client = cluster.connect(tracker);
    sites.forEach(each -> TrackerTopics.create(tracker, each, client.all()));
    // Watching must not move the offsets of a group that shares our properties file.
    Map<String, Object> config = client.forConsumerWithoutGroup();
    config.put(ConsumerConfig.AUTO_OFFSET_RESET_CONFIG, fromBeginning ? "earliest" : "latest");
    if (rejects) {
      watchRejects(tracker, config);
    } else {
      watchEstimates(tracker, config);
    }
  }

  private void watchRejects(Tracker tracker, Map<String, Object> config) {
    try (RejectConsumer consumer =
        site == null
            ? new RejectConsumer(tracker, config)
            : new RejectConsumer(tracker, tracker.site(site), config)) {
      RejectPrinter printer = new RejectPrinter(spec.commandLine().getOut());
      follow(consumer::poll, consumer::isCaughtUp, printer::print);
    }
  }

  private void watchEstimates(Tracker tracker, Map<String, Object> config) {
    try (EstimateConsumer consumer =
        site == null
            ? new EstimateConsumer(tracker, config)
            : new EstimateConsumer(tracker, tracker.site(site), config)) {
      EstimatePrinter printer = csv.printer(spec.commandLine().getOut(), tracker);
      printer.flush();
      Set<String> unknowns = Set.copyOf(tracker.model().unknowns());
      WarningCounts carried = new WarningCounts();
      follow(
          consumer::poll,
          consumer::isCaughtUp,
          estimate -> {
            if (!unknowns.equals(estimate.getValues().keySet())) {
              warnOnce("some estimates are of another model; only this one's unknowns are shown");
            }
            for (String warning : carried.add(estimate.getWarnings())) {
              warnOnce(
                  "estimates carry a warning, first at " + estimate.getTime() + ": " + warning);
            }
            noteAbsence(estimate);
            printer.print(estimate);
          });
    }
  }

  /**
   * The plain CSV has no column for the absent sites, so a change in them goes to standard error.
   */
  private void noteAbsence(Estimate estimate) {
    List<String> absent = estimate.getAbsentSites();
    List<String> before = absentSites.put(estimate.getAgent(), absent);
    if (!absent.equals(before == null ? List.of() : before)) {
      String sites = absent.isEmpty() ? "all sites" : "no readings of " + String.join(", ", absent);
      spec.commandLine()
          .getErr()
          .printf(
              "lstrack: from %s, agent %s has %s%n",
              estimate.getTime(), Names.quote(estimate.getAgent()), sites);
    }
  }

  private <T> void follow(
      Function<Duration, List<T>> poll, BooleanSupplier isCaughtUp, Consumer<T> print) {
    PrintWriter out = spec.commandLine().getOut();
    try (StopSignal stop = StopSignal.listen()) {
      long busyNanos = System.nanoTime();
      // Checking for an error flushes, and notices a pipe whose reader has gone.
      while (!out.checkError() && !stop.await(Duration.ZERO)) {
        if (printNext(poll, print, stop)) {
          busyNanos = System.nanoTime();
        } else if (idleExit != null
            && System.nanoTime() - busyNanos >= idleExit.toNanos()
            && isCaughtUp.getAsBoolean()) {
          return;
        }
      }
    }
  }

  /** Returns whether there was a record, readable or not. */
  private <T> boolean printNext(
      Function<Duration, List<T>> poll, Consumer<T> print, StopSignal stop) {
    try {
      List<T> records = poll.apply(POLL);
      records.forEach(print);
      return !records.isEmpty();
    } catch (RegistryUnavailableException e) {
      warnOnce(e.getMessage() + "; waiting for it");
      stop.await(REGISTRY_PAUSE);
    } catch (SerializationException e) {
      spec.commandLine().getErr().println("lstrack: " + e.getMessage());
    }
    return true;
  }

  private void warnOnce(String warning) {
    if (warnings.add(warning)) {
      spec.commandLine().getErr().println("lstrack: " + warning);
    }
  }
}
