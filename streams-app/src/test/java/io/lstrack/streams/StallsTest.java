package io.lstrack.streams;

import static org.assertj.core.api.Assertions.assertThat;

import io.lstrack.core.Timeline;
import io.lstrack.core.Tracker;
import io.lstrack.core.internal.input.config.ClientProperties;
import io.lstrack.core.internal.protocol.exchange.Message;
import io.lstrack.core.internal.protocol.exchange.Wire;
import io.lstrack.embedded.internal.EmbeddedCluster;
import io.lstrack.producers.ObservationProducer;
import io.lstrack.streams.internal.broker.Clients;
import io.lstrack.testing.Live;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.NewPartitions;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.serialization.Serdes;
import org.apache.kafka.common.serialization.StringSerializer;
import org.apache.kafka.streams.StreamsBuilder;
import org.apache.kafka.streams.kstream.Consumed;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Whatever holds a tracker up is named while it lasts. */
@Tag("full")
class StallsTest {
  @AutoClose private static final EmbeddedCluster CLUSTER = EmbeddedCluster.temporary();
  private static final Map<String, Object> CLIENT = CLUSTER.clientProperties();
  @AutoClose private final Admin admin = Admin.create(CLIENT);

  @TempDir Path folder;

  @Test
  void anOpenTransactionIsNamedAndSoIsTheStepThatWaitsForIt() throws Exception {
    Tracker tracker = Tracker.load(Live.quickstart(folder, "open", "grace: 200ms"));
    String json = "{\"time\": 0, \"values\": {\"hall1\": 20}}";
    try (TrackerInstance instance = Instances.start(tracker, tracker.site(), CLIENT, folder);
        var plain = new KafkaProducer<>(CLIENT, new StringSerializer(), new StringSerializer());
        var slow =
            new KafkaProducer<>(
                Live.with(CLIENT, "transactional.id", "slow"),
                new StringSerializer(),
                new StringSerializer())) {
      slow.initTransactions();
      slow.beginTransaction();
      slow.send(new ProducerRecord<>("open.observations", 2, null, json)).get();
      plain.send(new ProducerRecord<>("open.observations", 0, null, json)).get();

      assertThat(Instances.awaitStall(instance, "transaction"))
          .contains("offset 0 of open.observations-2");
      assertThat(Instances.awaitStall(instance, "clock")).contains("open.observations-2");

      slow.abortTransaction();
      Live.estimates(tracker, CLIENT, 4);
      Live.await("no stall is left", () -> instance.status().stalls().isEmpty());
      assertThat(instance.status().lost()).isZero();
    }
  }

  @Test
  void aDeletedTopicAndAPartitionThatNobodyReadsAreNamed() throws Exception {
    Tracker tracker = Tracker.load(Live.quickstart(folder, "altered", "grace: 200ms"));
    try (TrackerInstance instance = Instances.start(tracker, tracker.site(), CLIENT, folder)) {
      Live.await("it hosts agents", () -> !instance.status().agents().isEmpty());
      admin
          .createPartitions(Map.of("altered.observations", NewPartitions.increaseTo(4)))
          .all()
          .get();
      try (var producer =
          new KafkaProducer<>(CLIENT, new StringSerializer(), new StringSerializer())) {
        producer.send(new ProducerRecord<>("altered.observations", 3, null, "{}")).get();
      }
      admin.deleteTopics(List.of("altered.estimates")).all().get();

      assertThat(Instances.awaitStall(instance, "topic")).contains("no topic altered.estimates");
      assertThat(Instances.awaitStall(instance, "unread")).contains("altered.observations-3");
    }
  }

  @Test
  void aSiteThatIsDownIsNamedByItsAgent() throws Exception {
    Tracker tracker =
        Tracker.builder("half", Scales.MODEL, Timeline.hertz(1))
            .grace(Duration.ofMillis(200))
            .sites(Map.of("up", List.of("shop"), "down", List.of("depot")))
            .build();
    TrackerTopics.create(tracker, tracker.site("down"), CLIENT);

    try (TrackerInstance instance = Instances.start(tracker, tracker.site("up"), CLIENT, folder)) {
      Live.send(tracker, CLIENT, List.of(Map.of("s1", 1.0)));

      assertThat(Instances.awaitStall(instance, "neighbour"))
          .isEqualTo("agent 'shop' is waiting for 'depot'");
    }
  }

  @Test
  void aReadingThatIsHeldBackAndAUsersSlowNodeAreNamed() throws Exception {
    Tracker tracker =
        Tracker.builder("held", Scales.MODEL, Timeline.hertz(1))
            .grace(Duration.ofMillis(200))
            .build();
    admin.createTopics(List.of(new NewTopic("slow", 1, (short) 1))).all().get();
    CompletableFuture<Void> release = new CompletableFuture<>();
    StreamsBuilder own = new StreamsBuilder();
    own.stream("slow", Consumed.with(Serdes.String(), Serdes.String()))
        .foreach((key, value) -> release.join());
    TrackerTopology app = Instances.topology(tracker, tracker.site(), CLIENT, folder);

    try (TrackerInstance instance = TrackerInstance.start(app, app.addTo(own.build()));
        var sensors = new ObservationProducer(tracker, CLIENT);
        var plain = new KafkaProducer<>(CLIENT, new StringSerializer(), new StringSerializer())) {
      sensors.send(Instant.EPOCH, Map.of("s1", 1.0, "s2", 2.0, "s3", 6.0));
      Live.estimates(tracker, CLIENT, 2);
      sensors.send(Instant.parse("1980-01-01T00:00:00Z"), Map.of("s1", 1.0));
      assertThat(Instances.awaitStall(instance, "date")).contains("'shop'", "1980-01-01");

      plain.send(new ProducerRecord<>("slow", "go")).get();
      assertThat(Instances.awaitStall(instance, "thread"))
          .contains("busy in " + StallsTest.class.getName());
      release.complete(null);
    }
  }

  @Test
  void anIdleTrackerIsNotStalledAndWritesAtMostARecordPerPartitionAndSecond() throws Exception {
    Tracker tracker = Tracker.load(Live.quickstart(folder, "idle"));
    try (TrackerInstance instance = Instances.start(tracker, tracker.site(), CLIENT, folder);
        var consumer = Clients.consumer(ClientProperties.of(CLIENT))) {
      TopicPartition exchange = new TopicPartition("idle.exchange", 1);
      consumer.assign(List.of(exchange));
      consumer.seekToBeginning(List.of());
      List<Message> written =
          Live.read(
              timeout ->
                  consumer.poll(timeout).records(exchange).stream()
                      .map(record -> Wire.decode(record.value()))
                      .toList(),
              3 + 6);

      assertThat(written)
          .filteredOn(Message.Tick.class::isInstance)
          .as("one from each router")
          .hasSize(3);
      long[] times =
          written.stream()
              .filter(Message.EndOffsets.class::isInstance)
              .mapToLong(it -> ((Message.EndOffsets) it).time())
              .toArray();
      assertThat(IntStream.range(1, times.length))
          .isNotEmpty()
          .allMatch(i -> times[i] - times[i - 1] >= 1_000);
      assertThat(instance.status().stalls()).isEmpty();
    }
  }
}
