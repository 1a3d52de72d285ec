package io.lstrack.cli.internal;

import io.lstrack.cli.internal.FileRun.Job;
import io.lstrack.cli.internal.embedded.EmbeddedCluster;
import io.lstrack.core.Tracker;
import io.lstrack.core.internal.protocol.Plan;
import io.lstrack.core.internal.protocol.Router;
import java.util.Map;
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
final class ReplayCommand implements Runnable {
  @Mixin FileRun files = new FileRun();
  @Mixin ClusterFlags cluster = new ClusterFlags();

  @Override
  public void run() {
    files.run(this::replay);
  }

  private void replay(Job job) {
    boolean named = cluster.namesCluster(job.tracker());
    Tracker tracker = Replay.settingsFor(job.tracker());
    // Factorising a large model and starting a broker each take seconds.
    CompletableFuture<Plan> plan = CompletableFuture.supplyAsync(() -> new Plan(tracker));
    try (StopSignal stop = StopSignal.listen();
        EmbeddedCluster embedded = named ? null : EmbeddedCluster.temporary()) {
      Map<String, Object> client =
          embedded == null ? cluster.connect(tracker) : cluster.properties(tracker);
      if (embedded != null) {
        client.putAll(embedded.clientProperties());
      }
      try (ScratchTracker running =
          new ScratchTracker(plan.join(), client, Router.Feed.FILE, named)) {
        new Replay(running, job, stop).run();
      }
    }
  }
}
