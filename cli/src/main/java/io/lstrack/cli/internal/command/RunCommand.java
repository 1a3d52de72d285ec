package io.lstrack.cli.internal.command;

import io.lstrack.cli.internal.cluster.ClusterFlags;
import io.lstrack.cli.internal.dashboard.Dashboard;
import io.lstrack.cli.internal.dashboard.HttpFlags;
import io.lstrack.cli.internal.flags.ReadingFlags;
import io.lstrack.cli.internal.flags.SiteFlags;
import io.lstrack.cli.internal.process.StopSignal;
import io.lstrack.core.Site;
import io.lstrack.core.Tracker;
import io.lstrack.core.internal.input.config.ClientProperties;
import io.lstrack.streams.TrackerInstance;
import java.nio.file.Path;
import java.time.Duration;
import org.apache.kafka.streams.KafkaStreams;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** Runs one instance of the Streams application until it is stopped. */
@Command(name = "run", description = "Run the tracker. Start several to share the agents.")
public final class RunCommand implements Runnable {
  private static final Logger LOG = LoggerFactory.getLogger(RunCommand.class);

  @Spec CommandSpec spec;

  @Parameters(paramLabel = "TRACKER.yaml", description = "The tracker's settings.")
  Path trackerFile;

  @Mixin SiteFlags where = new SiteFlags();
  @Mixin HttpFlags http = new HttpFlags();
  @Mixin ClusterFlags cluster = new ClusterFlags();

  @Override
  public void run() {
    Tracker tracker =
        Tracker.load(trackerFile, ReadingFlags.warningsTo(spec.commandLine().getErr()));
    Site site = where.site(tracker);
    // It serves from the start, so that a slow start does not pass for a dead process.
    try (Dashboard dashboard = http.open()) {
      ClientProperties client = where.addTo(cluster.connect(tracker));
      spec.commandLine().getErr().println("Dashboard: " + dashboard.url());
      // Starting may wait for other sites, and has nothing to clean up, so a signal just ends it.
      TrackerInstance instance = dashboard.start(tracker, site, client);
      try (StopSignal stop = StopSignal.listen();
          instance) {

        watch(instance, stop);
      }
    }
  }

  private static void watch(TrackerInstance instance, StopSignal stop) {
    Site site = instance.site();
    boolean announced = false;
    while (!stop.await(Duration.ofMillis(100))) {
      instance.throwIfFailed();
      if (!announced && instance.streams().state() == KafkaStreams.State.RUNNING) {
        LOG.info("Tracking {} into {}", site.observationsTopic(), site.estimatesTopic());
        announced = true;
      }
    }
  }
}
