package io.lstrack.streams.internal.broker;

import static io.lstrack.streams.internal.broker.Clients.await;

import io.lstrack.core.BadInputException;
import io.lstrack.core.KafkaSettings;
import io.lstrack.core.Site;
import io.lstrack.core.Tracker;
import io.lstrack.core.internal.input.config.ClientProperties;
import io.lstrack.core.internal.input.records.RecordReader;
import io.lstrack.core.internal.protocol.plan.Layout;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.Stream;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.NewPartitions;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.clients.admin.OffsetSpec;
import org.apache.kafka.clients.admin.RecordsToDelete;
import org.apache.kafka.clients.admin.TopicDescription;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.AuthorizationException;
import org.apache.kafka.common.errors.InvalidConfigurationException;
import org.apache.kafka.common.errors.InvalidPartitionsException;
import org.apache.kafka.common.errors.PolicyViolationException;
import org.apache.kafka.common.errors.TopicExistsException;
import org.apache.kafka.common.errors.UnknownTopicOrPartitionException;
import org.apache.kafka.common.errors.UnsupportedVersionException;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Creates and checks one site's topics. */
public final class Topics implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(Topics.class);

  /**
   * Disk is freed by whole segments, so short-lived records want small ones. This is the least that
   * Confluent Cloud allows.
   */
  private static final String SMALL_SEGMENT = Integer.toString(50 << 20);

  /** Kafka's default limit on a batch, for which the limits on a model are made. */
  private static final int USUAL_MAX_BYTES = 1_048_588;

  /**
   * Has the broker stamp each record. That stamp is the record's arrival time, and retention is
   * then not misled by an event time far in the past or the future.
   */
  private static final Map<String, String> APPEND_TIME =
      Map.of("message.timestamp.type", "LogAppendTime", "cleanup.policy", "delete");

  /**
   * Turns retention off, for the exchange topic and the model topic. Retention could delete records
   * that the agents still need, so they trim the exchange topic themselves.
   */
  private static final Map<String, String> FOR_EVER =
      with(APPEND_TIME, Map.of("retention.ms", "-1", "retention.bytes", "-1"));

  /**
   * The retention of a link topic in bytes. Agents wait for each other, so a neighbour needs only
   * the last few records. If retention deletes those too, the agents repeat the attempt that they
   * belonged to.
   */
  private static final String LINK_BYTES = Integer.toString(100 << 20);

  // The stores' names, from which Kafka Streams makes those of the changelog topics.
  public static final String ROUTER_STORE = "router";
  public static final String AGENTS_STORE = "agents";

  /** A topic gets a new id when it is deleted and made again. */
  public record TopicIds(List<Input> inputs, String exchange) {}

  private final Tracker tracker;
  private final Site site;
  private final ClientProperties client;
  private final Admin admin;
  private final TopicSettings settings;

  public Topics(Tracker tracker, Site site, ClientProperties client) {
    this.tracker = tracker;
    this.site = site;
    this.client = client;
    admin = Clients.admin(client);
    settings = new TopicSettings(admin);
  }

  /**
   * Creates the missing topics, as far as the client may, with no setting that they could do
   * without.
   */
  public void create() {
    Map<String, String> kept =
        with(
            APPEND_TIME,
            Map.of("retention.ms", Long.toString(tracker.kafka().retention().toMillis())));
    int partitions = Layout.partitions(tracker, site);
    List<NewTopic> wanted = new ArrayList<>();
    userTopics(site).forEach(name -> wanted.add(topic(name, partitions, kept)));
    wanted.add(topic(site.exchangeTopic(), partitions, FOR_EVER));
    for (String link : linkTopics(tracker, site)) {
      wanted.add(topic(link, 1, with(kept, Map.of("retention.bytes", LINK_BYTES))));
    }
    wanted.add(topic(site.modelTopic(), 1, FOR_EVER));
    admin
        .createTopics(wanted)
        .values()
        .forEach(
            (name, result) -> {
              try {
                await(result);
                awaitPresence(name, true);
              } catch (TopicExistsException | AuthorizationException e) {
                LOG.debug("Leaving {} as it is: {}", name, e.getMessage());
              } catch (PolicyViolationException | InvalidConfigurationException e) {
                // Only changes need the model topic.
                if (!name.equals(site.modelTopic())) {
                  throw new BadInputException(
                      "the cluster refuses to create " + name + ": " + e.getMessage(), e);
                }
              }
            });
  }

  /**
   * Checks that the topics exist with the right partitions, and sets the properties that the
   * tracker relies on.
   */
  public TopicIds verify() {
    Map<String, String> ids = new LinkedHashMap<>();
    inputs().forEach(topic -> ids.put(topic.name(), topic.topicId().toString()));
    TopicDescription exchange = require(site.exchangeTopic());
    requirePartitions(
        site, exchange, "Put the settings back, or stop all instances and run 'lstrack reset'");
    awaitLeaders(exchange);
    awaitLeaders(require(site.estimatesTopic()));
    settings.require(site.observationsTopic(), APPEND_TIME);
    settings.require(site.exchangeTopic(), mayTrim() ? FOR_EVER : APPEND_TIME);
    for (String link : linkTopics(tracker, site)) {
      awaitLeaders(require(link));
      settings.require(link, APPEND_TIME);
    }
    return new TopicIds(Input.of(ids), exchange.topicId().toString());
  }

  /** Makes sure that no change is ever deleted. */
  public void requireLastingModelTopic() {
    settings.require(site.modelTopic(), FOR_EVER);
  }

  /** The id of the exchange topic. */
  public String life() {
    return require(site.exchangeTopic()).topicId().toString();
  }

  /** Makes the settings that are not essential. Kafka Streams must have created the changelogs. */
  public void tune() {
    if (tracker.kafka().retentionStated()) {
      String retention = Long.toString(tracker.kafka().retention().toMillis());
      userTopics(site).forEach(topic -> settings.request(topic, "retention.ms", retention));
    }
    List<String> links = linkTopics(tracker, site);
    links.forEach(topic -> settings.suggest(topic, "retention.bytes", LINK_BYTES));
    names(tracker, site, false)
        .forEach(topic -> settings.suggest(topic, "segment.bytes", SMALL_SEGMENT));
    // If a restore misses a tombstone, it only brings back an entry that nothing reads. So
    // tombstones need not be kept for long.
    settings.suggest(changelog(site, AGENTS_STORE), "delete.retention.ms", "60000");
    List<String> large = new ArrayList<>(links);
    large.addAll(
        List.of(site.exchangeTopic(), changelog(site, AGENTS_STORE), site.estimatesTopic()));
    for (String topic : large) {
      if (maxBatchBytes(topic) < USUAL_MAX_BYTES) {
        settings.suggest(topic, "max.message.bytes", Integer.toString(USUAL_MAX_BYTES));
      }
    }
  }

  /** The most bytes that a reject's key and value may have together. */
  public int maxRejectBytes() {
    Object request = client.forProducer().getOrDefault("max.request.size", 1 << 20);
    int limit =
        Math.min(maxBatchBytes(site.rejectsTopic()), Integer.parseInt(request.toString().strip()));
    // The headers of the batch and of the record.
    return limit - 128;
  }

  /**
   * Whether the client may delete the exchange topic's records. Deleting none is a harmless test.
   */
  public boolean mayTrim() {
    return deleteRecords(
        admin,
        Map.of(new TopicPartition(site.exchangeTopic(), 0), RecordsToDelete.beforeOffset(0)));
  }

  /** Returns false if the cluster does not allow it. */
  static boolean deleteRecords(Admin admin, Map<TopicPartition, RecordsToDelete> records) {
    try {
      await(admin.deleteRecords(records).all());
      return true;
    } catch (AuthorizationException | PolicyViolationException | UnsupportedVersionException e) {
      return false;
    }
  }

  /**
   * Sets a retention on an exchange topic whose records the client may not delete. The retention is
   * long enough for any downtime that the observations topic survives.
   */
  public void boundByRetention() {
    long ms =
        Math.max(
            tracker.kafka().retention().toMillis(), KafkaSettings.DEFAULTS.retention().toMillis());
    boolean bounded = settings.request(site.exchangeTopic(), "retention.ms", Long.toString(ms));
    LOG.warn(
        "This client may not delete records from {}, so {}. Allow it the operation Delete on that"
            + " topic",
        site.exchangeTopic(),
        bounded
            ? "they stay for " + Duration.ofMillis(ms).toDays() + " days and not for seconds"
            : "the topic may grow until the disks are full");
  }

  /**
   * Adds partitions to the router's changelog if its input has gained some. Kafka Streams refuses a
   * changelog with fewer partitions than its input.
   */
  public void growRouterChangelog() {
    int partitions = inputs().stream().mapToInt(it -> it.partitions().size()).max().orElseThrow();
    TopicDescription changelog = describe(changelog(site, ROUTER_STORE));
    if (changelog != null && changelog.partitions().size() < partitions) {
      try {
        await(
            admin
                .createPartitions(Map.of(changelog.name(), NewPartitions.increaseTo(partitions)))
                .all());
      } catch (InvalidPartitionsException e) {
        LOG.debug("Another instance has grown {}", changelog.name());
      }
    }
  }

  /** Those of the site's topics, changelogs aside, that do not exist. */
  List<String> missing() {
    return Stream.of(
            userTopics(site),
            List.of(site.exchangeTopic()),
            linkTopics(tracker, site),
            RecordReader.sourceTopics(tracker, site))
        .flatMap(List::stream)
        .filter(name -> describe(name) == null)
        .toList();
  }

  /** Whether another site has made its exchange topic, which this site may not do for it. */
  public boolean isReady(Site neighbour) {
    TopicDescription exchange = describe(neighbour.exchangeTopic());
    if (exchange != null) {
      requirePartitions(neighbour, exchange, "Give all sites the same settings");
      awaitLeaders(exchange);
    }
    return exchange != null;
  }

  /** The topics that hold the site's state and, if asked for, those with its users' records. */
  public static List<String> names(Tracker tracker, Site site, boolean withRecords) {
    List<String> names =
        new ArrayList<>(
            List.of(
                site.exchangeTopic(),
                site.modelTopic(),
                changelog(site, ROUTER_STORE),
                changelog(site, AGENTS_STORE)));
    names.addAll(linkTopics(tracker, site));
    if (withRecords) {
      names.addAll(userTopics(site));
    }
    return names;
  }

  private static String changelog(Site site, String store) {
    return site.applicationId() + "-" + store + "-changelog";
  }

  private NewTopic topic(String name, int partitions, Map<String, String> configs) {
    Optional<Short> replication =
        Optional.of((short) tracker.kafka().replication()).filter(factor -> factor > 0);
    return new NewTopic(name, Optional.of(partitions), replication).configs(configs);
  }

  private void requirePartitions(Site owner, TopicDescription exchange, String remedy) {
    int needed = Layout.partitions(tracker, owner);
    if (exchange.partitions().size() != needed) {
      throw new BadInputException(
          "%s has %d partitions, but kafka.partitions and the number of agents call for %d. %s"
              .formatted(exchange.name(), exchange.partitions().size(), needed, remedy));
    }
  }

  Admin admin() {
    return admin;
  }

  private static List<String> linkTopics(Tracker tracker, Site site) {
    return new Layout(tracker)
        .linkedSites(tracker.sites().indexOf(site)).stream()
            .map(neighbour -> site.topicTo(tracker.sites().get(neighbour)))
            .toList();
  }

  private static List<String> userTopics(Site site) {
    return List.of(site.observationsTopic(), site.estimatesTopic(), site.rejectsTopic());
  }

  private int maxBatchBytes(String topic) {
    return settings
        .get(topic, "max.message.bytes")
        .map(entry -> Integer.parseInt(entry.value()))
        .orElse(USUAL_MAX_BYTES);
  }

  private TopicDescription require(String topic) {
    awaitPresence(topic, true);
    TopicDescription description = describe(topic);
    if (description == null) {
      throw new BadInputException(
          "topic "
              + topic
              + " does not exist: "
              + (RecordReader.sourceTopics(tracker, site).contains(topic)
                  ? "create it, or correct 'sources'"
                  : "create it, or allow this client to"));
    }
    return description;
  }

  /**
   * Waits until each partition of a new topic has a leader. Before that, a partition can refuse a
   * producer's first batch and accept its second.
   */
  private void awaitLeaders(TopicDescription topic) {
    new Offsets(admin, site.applicationId()).list(partitionsOf(topic), OffsetSpec.latest());
  }

  List<TopicDescription> inputs() {
    return Input.topics(tracker, site).stream().map(this::require).toList();
  }

  static List<TopicPartition> partitionsOf(TopicDescription topic) {
    return topic.partitions().stream()
        .map(info -> new TopicPartition(topic.name(), info.partition()))
        .sorted(Comparator.comparingInt(TopicPartition::partition))
        .toList();
  }

  /**
   * Waits until the brokers show a topic as present, or as absent. They learn of a change a moment
   * after the controller has confirmed it.
   */
  void awaitPresence(String topic, boolean present) {
    for (int tries = 0; tries < 100 && (describe(topic) != null) != present; tries++) {
      LockSupport.parkNanos(Duration.ofMillis(30).toNanos());
    }
  }

  @Nullable TopicDescription describe(String topic) {
    try {
      return await(admin.describeTopics(List.of(topic)).allTopicNames()).get(topic);
    } catch (UnknownTopicOrPartitionException absent) {
      return null;
    }
  }

  private static Map<String, String> with(Map<String, String> some, Map<String, String> more) {
    Map<String, String> all = new HashMap<>(some);
    all.putAll(more);
    return Map.copyOf(all);
  }

  @Override
  public void close() {
    admin.close(Duration.ZERO);
  }
}
