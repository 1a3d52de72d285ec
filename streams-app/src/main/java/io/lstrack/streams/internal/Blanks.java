package io.lstrack.streams.internal;

import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ConcurrentHashMap;
import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.common.TopicPartition;
import org.jspecify.annotations.Nullable;

/**
 * Finds stretches of a partition that hold only transactions' markers and aborted records. No
 * processor ever sees those, so a router would seem to be behind for ever.
 */
final class Blanks implements AutoCloseable {
  private record Stretch(long from, long to) {}

  private final Map<String, Object> client;
  private final Map<TopicPartition, Long> questions = new ConcurrentHashMap<>();
  private final Map<TopicPartition, Stretch> found = new ConcurrentHashMap<>();
  private @Nullable Consumer<byte[], byte[]> consumer;

  Blanks(Map<String, Object> client) {
    this.client = new HashMap<>(client);
    this.client.putIfAbsent("isolation.level", "read_committed");
    this.client.put("max.poll.records", 1);
  }

  /** The first offset from this one on that may hold a record, as far as is known. */
  long skip(TopicPartition partition, long offset) {
    Stretch stretch = found.get(partition);
    return stretch != null && stretch.from <= offset ? Math.max(offset, stretch.to) : offset;
  }

  /** Has the next {@link #search} look at what follows an offset. */
  void ask(TopicPartition partition, long offset) {
    questions.put(partition, offset);
  }

  synchronized void search() {
    for (TopicPartition partition : List.copyOf(questions.keySet())) {
      long from = Objects.requireNonNull(questions.remove(partition));
      if (consumer == null) {
        consumer = Clients.consumer(client);
      }
      consumer.assign(List.of(partition));
      consumer.seek(partition, from);
      var records = consumer.poll(Duration.ofMillis(200)).records(partition);
      long to = records.isEmpty() ? consumer.position(partition) : records.get(0).offset();
      found.merge(
          partition,
          new Stretch(from, to),
          (old, next) -> old.to == from ? new Stretch(old.from, to) : next);
    }
  }

  @Override
  public synchronized void close() {
    if (consumer != null) {
      consumer.close();
    }
  }
}
