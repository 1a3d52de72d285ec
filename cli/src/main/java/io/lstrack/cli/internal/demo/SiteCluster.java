package io.lstrack.cli.internal.demo;

import io.lstrack.embedded.internal.EmbeddedCluster;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import org.apache.kafka.common.utils.Utils;

/** A site's embedded cluster, which can go away and come back on the same ports and data. */
final class SiteCluster implements AutoCloseable {
  private final Path folder;
  private final Map<String, Object> client;
  private volatile EmbeddedCluster cluster;
  private CompletableFuture<Void> change = CompletableFuture.completedFuture(null);

  SiteCluster() {
    try {
      folder = Files.createTempDirectory("lstrack-site-");
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    cluster = start(0, 0);
    client = new HashMap<>(cluster.clientProperties());
    // Otherwise the sensors' producer forgets its topic while the broker is away, and blocks.
    client.put("producer.metadata.recovery.strategy", "none");
    client.put("state.dir", folder.resolve("state").toString());
  }

  Map<String, Object> client() {
    return client;
  }

  String bootstrapServers() {
    return cluster.bootstrapServers();
  }

  /** Stops the cluster. That takes some seconds, so it happens in the background. */
  void takeAway() {
    change = change.thenRunAsync(() -> cluster.close());
  }

  /** Starts the cluster again, also in the background. */
  void bringBack() {
    change =
        change.thenRunAsync(
            () ->
                cluster = start(portOf(cluster.bootstrapServers()), portOf(cluster.registryUrl())));
  }

  private EmbeddedCluster start(int port, int registryPort) {
    return EmbeddedCluster.start(folder.resolve("cluster"), port, registryPort, Map.of());
  }

  private static int portOf(String address) {
    return Integer.parseInt(address.substring(address.lastIndexOf(':') + 1));
  }

  @Override
  public void close() throws IOException {
    try {
      change.join();
    } finally {
      cluster.close();
      Utils.delete(folder.toFile());
    }
  }
}
