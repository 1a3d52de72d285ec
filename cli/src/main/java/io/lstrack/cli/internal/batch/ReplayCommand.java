package io.lstrack.cli.internal.batch;

import io.lstrack.cli.internal.batch.FileRun.Job;
import io.lstrack.cli.internal.cluster.ClusterFlags;
import io.lstrack.cli.internal.cluster.Sandbox;
import io.lstrack.cli.internal.process.StopSignal;
import io.lstrack.core.Tracker;
import io.lstrack.core.internal.protocol.driver.SiteProtocol;
import io.lstrack.streams.internal.Instance;
import io.lstrack.streams.internal.topology.SiteTopology;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

/** Runs a file through real Kafka and Kafka Streams. */
@Command(
    name = "replay",
    description = {
      "Run a file of readings through Kafka Streams, and print the estimates.",
      "With no cluster named it starts an embedded one. On yours it uses topics of its own, and"
          + " deletes them afterwards."
    })
public final class ReplayCommand implements Runnable {
  @Mixin FileRun files = new FileRun();
  @Mixin ClusterFlags cluster = new ClusterFlags();

  @Override
  public void run() {
    files.run(List.of(), this::replay);
  }

  private void replay(Job job) {

    Tracker tracker = Replay.settingsFor(job.trackers().first());
    // Factorising a large model and starting a broker each take seconds.
    CompletableFuture<SiteProtocol> protocol =
        CompletableFuture.supplyAsync(
            () -> SiteProtocol.forFile(tracker, tracker.site()).prepared());
    try (StopSignal stop = StopSignal.listen();
        Sandbox sandbox = cluster.sandbox(tracker)) {
      sandbox.deleteOnClose(tracker);
      // A file's times are taken as they are, also those in the future. No public topology does
      // that.
      try (Instance instance =
          Instance.start(SiteTopology.onCluster(protocol.join(), sandbox.client()))) {
        new Replay(tracker, instance, sandbox.client(), job, stop).run();
      }
    }
  }
}
