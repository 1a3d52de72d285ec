package io.lstrack.cli.internal.demo;

import io.lstrack.cli.internal.ClusterFlags;
import io.lstrack.cli.internal.DurationConverter;
import io.lstrack.cli.internal.ScratchTracker;
import io.lstrack.cli.internal.StopSignal;
import io.lstrack.cli.internal.dashboard.Dashboard;
import io.lstrack.cli.internal.dashboard.HttpFlags;
import io.lstrack.cli.internal.embedded.EmbeddedCluster;
import io.lstrack.core.BadInputException;
import io.lstrack.core.KafkaSettings.Format;
import io.lstrack.core.Law;
import io.lstrack.core.Tracker;
import java.io.PrintWriter;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** Sets the demo up on a cluster, and takes it down again. */
@Command(
    name = "demo",
    description = {
      "Send made-up sensors through both laws on Kafka, with a live dashboard.",
      "With no cluster named it starts an embedded one. On yours it uses topics of its own, and"
          + " deletes them afterwards."
    })
public final class DemoCommand implements Runnable {
  @Spec CommandSpec spec;

  @Option(
      names = "--duration",
      paramLabel = "TIME",
      converter = DurationConverter.class,
      description = "How long the sensors send (default: 30s).")
  Duration duration = Duration.ofSeconds(30);

  @Mixin HttpFlags http = new HttpFlags();
  @Mixin ClusterFlags cluster = new ClusterFlags();

  @Override
  public void run() {
    if (duration.compareTo(Duration.ofSeconds(1)) < 0) {
      throw new BadInputException("--duration must be at least 1s");
    }
    PrintWriter err = spec.commandLine().getErr();
    try (StopSignal stop = StopSignal.listen();
        CleanUp cleanUp = new CleanUp()) {
      boolean named = cluster.namesCluster(Example.tracker("demo", Law.calibrated()));
      List<Tracker> laws =
          List.of(
              tracker("demo-calibrated", Law.calibrated(), named),
              tracker("demo-classic", Example.CLASSIC, named));
      Dashboard dashboard = cleanUp.add(http.open());
      Map<String, Object> client =
          named ? cluster.connect(laws.get(0)) : embed(laws.get(0), cleanUp, err);
      List<Lane> lanes =
          laws.stream()
              .map(tracker -> Lane.start(tracker, dashboard.advertisedIn(client), named, cleanUp))
              .toList();
      Comparison comparison = new Comparison(laws);
      dashboard.compare(comparison::rows);
      dashboard.show(lanes.get(0).plan(), lanes.get(0).instance(), client);
      err.printf(
          "%d agents on a ring track %d tank levels from %d drifting, noisy, filtered sensors.%n",
          laws.get(0).graph().agents().size(),
          laws.get(0).model().unknowns().size(),
          laws.get(0).model().sensors().size());
      err.println("Dashboard: " + dashboard.url());

      Demo demo = new Demo(lanes, comparison, duration);
      demo.run(stop, err);
      demo.sumUp(spec.commandLine().getOut());
      spec.commandLine().getOut().flush();
    }
  }

  /** A named broker without a registry can still carry JSON. */
  private Tracker tracker(String name, Law law, boolean named) {
    Tracker avro = Example.tracker(named ? ScratchTracker.freshName(name) : name, law);
    return named && !cluster.properties(avro).containsKey("schema.registry.url")
        ? avro.toBuilder().kafka(avro.kafka().withFormat(Format.JSON)).build()
        : avro;
  }

  private Map<String, Object> embed(Tracker tracker, CleanUp cleanUp, PrintWriter err) {
    err.println("Starting a Kafka broker and a Schema Registry in this process.");
    Map<String, Object> client = cluster.properties(tracker);
    client.putAll(cleanUp.add(EmbeddedCluster.temporary()).clientProperties());
    return client;
  }
}
