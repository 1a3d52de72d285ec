package io.lstrack.benchmarks.kafka;

import io.lstrack.core.Site;
import io.lstrack.embedded.internal.EmbeddedCluster;
import io.lstrack.streams.TrackerInstance;
import io.lstrack.streams.TrackerTopology;
import io.lstrack.testing.Cable;
import io.lstrack.testing.Live;
import io.lstrack.testing.Ports;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import org.apache.kafka.common.utils.Utils;

/** A site on an embedded cluster of its own, which its neighbour reaches through a slow cable. */
final class FarSite implements AutoCloseable {
  private final Path folder = Files.createTempDirectory("lstrack-site-");
  private final Cable cable = new Cable();
  private final EmbeddedCluster cluster;
  private final Deque<AutoCloseable> parts = new ArrayDeque<>();

  /** What runs on the cluster. */
  record Running(
      Site site, Map<String, Object> client, TrackerInstance instance, Sensors sensors) {}

  FarSite(Duration delay) throws IOException {
    int port = Ports.free();
    cable.setDelay(delay);
    cluster =
        EmbeddedCluster.start(
            folder.resolve("cluster"), port, 0, Cable.listeners(port, "PLAINTEXT", List.of(cable)));
  }

  /** Its entry under {@code clusters}. */
  Map<String, String> entry() {
    return Map.of("bootstrap.servers", cable.address());
  }

  Running run(Workload workload, Site site) {
    Map<String, Object> client =
        Live.with(cluster.clientProperties(), "state.dir", folder.resolve("state").toString());
    TrackerInstance instance =
        TrackerInstance.start(TrackerTopology.of(workload.tracker(), site, client));
    parts.push(instance);
    Sensors sensors = new Sensors(workload.at(site), client);
    parts.push(sensors);
    return new Running(site, client, instance, sensors);
  }

  @Override
  public void close() throws IOException {
    parts.forEach(part -> Utils.closeQuietly(part, "part of a site"));
    cable.close();
    cluster.close();
    Utils.delete(folder.toFile());
  }
}
