package io.lstrack.streams;

import io.lstrack.core.BadInputException;
import io.lstrack.core.KafkaSettings;
import io.lstrack.core.Site;
import io.lstrack.core.internal.input.config.ClientProperties;
import io.lstrack.core.internal.protocol.link.LinkStatus;
import io.lstrack.streams.internal.Instance;
import io.lstrack.streams.internal.metrics.Activity;
import io.lstrack.streams.internal.metrics.LinkActivity;
import io.lstrack.streams.internal.topology.SiteTopology;
import io.micrometer.core.instrument.binder.MeterBinder;
import java.time.Duration;
import org.apache.kafka.streams.KafkaStreams;
import org.apache.kafka.streams.Topology;

/**
 * Runs one site of a tracker, as {@code lstrack run} does. Start several, in one process or in
 * many, to share the site's agents.
 *
 * <pre>{@code
 * try (var instance = TrackerInstance.start(TrackerTopology.of(tracker, tracker.site(), client))) {
 *   instance.awaitStop();
 * }
 * }</pre>
 *
 * <p>It creates the topics, waits for the sites that it writes to, and replaces any thread that an
 * outage kills. Local state goes into a folder of its own under the property {@code state.dir}, by
 * default {@code ~/.local/state/lstrack}. It is thread-safe.
 */
public final class TrackerInstance implements AutoCloseable {
  private final TrackerTopology app;
  private final Instance instance;

  private TrackerInstance(TrackerTopology app, Instance instance) {
    this.app = app;
    this.instance = instance;
  }

  /**
   * Starts Kafka Streams on the tracker's nodes alone. From here on the instance owns {@code app},
   * and closes it. An interrupt ends the wait for the neighbours.
   *
   * @throws BadInputException if {@code app} is closed, or if the properties, the topics or the
   *     state folder do not fit the tracker
   */
  public static TrackerInstance start(TrackerTopology app) {
    return new TrackerInstance(app, Instance.start(onCluster(app)));
  }

  /**
   * Starts as {@link #start(TrackerTopology)} does, with your nodes beside the tracker's.
   *
   * @param topology one that {@link TrackerTopology#addTo} has returned for this {@code app}
   */
  public static TrackerInstance start(TrackerTopology app, Topology topology) {
    if (!SiteTopology.isIn(topology)) {
      throw new BadInputException(
          "the topology lacks the tracker's nodes: pass it through TrackerTopology.addTo first");
    }
    return new TrackerInstance(app, Instance.start(onCluster(app), topology, app.properties()));
  }

  /** The site that it runs. */
  public Site site() {
    return app.site();
  }

  /** The same meters as {@link TrackerTopology#metrics}. */
  public MeterBinder metrics() {
    return app.metrics();
  }

  /** What its agents are doing now. */
  public InstanceStatus status() {
    long nowMs = System.currentTimeMillis();
    Activity activity = instance.activity();
    return new InstanceStatus(
        instance.life(),
        activity.lastStep() == Long.MIN_VALUE
            ? null
            : app.internal().tracker().timeline().timeOf(activity.lastStep()),
        activity.backlog(),
        activity.lost(),
        activity.agents().stream()
            .map(
                it ->
                    new InstanceStatus.Agent(
                        it.status().agent(),
                        it.status().waitingFor(),
                        Duration.ofMillis(it.waitedMs(nowMs))))
            .toList(),
        app.stalls(),
        activity.links().stream().map(TrackerInstance::describe).toList());
  }

  private static InstanceStatus.Link describe(LinkActivity link) {
    LinkStatus status = link.status();
    LinkStatus.Timing timing = status == null ? null : status.timing();
    return new InstanceStatus.Link(
        link.site(),
        status == null ? "unknown" : status.state().label(),
        status == null ? "" : status.problem(),
        timing == null ? null : Duration.ofMillis(Math.round(timing.delayMs())),
        timing == null || !timing.skewed() ? null : Duration.ofMillis(Math.round(timing.skewMs())),
        link.sentBytes(),
        link.receivedBytes());
  }

  /** For its state, its metrics and your stores. Stop it through {@link #close} alone. */
  public KafkaStreams streams() {
    return instance.streams();
  }

  /** Throws the reason if the instance has stopped by itself. */
  public void throwIfFailed() {
    instance.throwIfFailed();
  }

  /** Waits until another thread closes the instance, or throws the reason if it stops by itself. */
  public void awaitStop() throws InterruptedException {
    instance.awaitStop();
  }

  /**
   * Stops, and leaves the group so that other instances take over at once. If the brokers or the
   * registry do not answer, it gives up on them after ten seconds. Closing again does nothing.
   */
  @Override
  public void close() {
    instance.close();
  }

  private static SiteTopology onCluster(TrackerTopology app) {
    if (app.internal().isForTestDriver()) {
      throw new BadInputException(
          "this topology is for TopologyTestDriver: make one with TrackerTopology.of");
    }
    if (app.internal().isClosed()) {
      throw new BadInputException(
          "this topology has been closed: make a new one with TrackerTopology.of for each start");
    }
    ClientProperties client = app.internal().client();
    if (app.internal().tracker().kafka().format() == KafkaSettings.Format.AVRO
        && !client.has(ClientProperties.REGISTRY)
        && !client.has("lstrack.avro.serializer")) {
      throw new BadInputException(
          "Avro needs a Schema Registry: set schema.registry.url, or set kafka.format to json");
    }
    return app.internal();
  }
}
