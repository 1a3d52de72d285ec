package io.lstrack.cli.internal.demo;

import io.lstrack.cli.internal.cluster.ClusterFlags;
import io.lstrack.cli.internal.cluster.Sandbox;
import io.lstrack.cli.internal.dashboard.Dashboard;
import io.lstrack.cli.internal.dashboard.HttpFlags;
import io.lstrack.cli.internal.flags.DurationConverter;
import io.lstrack.cli.internal.process.StopSignal;
import io.lstrack.core.BadInputException;
import io.lstrack.core.KafkaSettings.Format;
import io.lstrack.core.Law;
import io.lstrack.core.Tracker;
import io.lstrack.core.internal.input.config.ClientProperties;
import io.lstrack.streams.TrackerInstance;
import io.lstrack.streams.TrackerTopology;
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

  @Option(
      names = "--sites",
      description = "Run three sites on three embedded brokers, take one away, and bring it back.")
  boolean sites;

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
      if (sites) {
        showSites(named, stop, cleanUp);
        return;
      }
      List<Tracker> laws =
          List.of(
              tracker("demo-calibrated", Law.calibrated(), named),
              tracker("demo-classic", Example.CLASSIC, named));
      Dashboard dashboard = cleanUp.add(http.open());
      if (!named) {
        err.println("Starting a Kafka broker and a Schema Registry in this process.");
      }
      Sandbox sandbox = cleanUp.add(cluster.sandbox(laws.get(0)));
      laws.forEach(sandbox::deleteOnClose);
      Map<String, Object> client = sandbox.client();
      Tracker shown = laws.get(0);
      Tracker other = laws.get(1);
      List<Pipeline> pipelines =
          List.of(
              Pipeline.around(
                  shown,
                  dashboard.start(shown, shown.site(), ClientProperties.of(client)),
                  client,
                  cleanUp),
              Pipeline.around(
                  other,
                  TrackerInstance.start(TrackerTopology.of(other, other.site(), client)),
                  client,
                  cleanUp));
      Comparison comparison = new Comparison(laws);
      dashboard.compare(comparison::plot);

      err.printf(
          "%d agents on a ring track %d tank levels from %d drifting, noisy, filtered sensors.%n",
          shown.graph().agents().size(),
          shown.model().unknowns().size(),
          shown.model().sensors().size());
      err.println("Dashboard: " + dashboard.url());

      Demo demo = new Demo(pipelines, comparison, duration);
      demo.run(stop, err);
      demo.printSummary(spec.commandLine().getOut());
      spec.commandLine().getOut().flush();
    }
  }

  private void showSites(boolean named, StopSignal stop, CleanUp cleanUp) {
    if (named) {
      throw new BadInputException("--sites starts brokers of its own, so name no cluster");
    }
    // The three sites' logs would look alike, and bury the lines that tell the story.
    System.getProperties().putIfAbsent("org.slf4j.simpleLogger.log.io.lstrack", "error");
    SitesDemo demo = new SitesDemo(cleanUp.add(http.open()), cleanUp, spec.commandLine().getErr());
    demo.run(duration, stop);
    demo.printSummary(spec.commandLine().getOut());
    spec.commandLine().getOut().flush();
  }

  /** A named broker without a registry can still carry JSON. */
  private Tracker tracker(String name, Law law, boolean named) {
    Tracker avro = Example.tracker(named ? Sandbox.freshName(name) : name, law);
    return named && !cluster.properties(avro).has(ClientProperties.REGISTRY)
        ? avro.toBuilder().kafka(avro.kafka().withFormat(Format.JSON)).build()
        : avro;
  }
}
