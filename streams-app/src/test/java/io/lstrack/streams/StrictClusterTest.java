package io.lstrack.streams;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.lstrack.core.BadInputException;
import io.lstrack.core.Tracker;
import io.lstrack.streams.internal.broker.Clients;
import io.lstrack.testing.Live;
import io.lstrack.testing.SecuredBroker;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.IntFunction;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.AlterConfigOp;
import org.apache.kafka.clients.admin.ConfigEntry;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.clients.admin.OffsetSpec;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.acl.AclOperation;
import org.apache.kafka.common.config.ConfigResource;
import org.apache.kafka.common.errors.PolicyViolationException;
import org.apache.kafka.common.errors.RecordTooLargeException;
import org.apache.kafka.common.resource.ResourceType;
import org.apache.kafka.common.serialization.ByteArraySerializer;
import org.apache.kafka.server.policy.AlterConfigPolicy;
import org.apache.kafka.server.policy.CreateTopicPolicy;
import org.apache.kafka.streams.StreamsConfig;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** A broker with the policies and limits of a managed cluster. */
@Tag("full")
class StrictClusterTest {
  @TempDir static Path folder;
  @AutoClose private static SecuredBroker broker;
  @AutoClose private static Admin admin;
  private static Map<String, Object> client;

  /** Like Confluent Cloud for most topics, and like MSK Serverless for those named so. */
  public static final class Policy implements CreateTopicPolicy, AlterConfigPolicy {
    private static final Set<String> SERVERLESS =
        Set.of("cleanup.policy", "message.timestamp.type", "retention.ms", "retention.bytes");

    @Override
    public void validate(CreateTopicPolicy.RequestMetadata request) {
      check(request.topic(), request.configs());
    }

    @Override
    public void validate(AlterConfigPolicy.RequestMetadata request) {
      check(request.resource().name(), request.configs());
    }

    private static void check(String topic, Map<String, String> settings) {
      if (topic.startsWith("forbidden")
          || (topic.startsWith("serverless") && !SERVERLESS.containsAll(settings.keySet()))
          || Long.parseLong(settings.getOrDefault("segment.bytes", "52428800")) < 52_428_800) {
        throw new PolicyViolationException("not on this plan");
      }
    }

    @Override
    public void configure(Map<String, ?> config) {}

    @Override
    public void close() {}
  }

  @BeforeAll
  static void start() {
    broker =
        new SecuredBroker(
            folder.resolve("broker"),
            Map.of("me", "me"),
            Map.of(
                "create.topic.policy.class.name",
                Policy.class.getName(),
                "alter.config.policy.class.name",
                Policy.class.getName(),
                "message.max.bytes",
                "524288",
                "group.streams.min.heartbeat.interval.ms",
                "200",
                "group.streams.heartbeat.interval.ms",
                "200"));
    client = broker.login("admin");
    admin = Admin.create(client);
  }

  @ParameterizedTest
  @CsvSource({"cloud, avro, 52428800", "serverless, json, 1073741824"})
  void runsUnderThePolicyAndRejectsRubbishAsLargeAsTheBrokerTakes(
      String name, String format, String segmentBytes) throws Exception {
    Tracker tracker = tracker(name, "kafka: {format: " + format + "}");
    List<Map<String, Double>> readings = Live.readings(tracker, 2);

    try (TrackerInstance instance = Instances.start(tracker, tracker.site(), client, folder)) {
      sendRubbish(tracker, 400_000);
      sendRubbish(tracker, 524_200);
      Live.send(tracker, client, readings);

      assertThat(Live.estimates(tracker, client, 8)).isEqualTo(Live.simulate(tracker, readings));
      assertThat(Live.rejects(tracker, client, 2))
          .hasSize(2)
          .allSatisfy(
              reject -> assertThat(reject.getOriginal().remaining()).isGreaterThan(390_000));
      assertThat(Instances.setting(admin, name + ".exchange", "segment.bytes"))
          .isEqualTo(segmentBytes);
      assertThat(Instances.setting(admin, name + "-agents-changelog", "segment.bytes"))
          .isEqualTo(segmentBytes);
    }
  }

  @Test
  void aLimitThatIsLoweredWhileItRunsDoesNotStopIt() throws Exception {
    Tracker tracker = tracker("lowered");
    List<Map<String, Double>> readings = Live.readings(tracker, 2);
    try (TrackerInstance instance = Instances.start(tracker, tracker.site(), client, folder)) {
      Live.await("it hosts agents", () -> !instance.status().agents().isEmpty());
      limit("lowered.rejects", "1000");

      sendRubbish(tracker, 100_000);
      Live.send(tracker, client, readings);

      assertThat(Live.estimates(tracker, client, 8)).isEqualTo(Live.simulate(tracker, readings));
      instance.throwIfFailed();
    }
  }

  @Test
  @Timeout(120)
  void aBacklogThatDoesNotFitTheExchangeTopicNamesTheRemedyAndLosesNothing() throws Exception {
    Tracker tracker = tracker("narrow");
    List<Map<String, Double>> readings = Live.readings(tracker, 400);
    TrackerTopics.create(tracker, tracker.site(), client);
    limit("narrow.exchange", "2000");
    Live.send(tracker, client, readings);

    try (TrackerInstance instance = Instances.start(tracker, tracker.site(), client, folder)) {
      assertThatThrownBy(instance::awaitStop)
          .isInstanceOf(BadInputException.class)
          .hasMessageContainingAll("max.message.bytes of 1 MiB", "narrow.exchange");
    }
    limit("narrow.exchange", "1048588");

    try (TrackerInstance instance = Instances.start(tracker, tracker.site(), client, folder)) {
      assertThat(Live.estimates(tracker, client, 1_600))
          .isEqualTo(Live.simulate(tracker, readings));
    }
  }

  @ParameterizedTest
  @CsvSource({"streams, exchange", "relay, exchange", "streams, to.rejects", "relay, to.rejects"})
  void nothingIsWrittenBehindARefusedRecord(String writer, String topic) throws Exception {
    Tracker tracker = tracker("gap-" + writer);
    TopicPartition partition = new TopicPartition(tracker.site().applicationId() + "." + topic, 1);
    admin.createTopics(List.of(new NewTopic(partition.topic(), 2, (short) 1))).all().get();
    limit(partition.topic(), "2000");
    IntFunction<ProducerRecord<byte[], byte[]>> ofSize =
        size -> new ProducerRecord<>(partition.topic(), 1, null, new byte[size]);

    try (Producer<byte[], byte[]> producer = producerOf(writer, tracker)) {
      // The first callback holds the sending thread until the other two records wait in line.
      CompletableFuture<Void> queued = new CompletableFuture<>();
      CompletableFuture<Void> held = new CompletableFuture<>();
      producer.send(
          ofSize.apply(10),
          (place, error) -> {
            held.complete(null);
            queued.join();
          });
      held.get();
      CompletableFuture<Exception> last = new CompletableFuture<>();
      producer.send(ofSize.apply(3_000));
      producer.send(ofSize.apply(10), (place, error) -> last.complete(error));
      queued.complete(null);

      assertThat(last.get())
          .hasMessageContaining(partition.topic())
          .hasCauseInstanceOf(RecordTooLargeException.class);
      assertThatThrownBy(() -> producer.send(ofSize.apply(10))).isSameAs(last.get());
    }
    var end = admin.listOffsets(Map.of(partition, OffsetSpec.latest())).partitionResult(partition);
    assertThat(end.get().offset()).isEqualTo(1);
  }

  @Test
  void aTopicThatThePolicyForbidsIsNamedWithTheClustersReason() throws Exception {
    Tracker tracker = tracker("forbidden");

    assertThatThrownBy(() -> TrackerTopics.create(tracker, tracker.site(), client))
        .isInstanceOf(BadInputException.class)
        .hasMessageContainingAll("refuses to create forbidden.", "not on this plan");
  }

  @Test
  void anExchangeTopicThatMayNotBeTrimmedGetsARetention() throws Exception {
    Tracker tracker = tracker("untrimmed");
    broker.allow("me", AclOperation.ALL, ResourceType.GROUP, "untrimmed");
    for (AclOperation operation :
        List.of(
            AclOperation.CREATE,
            AclOperation.READ,
            AclOperation.WRITE,
            AclOperation.ALTER_CONFIGS)) {
      broker.allow("me", operation, ResourceType.TOPIC, "untrimmed*");
    }

    try (TrackerInstance instance =
        Instances.start(tracker, tracker.site(), broker.login("me"), folder)) {
      Live.await("the denial is noticed", () -> Instances.count(instance, "trim.denied") == 1);
      Live.await(
          "retention bounds the topic",
          () -> Instances.setting(admin, "untrimmed.exchange", "retention.ms").equals("604800000"));
      Live.send(tracker, client, Live.readings(tracker, 1));
      assertThat(Live.estimates(tracker, client, 4)).hasSize(4);
    }
  }

  @Test
  void aSessionThatTheBrokersRefuseIsNamedWithItsRemedy() throws Exception {
    Tracker tracker = tracker("hasty");

    try (TrackerInstance instance =
        Instances.start(
            tracker, tracker.site(), Live.with(client, "session.timeout.ms", 3_000), folder)) {
      assertThatThrownBy(instance::awaitStop)
          .isInstanceOf(BadInputException.class)
          .hasMessageContainingAll("session.timeout.ms of 3000", "group.min.session.timeout.ms");
    }
  }

  @Test
  void aLongRequestTimeOutAndTheStreamsProtocolServeARestartAndAReset() throws Exception {
    Tracker tracker = tracker("modern", "hold: 5s");
    Map<String, Object> modern =
        Live.with(
            Live.with(Live.with(client, "group.protocol", "streams"), "request.timeout.ms", 90_000),
            "state.dir",
            folder.toString());
    List<Map<String, Double>> readings = Live.readings(tracker, 6);

    for (int steps : new int[] {3, 6}) {
      try (TrackerInstance instance = Instances.start(tracker, tracker.site(), modern, folder)) {
        Live.send(tracker, modern, readings.subList(0, steps));
        assertThat(Live.estimates(tracker, modern, 4 * steps))
            .isEqualTo(Live.simulate(tracker, readings.subList(0, steps)));
      }
    }
    TrackerTopics.delete(tracker, tracker.site(), modern);

    assertThat(admin.listGroups().all().get()).noneMatch(group -> group.groupId().equals("modern"));
  }

  private static Producer<byte[], byte[]> producerOf(String writer, Tracker tracker) {
    try (TrackerTopology topology = Instances.topology(tracker, tracker.site(), client, folder)) {
      StreamsConfig config = new StreamsConfig(topology.properties());
      return writer.equals("relay")
          ? Clients.relay(tracker.site(), topology.internal().client())
          : config.getKafkaClientSupplier().getProducer(config.getProducerConfigs(writer));
    }
  }

  private static void limit(String topic, String bytes) throws Exception {
    AlterConfigOp change =
        new AlterConfigOp(new ConfigEntry("max.message.bytes", bytes), AlterConfigOp.OpType.SET);
    admin
        .incrementalAlterConfigs(
            Map.of(new ConfigResource(ConfigResource.Type.TOPIC, topic), List.of(change)))
        .all()
        .get();
    Live.await(
        "the limit holds",
        () -> Instances.setting(admin, topic, "max.message.bytes").equals(bytes));
  }

  private static void sendRubbish(Tracker tracker, int size) throws Exception {
    byte[] rubbish = new byte[size];
    new Random(size).nextBytes(rubbish);
    try (var producer =
        new KafkaProducer<>(client, new ByteArraySerializer(), new ByteArraySerializer())) {
      producer
          .send(new ProducerRecord<>(tracker.site().observationsTopic(), 0, null, rubbish))
          .get();
    }
  }

  private static Tracker tracker(String name, String... settings) throws IOException {
    return Tracker.load(Live.quickstart(folder, name, "grace: 200ms", String.join("\n", settings)));
  }
}
