package io.lstrack.cli.internal.live;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.lstrack.cli.internal.Child;
import io.lstrack.core.Site;
import io.lstrack.core.Tracker;
import io.lstrack.embedded.internal.EmbeddedCluster;
import io.lstrack.producers.EstimateConsumer;
import io.lstrack.producers.RejectConsumer;
import io.lstrack.streams.TrackerTopics;
import io.lstrack.testing.Live;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.IntStream;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.serialization.ByteArraySerializer;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/**
 * A tracker with 384 MB of heap starts on records that are small only while they are compressed.
 */
@Tag("full")
class SmallHeapTest {
  @AutoClose private static final EmbeddedCluster CLUSTER = EmbeddedCluster.temporary();
  private static final Map<String, Object> CLIENT = CLUSTER.clientProperties();
  private static final int BACKLOG = 500;
  private static final String PADDING = " ".repeat(900_000);
  private static final String HUGE = "[" + "{},".repeat(7_000_000) + "{}]";

  @AutoClose
  private final Producer<byte[], byte[]> producer =
      new KafkaProducer<>(
          Map.of(
              "bootstrap.servers",
              CLUSTER.bootstrapServers(),
              "compression.type",
              "zstd",
              "max.request.size",
              30_000_000),
          new ByteArraySerializer(),
          new ByteArraySerializer());

  @TempDir Path folder;

  @ParameterizedTest
  @CsvSource({
    "own, own.observations, classic, 20",
    "other, plant, classic, 20",
    "counted, counted.observations, streams, 1"
  })
  void eachRecordBecomesAReadingOrAReject(String name, String topic, String protocol, int huge)
      throws Exception {
    boolean isSource = topic.equals("plant");
    String sources = isSource ? "sources: [{topic: plant, time: /time, values: /values}]" : "";
    Path file =
        settings(name, "kafka: {properties: {group.protocol: " + protocol + "}}\n" + sources);
    Tracker tracker = Tracker.load(file);
    if (isSource) {
      try (Admin admin = Admin.create(CLIENT)) {
        admin.createTopics(List.of(new NewTopic(topic, 1, (short) 1))).all().get();
      }
    }
    TrackerTopics.create(tracker, tracker.site(), CLIENT);
    send(topic, "\1 looks like a GUID");
    send(topic, "[".repeat(100_000));
    send(topic, "[" + "{},".repeat(1_300_000) + "{}]");
    for (int i = 0; i < huge; i++) {
      send(topic, HUGE);
    }
    for (int step = 0; step < BACKLOG; step++) {
      send(topic, "{\"time\":%d,\"values\":{\"s\":%d}}".formatted(step, step) + PADDING);
    }

    try (Child run = run(file);
        EstimateConsumer consumer = new EstimateConsumer(tracker, Live.fromStart(CLIENT))) {
      Map<Long, Double> estimates = new TreeMap<>();
      run.await(
          () -> {
            consumer
                .poll(Duration.ofMillis(100))
                .forEach(it -> estimates.put(it.getStep(), it.getValues().get("x")));
            return estimates.size() == BACKLOG;
          });
      assertThat(estimates.values())
          .containsExactlyElementsOf(IntStream.range(0, BACKLOG).mapToObj(i -> 1.0 * i).toList());

      Map<Long, String> rejects = rejects(run, tracker, 3 + huge);
      assertThat(rejects.remove(0L)).contains("does not offer that call");
      assertThat(rejects.remove(1L)).contains("more than 64 levels");
      assertThat(rejects.remove(2L)).contains("more than 250000 fields and items");
      assertThat(rejects.values()).containsOnly("it has 21000004 bytes, and the limit is 4194304");
    }
  }

  @Test
  void aNeighboursRecordsAreRejectedOneByOne() throws Exception {
    Path file = settings("linked", "sites: {north: [a], south: [b]}\npatience: 1m");
    Files.writeString(folder.resolve("model.csv"), "sensor,agent,x\ns,a,1\nt,b,1\n");
    Tracker tracker = Tracker.load(file);
    for (Site site : tracker.sites()) {
      TrackerTopics.create(tracker, site, CLIENT);
    }
    for (int i = 0; i < 20 + BACKLOG; i++) {
      send("linked.south.to.north", i < 20 ? HUGE : PADDING);
    }

    try (Child run = run(file, "--site", "north")) {
      Map<Long, String> rejects = rejects(run, tracker, 20 + BACKLOG);
      assertThat(rejects.get(19L)).isEqualTo("it is larger than any record of a tracker");
      assertThat(rejects.get(19L + BACKLOG)).isEqualTo("no tracker wrote it");
    }
  }

  private Path settings(String name, String more) throws IOException {
    Files.writeString(folder.resolve("model.csv"), "sensor,agent,x\ns,a,1\n");
    return Files.writeString(
        folder.resolve("tracker.yaml"),
        "name: %s\nmodel: model.csv\nperiod: 1s\ngrace: 1s\n%s\n".formatted(name, more));
  }

  private void send(String topic, String value) throws Exception {
    producer.send(new ProducerRecord<>(topic, 0, null, value.getBytes(UTF_8))).get();
  }

  private Child run(Path file, String... more) throws IOException {
    return new Child(
        folder,
        Map.of("JAVA_TOOL_OPTIONS", "-Xmx384m -XX:+ExitOnOutOfMemoryError"),
        Child.LSTRACK,
        List.of("run", file, "--state-dir", "state", "--http-port", 0),
        List.of("--bootstrap-server", CLUSTER.bootstrapServers()),
        List.of("--schema-registry", CLUSTER.registryUrl()),
        List.of(more));
  }

  /** The details of so many rejects, by the offsets of their records. */
  private static Map<Long, String> rejects(Child run, Tracker tracker, int count) throws Exception {
    Map<Long, String> details = new TreeMap<>();
    try (RejectConsumer consumer = new RejectConsumer(tracker, Live.fromStart(CLIENT))) {
      while (details.size() < count) {
        run.assertAlive();
        consumer
            .poll(Duration.ofMillis(100))
            .forEach(it -> details.put(it.getOffset(), it.getDetail()));
      }
    }
    return details;
  }
}
