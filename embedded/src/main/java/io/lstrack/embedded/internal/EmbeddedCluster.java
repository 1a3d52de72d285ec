package io.lstrack.embedded.internal;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Map;
import org.apache.kafka.common.utils.Time;
import org.apache.kafka.common.utils.Utils;

/** One Kafka broker and a Schema Registry in this process, both on loopback. */
public final class EmbeddedCluster implements AutoCloseable {
  private final Deque<AutoCloseable> parts = new ArrayDeque<>();
  private final String bootstrapServers;
  private final String registryUrl;

  private EmbeddedCluster(
      Path dataDir,
      boolean temporary,
      int port,
      int registryPort,
      Map<String, String> overrides,
      Time clock) {
    try {
      if (temporary) {
        parts.push(() -> Utils.delete(dataDir.toFile()));
      }
      parts.push(DataDirectory.lock(dataDir));
      EmbeddedRegistry registry =
          new EmbeddedRegistry(dataDir.resolve("registry.json"), registryPort);
      parts.push(registry);
      registryUrl = registry.url();
      EmbeddedBroker broker = new EmbeddedBroker(dataDir.resolve("kafka"), port, overrides, clock);
      parts.push(broker);
      bootstrapServers = broker.address();
    } catch (RuntimeException e) {
      close();
      throw e;
    }
  }

  /**
   * Starts on the data that the folder holds, if any, and returns when clients can connect.
   *
   * @param port the broker's port, or 0 for a free one
   * @param registryPort the registry's port, or 0 for a free one
   * @param brokerOverrides broker properties that win over ours. The listeners are named {@code
   *     CLIENT} and {@code CONTROLLER}.
   */
  public static EmbeddedCluster start(
      Path dataDir, int port, int registryPort, Map<String, String> brokerOverrides) {
    return start(dataDir, port, registryPort, brokerOverrides, Time.SYSTEM);
  }

  /** The same, with the clock by which the broker stamps records. */
  public static EmbeddedCluster start(
      Path dataDir, int port, int registryPort, Map<String, String> brokerOverrides, Time clock) {
    return new EmbeddedCluster(dataDir, false, port, registryPort, brokerOverrides, clock);
  }

  /** Starts on free ports. The data is deleted on close, or at the latest when the JVM ends. */
  public static EmbeddedCluster temporary() {
    return temporary(0, 0, () -> {});
  }

  /**
   * Like {@link #temporary()}, on these ports.
   *
   * @param stopClients runs first if the JVM ends, so that clients stop while the broker is still
   *     up
   */
  public static EmbeddedCluster temporary(int port, int registryPort, Runnable stopClients) {
    Path dataDir;
    try {
      dataDir = Files.createTempDirectory("lstrack-broker-");
    } catch (IOException e) {
      throw new UncheckedIOException("cannot make a folder for the broker's data", e);
    }
    EmbeddedCluster cluster =
        new EmbeddedCluster(dataDir, true, port, registryPort, Map.of(), Time.SYSTEM);
    Runnable lastResort =
        () -> {
          stopClients.run();
          cluster.close();
        };
    try {
      Runtime.getRuntime().addShutdownHook(new Thread(lastResort, "lstrack-broker-stop"));
    } catch (IllegalStateException alreadyEnding) {
      cluster.close();
      throw alreadyEnding;
    }
    return cluster;
  }

  /** The broker's address. */
  public String bootstrapServers() {
    return bootstrapServers;
  }

  /** The registry's address. */
  public String registryUrl() {
    return registryUrl;
  }

  /** Both addresses under their property names. */
  public Map<String, Object> clientProperties() {
    return Map.of("bootstrap.servers", bootstrapServers, "schema.registry.url", registryUrl);
  }

  /** Stops both. Closing again does nothing. */
  @Override
  public synchronized void close() {
    while (!parts.isEmpty()) {
      Utils.closeQuietly(parts.pop(), "part of the embedded cluster");
    }
  }
}
