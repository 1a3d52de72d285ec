package io.lstrack.streams.internal.broker;

import io.lstrack.core.internal.input.config.ClientProperties;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ConcurrentHashMap;
import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.common.TopicPartition;
import org.jspecify.annotations.Nullable;

/**
 * Finds runs of offsets in a partition that hold only transactions' markers and aborted records. No
 * processor ever sees those, so a router would seem to be behind for ever.
 */
public final class TransactionGaps implements AutoCloseable {
  private record Gap(long from, long to) {}

  private final ClientProperties client;
  private final Map<TopicPartition, Long> requests = new ConcurrentHashMap<>();
  private final Map<TopicPartition, Gap> found = new ConcurrentHashMap<>();
  private @Nullable Consumer<byte[], byte[]> consumer;

  TransactionGaps(ClientProperties client) {
    this.client = client.with(Map.of("consumer.max.poll.records", 1));
  }

  /** The first offset from this one on that may hold a record, as far as is known. */
  public long skip(TopicPartition partition, long offset) {
    Gap gap = found.get(partition);
    return gap != null && gap.from <= offset ? Math.max(offset, gap.to) : offset;
  }

  /** Has the next {@link #search} look at what follows an offset. */
  public void request(TopicPartition partition, long offset) {
    requests.put(partition, offset);
  }

  synchronized void search() {
    for (TopicPartition partition : List.copyOf(requests.keySet())) {
      long from = Objects.requireNonNull(requests.remove(partition));
      if (consumer == null) {
        consumer = Clients.consumer(client);
      }
      consumer.assign(List.of(partition));
      consumer.seek(partition, from);
      var records = consumer.poll(Duration.ofMillis(200)).records(partition);
      long to = records.isEmpty() ? consumer.position(partition) : records.get(0).offset();
      found.merge(
          partition,
          new Gap(from, to),
          (old, next) -> old.to == from ? new Gap(old.from, to) : next);
    }
  }

  @Override
  public synchronized void close() {
    if (consumer != null) {
      consumer.close();
    }
  }
}
