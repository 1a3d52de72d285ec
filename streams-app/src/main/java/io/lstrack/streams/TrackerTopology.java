package io.lstrack.streams;

import io.lstrack.core.Site;
import io.lstrack.core.Tracker;
import io.lstrack.core.internal.protocol.Plan;
import io.lstrack.core.internal.protocol.Router.Feed;
import io.lstrack.schemas.Estimate;
import io.lstrack.schemas.Observation;
import io.lstrack.schemas.Reject;
import io.lstrack.streams.internal.Assembly;
import java.util.Map;
import java.util.Properties;
import org.apache.kafka.common.serialization.Serde;
import org.apache.kafka.streams.Topology;

/**
 * One site of a tracker as a Kafka Streams topology, with the properties to run it under.
 *
 * <pre>{@code
 * TrackerTopics.create(tracker, tracker.site(), client);
 * TrackerTopology app = TrackerTopology.of(tracker, tracker.site(), client);
 * new KafkaStreams(app.topology(), app.properties()).start();
 * }</pre>
 *
 * <p>Close it when the application stops: that ends its own connections to Kafka, and any wait for
 * the registry.
 */
public final class TrackerTopology implements AutoCloseable {
  private final Assembly assembly;

  private TrackerTopology(Assembly assembly) {
    this.assembly = assembly;
  }

  /**
   * The topology for a real cluster. Its topics must exist: see {@link TrackerTopics}.
   *
   * @param properties for the clients, Kafka Streams and the registry; they override the tracker's
   */
  public static TrackerTopology of(Tracker tracker, Site site, Map<String, ?> properties) {
    return new TrackerTopology(Assembly.onCluster(new Plan(tracker), site, properties, Feed.OPEN));
  }

  /**
   * The topology for {@code TopologyTestDriver}: all agents of all sites on one partition, with
   * stores and registry in memory. An observation arrives at the driver's wall-clock time.
   *
   * <p>The first step waits for {@code grace}, as does any step with a silent sensor. Let it pass
   * with {@code driver.advanceWallClockTime(tracker.grace())}. The wait starts no earlier than the
   * step's own time, so stamp observations before the driver's clock, or start the driver at their
   * time.
   */
  public static TrackerTopology forTest(Tracker tracker) {
    Tracker merged =
        tracker.toBuilder().sites(Map.of()).kafka(tracker.kafka().withPartitions(1)).build();
    return new TrackerTopology(Assembly.inTestDriver(new Plan(merged)));
  }

  /** A new topology, to which you may add your own nodes. */
  public Topology topology() {
    return assembly.topology();
  }

  /** The properties for Kafka Streams: yours, on top of those that make the loop fast and safe. */
  public Properties properties() {
    return assembly.properties();
  }

  /** The site, which names the topics. */
  public Site site() {
    return assembly.site();
  }

  /** The serde of the observations topic's values. */
  public Serde<Observation> observations() {
    return assembly.records().observations();
  }

  /** The serde of the estimates topic's values. The key is the agent's name. */
  public Serde<Estimate> estimates() {
    return assembly.records().estimates();
  }

  /** The serde of the rejects topic's values. */
  public Serde<Reject> rejects() {
    return assembly.records().rejects();
  }

  @Override
  public void close() {
    assembly.close();
  }
}
