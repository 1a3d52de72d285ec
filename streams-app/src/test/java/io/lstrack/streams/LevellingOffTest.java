package io.lstrack.streams;

import static org.assertj.core.api.Assertions.assertThat;

import io.lstrack.core.Tracker;
import io.lstrack.core.internal.input.config.ClientProperties;
import io.lstrack.core.internal.protocol.storage.Keys;
import io.lstrack.embedded.internal.EmbeddedCluster;
import io.lstrack.streams.internal.broker.Clients;
import io.lstrack.testing.Live;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.utils.Bytes;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

@Tag("full")
class LevellingOffTest {
  @AutoClose private static final EmbeddedCluster CLUSTER = EmbeddedCluster.temporary();
  private static final Map<String, Object> CLIENT = CLUSTER.clientProperties();

  @TempDir Path folder;

  @Test
  void theExchangeTopicAndTheChangelogLevelOffOver100000Rounds() throws Exception {
    Tracker tracker =
        Tracker.load(
            Live.quickstart(
                folder, "long", "law: classic", "rounds-per-step: 500", "kafka: {partitions: 1}"));
    TopicPartition exchange = new TopicPartition(tracker.site().exchangeTopic(), 0);
    try (TrackerInstance instance = Instances.start(tracker, tracker.site(), CLIENT, folder);
        var consumer = Clients.consumer(ClientProperties.of(CLIENT))) {
      Live.send(tracker, CLIENT, Live.readings(tracker, 200));
      long maxKept = 0;
      while (Instances.count(instance, "estimates") < 4 * 200) {
        instance.throwIfFailed();
        long start = consumer.beginningOffsets(List.of(exchange)).get(exchange);
        maxKept = Math.max(maxKept, consumer.endOffsets(List.of(exchange)).get(exchange) - start);
        Thread.sleep(200);
      }

      assertThat(Instances.count(instance, "portions")).isGreaterThanOrEqualTo(400_000);
      assertThat(maxKept).isLessThan(Instances.count(instance, "portions") / 4);
      // What is left is one stretch between snapshots: 256 KiB of records of at least 19 bytes.
      Live.await(
          "the exchange topic is trimmed",
          () ->
              consumer.endOffsets(List.of(exchange)).get(exchange)
                      - consumer.beginningOffsets(List.of(exchange)).get(exchange)
                  < 14_000);
      Live.await(
          "compaction would keep one snapshot",
          () -> liveKeys("long-agents-changelog", Keys.SNAPSHOT) == 1);
      assertThat(liveKeys("long-agents-changelog", Keys.REPORT))
          .as("stored reports")
          .isLessThanOrEqualTo(4 * 4);
    }
  }

  /** The keys of one kind that no tombstone has followed, without the sentinels. */
  private static int liveKeys(String changelog, Keys kind) {
    TopicPartition partition = new TopicPartition(changelog, 0);
    Set<Bytes> live = new HashSet<>();
    try (var consumer = Clients.consumer(ClientProperties.of(CLIENT))) {
      consumer.assign(List.of(partition));
      consumer.seekToBeginning(List.of());
      long end = consumer.endOffsets(List.of(partition)).get(partition);
      while (consumer.position(partition) < end) {
        for (ConsumerRecord<byte[], byte[]> record : consumer.poll(Duration.ofMillis(100))) {
          live.remove(Bytes.wrap(record.key()));
          if (record.value() != null
              && record.value().length > 1
              && record.key()[0] == kind.of(0)[0]) {
            live.add(Bytes.wrap(record.key()));
          }
        }
      }
    }
    return live.size();
  }
}
