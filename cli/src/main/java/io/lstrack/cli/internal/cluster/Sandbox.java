package io.lstrack.cli.internal.cluster;

import io.lstrack.cli.internal.process.StopSignal;
import io.lstrack.core.Tracker;
import io.lstrack.core.internal.input.config.ClientProperties;
import io.lstrack.embedded.internal.EmbeddedCluster;
import io.lstrack.streams.TrackerTopics;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import org.apache.kafka.common.utils.Utils;
import org.apache.kafka.streams.StreamsConfig;
import org.jspecify.annotations.Nullable;

/**
 * A cluster and a state folder for trackers that last one command. Closing it deletes all that they
 * have left, so their instances must be closed first.
 */
public final class Sandbox implements AutoCloseable {
  private final @Nullable EmbeddedCluster embedded;
  private final Path stateRoot;
  private final ClientProperties client;
  private final List<Tracker> trackers = new ArrayList<>();

  private Sandbox(ClientProperties client, boolean embed) {
    embedded = embed ? EmbeddedCluster.temporary(0, 0, StopSignal::stopCommands) : null;
    try {
      stateRoot = Files.createTempDirectory("lstrack-state-");
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    this.client =
        client
            .with(embedded == null ? Map.of() : embedded.clientProperties())
            .with(Map.of(StreamsConfig.STATE_DIR_CONFIG, stateRoot.toString()));
  }

  /** On the cluster that these properties name. */
  public static Sandbox on(Map<String, ?> client) {
    return new Sandbox(ClientProperties.of(client), false);
  }

  /** On an embedded cluster of its own. */
  static Sandbox embedded(ClientProperties client) {
    return new Sandbox(client, true);
  }

  /** A unique name with the given one as its prefix, so that the same prefixed ACLs apply. */
  public static String freshName(String name) {
    String suffix = "-" + UUID.randomUUID().toString().substring(0, 8);
    return name.substring(0, Math.min(name.length(), 90)) + suffix;
  }

  /** The properties for instances and clients. */
  public Map<String, Object> client() {
    return client.all();
  }

  /** Has a tracker's topics deleted on closing. Its name must be a fresh one. */
  public void deleteOnClose(Tracker tracker) {
    trackers.add(tracker);
  }

  @Override
  public void close() {
    try (embedded) {
      Utils.delete(stateRoot.toFile());
      // An embedded cluster takes its topics with it.
      for (Tracker tracker : embedded == null ? trackers : List.<Tracker>of()) {
        tracker.sites().forEach(site -> TrackerTopics.delete(tracker, site, client()));
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
