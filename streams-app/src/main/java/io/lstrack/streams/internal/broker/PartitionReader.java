package io.lstrack.streams.internal.broker;

import io.lstrack.core.internal.input.config.ClientProperties;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.TimeoutException;

/** Reads a range of a partition again, which a processor cannot do by itself. */
public record PartitionReader(TopicPartition partition, ClientProperties client) {
  private static final Duration TIMEOUT = Duration.ofSeconds(30);

  /**
   * Shows the records from offset {@code from}, inclusive, to {@code to}, exclusive.
   *
   * @param skipDeleted whether to pass over those that have been deleted, or else to throw an
   *     {@code OffsetOutOfRangeException}
   */
  public void read(
      long from,
      long to,
      boolean skipDeleted,
      java.util.function.Consumer<ConsumerRecord<byte[], byte[]>> reader) {
    try (Consumer<byte[], byte[]> consumer = Clients.consumer(client)) {
      consumer.assign(List.of(partition));
      long start =
          skipDeleted
              ? consumer.beginningOffsets(List.of(partition)).getOrDefault(partition, 0L)
              : 0;
      consumer.seek(partition, Math.max(from, start));
      Instant giveUp = Instant.now().plus(TIMEOUT);
      while (consumer.position(partition) < to) {
        if (Instant.now().isAfter(giveUp)) {
          throw new TimeoutException("no answer while reading " + partition + " again");
        }
        for (ConsumerRecord<byte[], byte[]> record : consumer.poll(Duration.ofMillis(100))) {
          if (record.offset() < to) {
            reader.accept(record);
          }
          giveUp = Instant.now().plus(TIMEOUT);
        }
      }
    }
  }
}
