package io.lstrack.streams.internal;

import io.lstrack.core.Site;
import io.lstrack.core.Tracker;
import io.lstrack.core.internal.protocol.Fingerprint;
import io.lstrack.core.internal.protocol.Plan;
import io.lstrack.core.internal.protocol.Router;
import java.util.HashMap;
import java.util.Map;
import java.util.Properties;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;
import org.apache.kafka.common.serialization.ByteArraySerializer;
import org.apache.kafka.common.serialization.Serdes;
import org.apache.kafka.streams.AutoOffsetReset;
import org.apache.kafka.streams.Topology;
import org.apache.kafka.streams.processor.TimestampExtractor;
import org.apache.kafka.streams.processor.api.ProcessorSupplier;
import org.apache.kafka.streams.state.KeyValueBytesStoreSupplier;
import org.apache.kafka.streams.state.Stores;

/**
 * What one site's processors share within a process, and the topology that joins them.
 *
 * <pre>
 * observations → router → exchange, rejects
 * exchange     → agents → exchange (of this site and its neighbours), estimates, rejects
 * </pre>
 */
public final class Assembly implements AutoCloseable {
  // These name the stores too, and so the changelog topics.
  static final String ROUTER = "router";
  static final String AGENTS = "agents";

  private final Plan plan;
  private final Site site;
  private final Map<String, Object> client;
  private final Surroundings surroundings;
  private final Router router;
  private final Fingerprint fingerprint;
  private final Records records;
  private final Activity activity = new Activity();

  private Assembly(
      Plan plan, Site site, Map<String, Object> client, Surroundings around, Router.Feed feed) {
    Plan.requireRows(plan.tracker(), site);
    this.plan = plan;
    this.site = site;
    this.client = client;
    surroundings = around;
    router = new Router(plan, siteNumber(), feed);
    fingerprint = plan.fingerprintOf(site);
    records = new Records(plan.tracker().kafka().format(), client);
  }

  public static Assembly onCluster(Plan plan, Site site, Map<String, ?> given, Router.Feed feed) {
    Map<String, Object> client = new HashMap<>(plan.tracker().kafka().properties());
    client.putAll(given);
    return new Assembly(plan, site, client, new Cluster(plan.tracker(), site, client), feed);
  }

  public static Assembly inTestDriver(Plan plan) {
    Map<String, Object> client =
        Map.of(
            "bootstrap.servers",
            "localhost:9092",
            "schema.registry.url",
            "mock://" + plan.tracker().name());
    return new Assembly(plan, plan.tracker().site(), client, new TestDriver(), Router.Feed.OPEN);
  }

  public Topology topology() {
    Topology topology = new Topology();
    add(topology, ROUTER, site.observationsTopic(), () -> new RouterProcessor(this));
    addStore(topology, ROUTER, Stores.inMemoryKeyValueStore(ROUTER));
    addExchangeSink(topology, ROUTER, siteNumber());

    add(topology, AGENTS, site.exchangeTopic(), () -> new AgentsProcessor(this));
    addStore(topology, AGENTS, surroundings.store(AGENTS));
    addExchangeSink(topology, AGENTS, siteNumber());
    for (int neighbour : plan.layout().neighbouringSites(siteNumber())) {
      addExchangeSink(topology, AGENTS, neighbour);
    }
    addSink(topology, Sinks.ESTIMATES, site.estimatesTopic(), AGENTS);
    return topology;
  }

  /** Each processor has sinks of its own: a shared one would tie their tasks together. */
  private void add(
      Topology topology,
      String name,
      String topic,
      ProcessorSupplier<byte[], byte[], byte[], byte[]> processor) {
    String source = name + "-input";
    TimestampExtractor brokersStamp = (record, partitionTime) -> Math.max(0, record.timestamp());
    ByteArrayDeserializer bytes = new ByteArrayDeserializer();
    topology.addSource((AutoOffsetReset) null, source, brokersStamp, bytes, bytes, topic);
    topology.addProcessor(name, processor, source);
    addSink(topology, Sinks.rejects(name), site.rejectsTopic(), name);
  }

  private static void addStore(Topology topology, String name, KeyValueBytesStoreSupplier store) {
    topology.addStateStore(
        Stores.keyValueStoreBuilder(store, Serdes.Bytes(), Serdes.ByteArray())
            .withLoggingEnabled(Topics.CHANGELOG),
        name);
  }

  private static void addSink(Topology topology, String name, String topic, String parent) {
    topology.addSink(name, topic, new ByteArraySerializer(), new ByteArraySerializer(), parent);
  }

  private void addExchangeSink(Topology topology, String parent, int to) {
    topology.addSink(
        Sinks.exchange(parent, to),
        tracker().sites().get(to).exchangeTopic(),
        new ByteArraySerializer(),
        new ByteArraySerializer(),
        Sinks.BY_KEY,
        parent);
  }

  public Properties properties() {
    return Clients.streams(tracker(), site, client);
  }

  public Site site() {
    return site;
  }

  public Records records() {
    return records;
  }

  Activity activity() {
    return activity;
  }

  Plan plan() {
    return plan;
  }

  Tracker tracker() {
    return plan.tracker();
  }

  int siteNumber() {
    return tracker().sites().indexOf(site);
  }

  Router router() {
    return router;
  }

  Surroundings surroundings() {
    return surroundings;
  }

  /** Differs after each reset. */
  String life() {
    return surroundings.topicIds().exchange();
  }

  /** Offsets in the state mean nothing on topics that were deleted and made again. */
  Fingerprint seal() {
    Surroundings.TopicIds ids = surroundings.topicIds();
    return fingerprint
        .with("id of the observations topic", ids.observations())
        .with("id of the exchange topic", ids.exchange());
  }

  @Override
  public void close() {
    records.close();
    surroundings.close();
  }
}
