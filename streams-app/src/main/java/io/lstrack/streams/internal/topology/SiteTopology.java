package io.lstrack.streams.internal.topology;

import io.lstrack.core.AgentEstimate;
import io.lstrack.core.BadInputException;
import io.lstrack.core.Site;
import io.lstrack.core.Tracker;
import io.lstrack.core.internal.input.config.ClientProperties;
import io.lstrack.core.internal.input.records.RecordReader;
import io.lstrack.core.internal.protocol.change.Revisions;
import io.lstrack.core.internal.protocol.exchange.Routers;
import io.lstrack.core.internal.protocol.plan.Plan;
import io.lstrack.core.internal.protocol.plan.Sites;
import io.lstrack.core.internal.protocol.routing.Router;
import io.lstrack.core.internal.protocol.storage.Store;
import io.lstrack.core.internal.protocol.storage.StoreHeader;
import io.lstrack.core.internal.support.WarningCounts;
import io.lstrack.streams.internal.broker.Input;
import io.lstrack.streams.internal.broker.StreamsProperties;
import io.lstrack.streams.internal.broker.Topics;
import io.lstrack.streams.internal.broker.Topics.TopicIds;
import io.lstrack.streams.internal.metrics.Activity;
import io.lstrack.streams.internal.metrics.StallLog;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;
import org.apache.kafka.common.serialization.ByteArraySerializer;
import org.apache.kafka.common.serialization.Serdes;
import org.apache.kafka.streams.AutoOffsetReset;
import org.apache.kafka.streams.Topology;
import org.apache.kafka.streams.processor.TimestampExtractor;
import org.apache.kafka.streams.processor.api.ProcessorSupplier;
import org.apache.kafka.streams.state.KeyValueBytesStoreSupplier;
import org.apache.kafka.streams.state.Stores;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * What one site's processors share within a process, and the topology that joins them.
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

  private final Plan plan;
  private final Site site;
  private final ClientProperties client;
  private final StreamsProperties properties;
  private final Environment environment;
  private final RecordCodec codec;
  private final Activity activity;
  private final StallLog stallLog;
  private final Router.Feed feed;
  private final WarningCounts warnings = new WarningCounts();
  private volatile @Nullable Router router;
  private volatile boolean closed;

  private SiteTopology(
      Plan plan,
      Site site,
      ClientProperties client,
      Environment environment,
      Activity activity,
      Router.Feed feed) {
    if (!plan.tracker().sites().contains(site)) {
      throw new BadInputException(
          site.applicationId() + " is not a site of the tracker " + plan.tracker().name());
    }
    this.activity = activity;
    stallLog = new StallLog(activity.stalls());
    Sites.requireRows(plan.tracker(), site);
    this.plan = plan;
    this.site = site;
    this.client = client;
    this.feed = feed;
    this.environment = environment;
    properties = new StreamsProperties(plan.tracker(), site, client);
    properties.overrides().forEach(LOG::warn);
    warnIfImpatient();
    codec = new RecordCodec(plan.tracker().kafka().format(), client.all(), activity.stalls());
  }

  public static SiteTopology onCluster(
      Plan plan, Site site, Map<String, ?> given, Router.Feed feed) {
    ClientProperties client = ClientProperties.of(plan.tracker(), given);
    Map<Integer, String> linkedSites = new HashMap<>();
    List<Site> sites = plan.tracker().sites();
    plan.layout()
        .linkedSites(sites.indexOf(site))
        .forEach(number -> linkedSites.put(number, sites.get(number).name()));
    Activity activity = new Activity(linkedSites, RecordReader.sourceTopics(plan.tracker(), site));
    return new SiteTopology(
        plan, site, client, new ClusterEnvironment(plan, site, client, activity), activity, feed);
  }

  public static SiteTopology inTestDriver(Plan plan) {
    Map<String, Object> client =
        Map.of(
            "bootstrap.servers",
            "localhost:9092",
            "schema.registry.url",
            "mock://" + plan.tracker().name());
    return new SiteTopology(
        plan,
        plan.tracker().site(),
        ClientProperties.of(client),
        new TestDriverEnvironment(plan),
        new Activity(Map.of(), RecordReader.sourceTopics(plan.tracker(), plan.tracker().site())),
        Router.Feed.OPEN);
  }

  /** Adds the site's nodes and stores to a topology, and returns it. */
  public Topology addTo(Topology topology) {
    if (isIn(topology)) {
      throw new BadInputException(
          "the topology already holds a tracker; each needs a Kafka Streams application of its"
              + " own");
    }
    add(topology, ROUTER, Input.topics(tracker(), site), () -> new RouterProcessor(this));
    addStore(topology, ROUTER, Stores.inMemoryKeyValueStore(Topics.ROUTER_STORE));
    addExchangeSink(topology, ROUTER, siteNumber());

    add(topology, AGENTS, List.of(site.exchangeTopic()), () -> new AgentsProcessor(this));
    addStore(topology, AGENTS, environment.store(Topics.AGENTS_STORE));
    addExchangeSink(topology, AGENTS, siteNumber());
    for (int neighbour : plan.layout().neighbouringSites(siteNumber())) {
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
      Topology topology,
      String name,
      List<String> topics,
      ProcessorSupplier<byte[], byte[], byte[], byte[]> processor) {
    String source = name + "-input";
    TimestampExtractor stamp = (record, partitionTime) -> Math.max(0, record.timestamp());
    ByteArrayDeserializer bytes = new ByteArrayDeserializer();
    topology.addSource(
        (AutoOffsetReset) null, source, stamp, bytes, bytes, topics.toArray(String[]::new));
    topology.addProcessor(name, processor, source);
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
        topicFor(to),
        new ByteArraySerializer(),
        new ByteArraySerializer(),
        Sinks.BY_KEY,
        parent);
  }

  /** Where this site writes what it has for a site. */
  String topicFor(int to) {
    Site other = tracker().sites().get(to);
    return plan.layout().isLinked() && !other.equals(site)
        ? site.topicTo(other)
        : other.exchangeTopic();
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

  /** Counts a published estimate that has warnings, and logs those that are new. */
  void noteWarnings(AgentEstimate estimate) {
    activity.countWarnedEstimate();
    // Whoever replays a file sums up its warnings at the end.
    if (feed == Router.Feed.OPEN) {
      for (String warning : warnings.add(estimate.warnings())) {
        LOG.warn("Estimates carry a warning, first at {}: {}", estimate.time(), warning);
      }
    }
  }

  public Activity activity() {
    return activity;
  }

  /** That of the file. Only its layout is sure to be the one in force. */
  public Plan plan() {
    return plan;
  }

  public Tracker tracker() {
    return plan.tracker();
  }

  public int siteNumber() {
    return tracker().sites().indexOf(site);
  }

  /**
   * The partition that a router reads. Its source may since have been taken out of the settings.
   */
  TopicPartition partitionOf(int router) {
    String topic =
        environment.topicIds().inputs().stream()
            .filter(it -> it.firstRouter() == Routers.firstOf(router))
            .map(Input::topic)
            .findAny()
            .orElse("an earlier source");
    return new TopicPartition(topic, Routers.partitionOf(router));
  }

  /** The router for all changes so far. */
  Router router() {
    Revisions revisions = revisions();
    Router current = router;
    if (current == null || current.revision() < revisions.latest()) {
      current = revisions.atRest(() -> new Router(revisions, siteNumber(), feed));
      router = current;
    }
    return current;
  }

  /** The first of them is the file's, unless that holds a later one. */
  public Revisions revisions() {
    return environment.revisions();
  }

  Environment environment() {
    return environment;
  }

  /**
   * Tells this run of the site from those before a reset. It is the id of the exchange topic, which
   * a reset deletes.
   */
  public String life() {
    return environment.topicIds().exchange();
  }

  /**
   * Refuses a store that was written with other settings, or for topics that have since been
   * deleted and made again.
   */
  void checkHeader(Store store) {
    TopicIds ids = environment.topicIds();
    StoreHeader.check(
        store,
        revisions()
            .plan(0)
            .fingerprintOf(site)
            .with(StoreHeader.TOPIC_ID + "observations topic", ids.inputs().get(0).id())
            .with(StoreHeader.TOPIC_ID + "exchange topic", ids.exchange()));
  }

  @Override
  public void close() {
    closed = true;
    stallLog.close();
    codec.close();
    environment.close();
  }
}
