package io.lstrack.cli.internal.dashboard;

import io.lstrack.core.internal.input.config.ClientProperties;
import io.lstrack.streams.internal.broker.Clients;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntPredicate;
import java.util.function.IntToLongFunction;
import org.apache.kafka.clients.consumer.CloseOptions;
import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.TimeoutException;
import org.jspecify.annotations.Nullable;

/** Reads only the end of a topic, so that a read costs the same however fast the topic grows. */
final class TopicTail implements AutoCloseable {
  private static final Duration TIMEOUT = Duration.ofSeconds(4);

  /** A read goes back at most so many times as far as it did at first. */
  private static final int MAX_REACH = 256;

  private final String topic;
  private final ClientProperties client;
  private final Map<TopicPartition, Long> positions = new HashMap<>();
  private @Nullable Consumer<byte[], byte[]> consumer;
  private boolean closed;

  /**
   * A topic's extent, summed over its partitions.
   *
   * @param written the records ever written
   * @param held those that retention has left
   */
  record Extent(long written, long held) {}

  /** Takes records in the order of their partition. */
  interface Reader {
    void accept(ConsumerRecord<byte[], byte[]> record);
  }

  /** Connects at the first read. */
  TopicTail(String topic, ClientProperties client) {
    this.topic = topic;
    this.client = client;
  }

  /**
   * Reads the newest of the records that came since the last read.
   *
   * @param most by partition, how many are wanted
   */
  Extent read(IntToLongFunction most, Reader reader) {
    return read(most, partition -> true, reader);
  }

  /** The same, but reads further back in each partition until it has shown enough. */
  synchronized Extent read(IntToLongFunction most, IntPredicate enough, Reader reader) {
    try {
      return read(connect(), most, enough, reader);
    } catch (TimeoutException e) {
      throw new KafkaException("Kafka does not answer", e);
    }
  }

  private Extent read(
      Consumer<byte[], byte[]> kafka, IntToLongFunction most, IntPredicate enough, Reader reader) {
    List<TopicPartition> partitions =
        kafka.partitionsFor(topic, TIMEOUT).stream()
            .map(info -> new TopicPartition(topic, info.partition()))
            .toList();
    Map<TopicPartition, Long> starts = kafka.beginningOffsets(partitions, TIMEOUT);
    Map<TopicPartition, Long> ends = kafka.endOffsets(partitions, TIMEOUT);
    kafka.assign(partitions);
    kafka.pause(partitions);
    Map<TopicPartition, Long> unread = new HashMap<>(starts);
    positions.forEach((partition, position) -> unread.merge(partition, position, Math::max));
    Map<TopicPartition, Long> wanted = new HashMap<>(ends);
    for (int reach = 1; reach <= MAX_REACH && !wanted.isEmpty(); reach *= 4) {
      for (TopicPartition partition : List.copyOf(wanted.keySet())) {
        long end = ends.getOrDefault(partition, 0L);
        long first = Math.min(end, unread.getOrDefault(partition, 0L));
        long from = Math.max(first, end - reach * most.applyAsLong(partition.partition()));
        kafka.seek(partition, from);
        // Nothing is left for a later round.
        unread.put(partition, from == first ? end : first);
        wanted.compute(partition, (key, to) -> from < end ? to : null);
      }
      readUpTo(kafka, new HashMap<>(wanted), reader);
      wanted.keySet().removeIf(partition -> enough.test(partition.partition()));
    }
    return new Extent(sum(ends), sum(ends) - sum(starts));
  }

  private void readUpTo(
      Consumer<byte[], byte[]> kafka, Map<TopicPartition, Long> ends, Reader reader) {
    kafka.resume(ends.keySet());
    long startNanos = System.nanoTime();
    while (!ends.isEmpty()) {
      if (System.nanoTime() - startNanos > TIMEOUT.toNanos()) {
        throw new KafkaException("reading " + topic + " takes too long");
      }
      for (ConsumerRecord<byte[], byte[]> record : kafka.poll(Duration.ofMillis(100))) {
        positions.put(new TopicPartition(topic, record.partition()), record.offset() + 1);
        if (record.key() != null && record.value() != null) {
          reader.accept(record);
        }
      }
      List<TopicPartition> done =
          ends.entrySet().stream()
              .filter(end -> kafka.position(end.getKey(), TIMEOUT) >= end.getValue())
              .map(Map.Entry::getKey)
              .toList();
      kafka.pause(done);
      done.forEach(ends::remove);
    }
  }

  private Consumer<byte[], byte[]> connect() {
    if (closed) {
      throw new KafkaException("the instance is stopping");
    }
    if (consumer == null) {
      consumer = Clients.consumer(client);
    }
    return consumer;
  }

  private static long sum(Map<TopicPartition, Long> offsets) {
    return offsets.values().stream().mapToLong(Long::longValue).sum();
  }

  @Override
  public synchronized void close() {
    closed = true;
    if (consumer != null) {
      consumer.close(CloseOptions.timeout(Duration.ZERO));
    }
  }
}
