package io.lstrack.streams;

import io.lstrack.core.BadInputException;
import io.lstrack.core.Site;
import io.lstrack.core.Tracker;
import io.lstrack.core.internal.protocol.driver.SiteProtocol;
import io.lstrack.core.internal.protocol.plan.Sites;
import io.lstrack.schemas.Estimate;
import io.lstrack.schemas.Observation;
import io.lstrack.schemas.Reject;
import io.lstrack.streams.internal.metrics.TrackerMetrics;
import io.lstrack.streams.internal.topology.SiteTopology;
import io.micrometer.core.instrument.binder.MeterBinder;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import org.apache.kafka.common.serialization.Serde;
import org.apache.kafka.streams.Topology;

/**
 * One site of a tracker as Kafka Streams nodes, with the properties to run them under. Run it with
 * {@link TrackerInstance}, or test it with {@code TopologyTestDriver}; either way it can join a
 * topology of your own.
 *
 * <p>If you start {@code KafkaStreams} yourself, call {@link TrackerTopics#create} first, and close
 * this object before you close Kafka Streams. That ends its own connections, and any wait for the
 * registry.
 */
public final class TrackerTopology implements AutoCloseable {
  private final SiteTopology topology;

  private TrackerTopology(SiteTopology topology) {
    this.topology = topology;
  }

  /**
   * The topology for a real cluster. Nothing is contacted yet.
   *
   * @param properties for the clients, Kafka Streams and the registry; they override the tracker's
   */
  public static TrackerTopology of(Tracker tracker, Site site, Map<String, ?> properties) {
    return new TrackerTopology(
        SiteTopology.onCluster(SiteProtocol.live(tracker, site), properties));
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
    return new TrackerTopology(SiteTopology.inTestDriver(onOnePartition(tracker)));
  }

  /**
   * In a topology {@link #forTest}, makes a tracker's sensors, filter and hold those of the step
   * nearest to a time, or of the next if that has run. On a cluster, use {@link TrackerChange}.
   *
   * @throws BadInputException if any other setting differs
   */
  public void apply(Instant time, Tracker changed) {
    if (!topology.isForTestDriver()) {
      throw new BadInputException("a tracker on a cluster is changed through TrackerChange");
    }
    topology.apply(onOnePartition(changed), changed.timeline().stepAt(time));
  }

  private static Tracker onOnePartition(Tracker tracker) {
    return Sites.asOneSite(tracker).kafka(tracker.kafka().withPartitions(1)).build();
  }

  /** A new topology, to which you may add your own nodes. */
  public Topology topology() {
    return addTo(new Topology());
  }

  /**
   * Adds the tracker's nodes to your topology, and returns that topology. Your nodes may write to
   * the observations topic and read the estimates and rejects. The store names {@code router} and
   * {@code agents} are the tracker's.
   */
  public Topology addTo(Topology own) {
    return topology.addTo(own);
  }

  /** The properties for Kafka Streams: yours, on top of those that make the loop fast and safe. */
  public Properties properties() {
    return topology.properties().shared();
  }

  /**
   * A sentence for each of your properties that the tracker had to replace, with the reason. They
   * are also logged as warnings.
   */
  public List<String> overrides() {
    return topology.properties().overrides();
  }

  /**
   * What is holding the tracker up now, likely causes before their effects. It also answers while
   * {@link TrackerInstance#start} is still waiting.
   */
  public List<Stall> stalls() {
    return topology.activity().stalls().current().stream()
        .map(it -> new Stall(it.cause().label(), it.description(), Duration.ofMillis(it.ms())))
        .toList();
  }

  /** The meters named {@code lstrack.*}, to be bound to your registry. */
  public MeterBinder metrics() {
    return new TrackerMetrics(topology.activity());
  }

  /** The site, which names the topics. */
  public Site site() {
    return topology.site();
  }

  /** The serde of the observations topic's values. */
  public Serde<Observation> observations() {
    return topology.codec().observations();
  }

  /** The serde of the estimates topic's values. The key is the agent's name. */
  public Serde<Estimate> estimates() {
    return topology.codec().estimates();
  }

  /** The serde of the rejects topic's values. */
  public Serde<Reject> rejects() {
    return topology.codec().rejects();
  }

  SiteTopology internal() {
    return topology;
  }

  @Override
  public void close() {
    topology.close();
  }
}
