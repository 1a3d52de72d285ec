package io.lstrack.cli.internal.live;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.lstrack.cli.internal.Child;
import io.lstrack.cli.internal.Main;
import io.lstrack.cli.internal.embedded.EmbeddedCluster;
import io.lstrack.core.Tracker;
import io.lstrack.producers.ObservationProducer;
import io.lstrack.streams.TrackerTopics;
import io.lstrack.streams.internal.Clients;
import io.lstrack.streams.internal.Instance;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.utils.Bytes;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

@Tag("full")
class EnduranceTest {
  @AutoClose private static final EmbeddedCluster CLUSTER = EmbeddedCluster.temporary();
  private static final Map<String, Object> CLIENT = CLUSTER.clientProperties();

  @TempDir Path folder;

  /** The hardest form: a record per reading, and a grace so long that all of them are in time. */
  @Test
  void aBacklogOfAMillionReadingsIsWorkedOffIn512Megabytes() throws Exception {
    int sensors = 500;
    int steps = 2_000;
    Files.writeString(
        folder.resolve("model.csv"),
        IntStream.range(0, sensors)
            .mapToObj(r -> "s" + r + ",a" + r % 4 + ",1\n")
            .collect(Collectors.joining("", "sensor,agent,mean\n", "")));
    Path file =
        Files.writeString(
            folder.resolve("tracker.yaml"),
            "name: backlog\nmodel: model.csv\nperiod: 1s\ngrace: 30s\n");
    Tracker tracker = Tracker.load(file);
    TrackerTopics.create(tracker, tracker.site(), CLIENT);
    try (ObservationProducer producer =
        new ObservationProducer(tracker, Live.with(CLIENT, "linger.ms", 20))) {
      for (int reading = 0; reading < sensors * steps; reading++) {
        producer.send(
            Instant.ofEpochSecond(reading / sensors),
            Map.of("s" + reading % sensors, 1.0 * reading));
      }
    }

    String classPath = System.getProperty("java.class.path");
    try (Child instance =
        new Child(
            folder,
            Map.of(),
            Child.JAVA,
            "-Xmx512m",
            "-XX:+ExitOnOutOfMemoryError",
            "-cp",
            classPath,
            Main.class.getName(),
            "run",
            file,
            "--state-dir",
            "state",
            "--http-port",
            0,
            "--bootstrap-server",
            CLUSTER.bootstrapServers(),
            "--schema-registry",
            CLUSTER.registryUrl())) {
      assertThat(Live.estimates(tracker, tracker.sites(), CLIENT, 4 * steps))
          .allSatisfy(
              estimate ->
                  assertThat(estimate.getValues().get("mean"))
                      .isCloseTo(
                          sensors * estimate.getStep() + (sensors - 1) / 2.0,
                          withinPercentage(1e-10)));
      assertThat(instance.stop().err()).doesNotContain("OutOfMemory");
    }
  }

  @Test
  void theExchangeTopicAndTheChangelogLevelOffOver100000Rounds() throws Exception {
    Tracker tracker =
        Tracker.load(
            Live.quickstart(
                folder, "long", "law: classic", "rounds-per-step: 500", "kafka: {partitions: 1}"));
    TopicPartition exchange = new TopicPartition(tracker.site().exchangeTopic(), 0);
    try (Instance instance = Live.start(tracker, tracker.site(), CLIENT, folder);
        var consumer = Clients.consumer(CLIENT)) {
      Live.send(tracker, CLIENT, Live.readings(tracker, 200));
      long mostKept = 0;
      while (instance.activity().lastStep() < 199) {
        instance.throwIfFailed();
        long start = consumer.beginningOffsets(List.of(exchange)).get(exchange);
        mostKept = Math.max(mostKept, consumer.endOffsets(List.of(exchange)).get(exchange) - start);
        Thread.sleep(200);
      }

      assertThat(instance.activity().portions()).isGreaterThanOrEqualTo(400_000);
      assertThat(mostKept).isLessThan(instance.activity().portions() / 4);
      // What is left is one stretch between snapshots: 256 KiB of records of at least 19 bytes.
      Live.await(
          "the exchange topic is trimmed",
          () ->
              consumer.endOffsets(List.of(exchange)).get(exchange)
                      - consumer.beginningOffsets(List.of(exchange)).get(exchange)
                  < 14_000);
      Live.await(
          "compaction would keep one snapshot", () -> liveKeys("long-agents-changelog", 'S') == 1);
      assertThat(liveKeys("long-agents-changelog", 'R'))
          .as("stored reports")
          .isLessThanOrEqualTo(4 * 4);
    }
  }

  /** The keys of one kind that no tombstone has followed, without the fences. */
  private static int liveKeys(String changelog, char kind) {
    TopicPartition partition = new TopicPartition(changelog, 0);
    Set<Bytes> live = new HashSet<>();
    try (var consumer = Clients.consumer(CLIENT)) {
      consumer.assign(List.of(partition));
      consumer.seekToBeginning(List.of());
      long end = consumer.endOffsets(List.of(partition)).get(partition);
      while (consumer.position(partition) < end) {
        for (ConsumerRecord<byte[], byte[]> record : consumer.poll(Duration.ofMillis(100))) {
          live.remove(Bytes.wrap(record.key()));
          if (record.value() != null && record.value().length > 1 && record.key()[0] == kind) {
            live.add(Bytes.wrap(record.key()));
          }
        }
      }
    }
    return live.size();
  }
}
