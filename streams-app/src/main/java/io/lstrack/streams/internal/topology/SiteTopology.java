package io.lstrack.streams.internal.topology;

import io.lstrack.core.BadInputException;
import io.lstrack.core.Site;
import io.lstrack.core.Tracker;
import io.lstrack.core.internal.input.config.ClientProperties;
import io.lstrack.core.internal.input.records.RecordReader;
import io.lstrack.core.internal.protocol.driver.SiteProtocol;
import io.lstrack.core.internal.protocol.plan.Layout;
import io.lstrack.streams.internal.broker.Input;
import io.lstrack.streams.internal.broker.StreamsProperties;
import io.lstrack.streams.internal.broker.Topics;
import io.lstrack.streams.internal.metrics.Activity;
import io.lstrack.streams.internal.metrics.StallLog;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;
import org.apache.kafka.common.serialization.ByteArraySerializer;
import org.apache.kafka.common.serialization.Serdes;
import org.apache.kafka.streams.AutoOffsetReset;
import org.apache.kafka.streams.Topology;
import org.apache.kafka.streams.processor.TimestampExtractor;
import org.apache.kafka.streams.processor.api.ProcessorSupplier;
import org.apache.kafka.streams.state.KeyValueBytesStoreSupplier;
import org.apache.kafka.streams.state.Stores;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * One site's nodes and stores, and the owner of the connections that they share within a process.
 *
 * <pre>
 * observations, sources → router → exchange, rejects
 * exchange → agents → exchange, estimates, rejects, and the neighbours' exchange or link topics
 * </pre>
 */
public final class SiteTopology implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(SiteTopology.class);

  // Node names are not stored anywhere. The prefix keeps them apart from a user's.
  static final String ROUTER = "lstrack-router";
  static final String AGENTS = "lstrack-agents";

  private final SiteProtocol file;
  private final Site site;
  private final ClientProperties client;
  private final StreamsProperties properties;
  private final Environment environment;
  private final RecordCodec codec;
  private final Activity activity;
  private final StallLog stallLog;
  private final Processors processors;
  private volatile boolean closed;

  private SiteTopology(
      SiteProtocol file, ClientProperties client, Environment environment, Activity activity) {
    this.file = file;
    site = file.site();
    this.client = client;
    this.environment = environment;
    this.activity = activity;
    stallLog = new StallLog(activity.stalls());
    properties = new StreamsProperties(file.tracker(), site, client);
    properties.overrides().forEach(LOG::warn);
    warnIfImpatient();
    codec = new RecordCodec(tracker().kafka().format(), client.all(), activity.stalls());
    processors = new Processors(file, environment, client, codec, activity, this::isClosed);
  }

  /** Takes the site as the tracker's file has it. Changes come from its model topic. */
  public static SiteTopology onCluster(SiteProtocol file, Map<String, ?> given) {
    Tracker tracker = file.tracker();
    ClientProperties client = ClientProperties.of(tracker, given);
    Map<Integer, String> linkedSites = new HashMap<>();
    file.layout()
        .linkedSites(file.siteNumber())
        .forEach(number -> linkedSites.put(number, tracker.sites().get(number).name()));
    Activity activity = new Activity(linkedSites, RecordReader.sourceTopics(tracker, file.site()));
    return new SiteTopology(file, client, new ClusterEnvironment(file, client, activity), activity);
  }

  /** Takes a tracker with one site and one partition. */
  public static SiteTopology inTestDriver(Tracker tracker) {
    SiteProtocol protocol = SiteProtocol.live(tracker, tracker.site());
    Map<String, Object> client =
        Map.of(
            "bootstrap.servers",
            "localhost:9092",
            "schema.registry.url",
            "mock://" + tracker.name());
    return new SiteTopology(
        protocol,
        ClientProperties.of(client),
        new TestDriverEnvironment(protocol),
        new Activity(Map.of(), RecordReader.sourceTopics(tracker, tracker.site())));
  }

  /** Adds the site's nodes and stores to a topology, and returns it. */
  public Topology addTo(Topology topology) {
    if (isIn(topology)) {
      throw new BadInputException(
          "the topology already holds a tracker; each needs a Kafka Streams application of its"
              + " own");
    }
    add(topology, ROUTER, Input.topics(tracker(), site), processors::startRouter);
    addStore(topology, ROUTER, Stores.inMemoryKeyValueStore(Topics.ROUTER_STORE));
    addExchangeSink(topology, ROUTER, siteNumber());

    add(topology, AGENTS, List.of(site.exchangeTopic()), processors::startAgents);
    addStore(topology, AGENTS, environment.store(Topics.AGENTS_STORE));
    addExchangeSink(topology, AGENTS, siteNumber());
    for (int neighbour : layout().neighbouringSites(siteNumber())) {
      addExchangeSink(topology, AGENTS, neighbour);
    }
    topology.addSink(
        Sinks.MODEL,
        site.modelTopic(),
        new ByteArraySerializer(),
        new ByteArraySerializer(),
        Sinks.BY_KEY,
        AGENTS);
    addSink(topology, Sinks.ESTIMATES, site.estimatesTopic(), AGENTS);
    return topology;
  }

  /** Whether a topology holds a tracker's nodes. */
  public static boolean isIn(Topology topology) {
    return topology.describe().subtopologies().stream()
        .flatMap(part -> part.nodes().stream())
        .anyMatch(node -> node.name().equals(AGENTS));
  }

  /** Each processor has sinks of its own: a shared one would tie their tasks together. */
  private void add(
      Topology topology, String name, List<String> topics, DeferredProcessor.Factory factory) {
    String source = name + "-input";
    TimestampExtractor stamp = (record, partitionTime) -> Math.max(0, record.timestamp());
    ByteArrayDeserializer bytes = new ByteArrayDeserializer();
    topology.addSource(
        (AutoOffsetReset) null, source, stamp, bytes, bytes, topics.toArray(String[]::new));
    DeferredProcessor.Factory logged =
        context -> {
          logStalls();
          return factory.start(context);
        };
    ProcessorSupplier<byte[], byte[], byte[], byte[]> supplier =
        () -> new DeferredProcessor(logged);
    topology.addProcessor(name, supplier, source);
    addSink(topology, Sinks.rejects(name), site.rejectsTopic(), name);
  }

  private static void addStore(Topology topology, String name, KeyValueBytesStoreSupplier store) {
    topology.addStateStore(
        Stores.keyValueStoreBuilder(store, Serdes.Bytes(), Serdes.ByteArray()), name);
  }

  private static void addSink(Topology topology, String name, String topic, String parent) {
    topology.addSink(name, topic, new ByteArraySerializer(), new ByteArraySerializer(), parent);
  }

  private void addExchangeSink(Topology topology, String parent, int to) {
    topology.addSink(
        Sinks.exchange(parent, to),
        Sinks.topicFor(tracker(), site, to),
        new ByteArraySerializer(),
        new ByteArraySerializer(),
        Sinks.BY_KEY,
        parent);
  }

  private void warnIfImpatient() {
    Duration session = properties.sessionTimeout();
    if (tracker().patience().filter(patience -> patience.compareTo(session) < 0).isPresent()) {
      LOG.warn(
          "patience is below the session time-out of {} s. If the neighbours' is as long, this site"
              + " will leave them out whenever one of their instances dies",
          session.toSeconds());
    }
  }

  public StreamsProperties properties() {
    return properties;
  }

  public ClientProperties client() {
    return client;
  }

  /** The clock that stamps arrivals, in epoch milliseconds. */
  public long now() {
    return environment.now();
  }

  /** Starts to log stalls, unless that has been done. A test driver has no real waits. */
  public void logStalls() {
    if (!closed && !isForTestDriver()) {
      stallLog.start();
    }
  }

  /** Starts to watch the brokers, so that even an instance without tasks can name a stall. */
  public void connect() {
    environment.connect();
  }

  public boolean isClosed() {
    return closed;
  }

  public boolean isForTestDriver() {
    return environment instanceof TestDriverEnvironment;
  }

  public Site site() {
    return site;
  }

  public RecordCodec codec() {
    return codec;
  }

  public Activity activity() {
    return activity;
  }

  public Layout layout() {
    return file.layout();
  }

  /** The settings in the tracker's file, which a change may since have replaced. */
  public Tracker tracker() {
    return file.tracker();
  }

  public int siteNumber() {
    return file.siteNumber();
  }

  /** Applies a change in a test driver, which has no model topic. */
  public void apply(Tracker changed, long fromStep) {
    environment.protocol().apply(changed, fromStep);
  }

  /**
   * Tells this run of the site from those before a reset. It is the id of the exchange topic, which
   * a reset deletes.
   */
  public String life() {
    return environment.topicIds().exchange();
  }

  @Override
  public void close() {
    closed = true;
    stallLog.close();
    codec.close();
    environment.close();
  }
}
