package io.lstrack.cli.internal;

import io.lstrack.core.Site;
import io.lstrack.core.Tracker;
import io.lstrack.producers.internal.TopicReader;
import io.lstrack.schemas.Estimate;
import io.lstrack.schemas.RegistryUnavailableException;
import io.lstrack.streams.TrackerTopics;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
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
final class WatchCommand implements Runnable {
  private static final Duration POLL = Duration.ofMillis(200);
  private static final Duration REGISTRY_PAUSE = Duration.ofSeconds(2);

  private final Set<String> warnings = new HashSet<>();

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

  @Mixin ClusterFlags cluster = new ClusterFlags();

  @Override
  public void run() {
    Tracker tracker = Tracker.load(trackerFile);
    List<Site> sites = site == null ? tracker.sites() : List.of(tracker.site(site));
    Map<String, Object> client = cluster.connect(tracker);
    sites.forEach(each -> TrackerTopics.create(tracker, each, client));
    // A look must not move the offsets of a group that shares our properties file.
    client.remove(ConsumerConfig.GROUP_ID_CONFIG);
    client.put(ConsumerConfig.AUTO_OFFSET_RESET_CONFIG, fromBeginning ? "earliest" : "latest");
    PrintWriter out = spec.commandLine().getOut();
    if (rejects) {
      follow(TopicReader.rejects(tracker, sites, client), new RejectPrinter(out)::print);
    } else {
      TopicReader<Estimate> reader = TopicReader.estimates(tracker, sites, client);
      EstimatePrinter printer = new EstimatePrinter(out, tracker);
      printer.flush();
      Set<String> unknowns = Set.copyOf(tracker.model().unknowns());
      follow(
          reader,
          estimate -> {
            if (!unknowns.equals(estimate.getValues().keySet())) {
              warnOnce("some estimates are of another model; only this one's unknowns are shown");
            }
            printer.print(estimate);
          });
    }
  }

  private <T> void follow(TopicReader<T> reader, Consumer<T> print) {
    PrintWriter out = spec.commandLine().getOut();
    try (StopSignal stop = StopSignal.listen();
        reader) {
      long busyNanos = System.nanoTime();
      // Checking for an error flushes, and notices a pipe whose reader has gone.
      while (!out.checkError() && !stop.await(Duration.ZERO)) {
        if (printNext(reader, print, stop)) {
          busyNanos = System.nanoTime();
        } else if (idleExit != null
            && System.nanoTime() - busyNanos >= idleExit.toNanos()
            && reader.isCaughtUp()) {
          return;
        }
      }
    }
  }

  /** Returns whether there was a record, readable or not. */
  private <T> boolean printNext(TopicReader<T> reader, Consumer<T> print, StopSignal stop) {
    try {
      List<T> records = reader.poll(POLL);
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
