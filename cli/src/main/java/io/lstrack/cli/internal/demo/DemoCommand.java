package io.lstrack.cli.internal.demo;

import io.lstrack.cli.internal.ClusterFlags;
import io.lstrack.cli.internal.DurationConverter;
import io.lstrack.cli.internal.StopSignal;
import io.lstrack.cli.internal.embedded.EmbeddedCluster;
import io.lstrack.core.BadInputException;
import io.lstrack.core.KafkaSettings.Format;
import io.lstrack.core.Law;
import io.lstrack.core.Tracker;
import io.lstrack.streams.internal.Topics;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.Callable;
import org.apache.kafka.common.utils.Utils;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** Sets the demo up on a cluster, and takes it down again. */
@Command(name = "demo", description = "Send made-up sensors through both laws on Kafka.")
public final class DemoCommand implements Callable<Integer> {
  @Spec CommandSpec spec;

  @Option(
      names = "--duration",
      paramLabel = "TIME",
      converter = DurationConverter.class,
      description = "How long the sensors send (default: 30s).")
  Duration duration = Duration.ofSeconds(30);

  @Mixin ClusterFlags cluster = new ClusterFlags();

  @Override
  public Integer call() throws IOException {
    if (duration.compareTo(Duration.ofSeconds(1)) < 0) {
      throw new BadInputException("--duration must be at least 1s");
    }
    PrintWriter err = spec.commandLine().getErr();
    try (StopSignal stop = StopSignal.listen();
        CleanUp cleanUp = new CleanUp()) {
      boolean named = cluster.namesCluster(Example.tracker("demo", Law.calibrated()));
      String prefix =
          named ? "lstrack-demo-" + UUID.randomUUID().toString().substring(0, 8) : "demo";
      List<Tracker> laws =
          List.of(
              tracker(prefix + "-calibrated", Law.calibrated(), named),
              tracker(prefix + "-classic", Example.CLASSIC, named));
      Map<String, Object> client =
          named ? borrow(laws, cleanUp, err) : embed(laws.get(0), cleanUp, err);
      Path stateDir = Files.createTempDirectory("lstrack-demo-");
      cleanUp.add(() -> Utils.delete(stateDir.toFile()));

      List<Lane> lanes =
          laws.stream().map(tracker -> Lane.start(tracker, client, stateDir, cleanUp)).toList();
      Comparison comparison = new Comparison(laws);
      err.printf(
          "%d agents on a ring track %d tank levels from %d drifting, noisy, filtered sensors.%n",
          laws.get(0).graph().agents().size(),
          laws.get(0).model().unknowns().size(),
          laws.get(0).model().sensors().size());

      Demo demo = new Demo(lanes, comparison, duration);
      demo.run(stop, err);
      demo.sumUp(spec.commandLine().getOut());
      spec.commandLine().getOut().flush();
    }
    return ExitCode.OK;
  }

  /** A named broker without a registry can still carry JSON. */
  private Tracker tracker(String name, Law law, boolean named) {
    Tracker avro = Example.tracker(name, law);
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

  private Map<String, Object> borrow(List<Tracker> laws, CleanUp cleanUp, PrintWriter err) {
    Map<String, Object> client = cluster.connect(laws.get(0));
    for (Tracker tracker : laws) {
      err.println("Using topics named " + tracker.name() + "*, and deleting them afterwards.");
      Topics topics = cleanUp.add(new Topics(tracker, tracker.site(), client));
      cleanUp.add(() -> topics.delete(true));
    }
    return client;
  }
}
