package io.lstrack.cli.internal.command;

import io.lstrack.cli.internal.cluster.ClusterFlags;
import io.lstrack.cli.internal.process.StopSignal;
import io.lstrack.core.internal.input.config.ClientProperties;
import io.lstrack.embedded.internal.EmbeddedCluster;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** Runs the embedded cluster on its own. */
@Command(
    name = "broker",
    description = {
      "Run a Kafka broker and a Schema Registry on loopback, for trying things out.",
      "Once they are ready, prints their addresses in the form that --command-config takes."
    })
public final class BrokerCommand implements Runnable {
  @Spec CommandSpec spec;

  @Option(
      names = "--port",
      paramLabel = "P",
      description = "The broker's port, or 0 for a free one. Default: ${DEFAULT-VALUE}.")
  int port = ClusterFlags.DEFAULT_BROKER_PORT;

  @Option(
      names = "--registry-port",
      paramLabel = "P",
      description = "The registry's port, or 0 for a free one. Default: ${DEFAULT-VALUE}.")
  int registryPort = ClusterFlags.DEFAULT_REGISTRY_PORT;

  @Option(
      names = "--data-dir",
      paramLabel = "D",
      description =
          "Keeps topics and schemas across restarts. Without it they are deleted on exit.")
  @Nullable Path dataDir;

  @Override
  public void run() {
    try (StopSignal stop = StopSignal.listen();
        EmbeddedCluster cluster =
            dataDir == null
                ? EmbeddedCluster.temporary(port, registryPort, StopSignal::stopCommands)
                : EmbeddedCluster.start(dataDir, port, registryPort, Map.of())) {
      PrintWriter out = spec.commandLine().getOut();
      out.println(ClientProperties.BROKERS + "=" + cluster.bootstrapServers());
      out.println(ClientProperties.REGISTRY + "=" + cluster.registryUrl());
      out.flush();
      String data = dataDir == null ? "is deleted on exit" : "is kept in " + dataDir;
      spec.commandLine().getErr().println("Ready. Data " + data + ". Stop with Ctrl-C.");
      stop.await();
    }
  }
}
