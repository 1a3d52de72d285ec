package io.lstrack.streams.internal.broker;

import static io.lstrack.streams.internal.broker.Clients.await;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.OffsetSpec;
import org.apache.kafka.clients.admin.RecordsToDelete;
import org.apache.kafka.common.TopicPartition;

/** The group's committed offsets and the partitions' starts, as last seen. It is thread-safe. */
public final class Offsets {
  private final Admin admin;
  private final String group;
  private final Map<TopicPartition, Long> trimmed = new ConcurrentHashMap<>();
  private final Map<TopicPartition, Long> wantedStarts = new ConcurrentHashMap<>();
  private volatile Sample latest = new Sample(System.nanoTime(), Map.of(), Map.of());

  /**
   * What the brokers said at one time.
   *
   * @param nanos when it began, on this machine's monotonic clock
   * @param starts of the inputs, read after the committed offsets
   */
  public record Sample(
      long nanos, Map<TopicPartition, Long> committed, Map<TopicPartition, Long> starts) {
    public long start(TopicPartition partition) {
      return starts.getOrDefault(partition, 0L);
    }

    /** No record before this offset is left to be processed. */
    public long settled(TopicPartition partition) {
      return Math.max(committed.getOrDefault(partition, 0L), start(partition));
    }
  }

  Offsets(Admin admin, String group) {
    this.admin = admin;
    this.group = group;
  }

  public Sample latest() {
    return latest;
  }

  /** Asks the brokers for the group's offsets. */
  public Map<TopicPartition, Long> committed() {
    Map<TopicPartition, Long> committed = new HashMap<>();
    await(admin.listConsumerGroupOffsets(group).partitionsToOffsetAndMetadata())
        .forEach(
            (partition, offset) -> {
              if (offset != null) {
                committed.put(partition, offset.offset());
              }
            });
    return committed;
  }

  void refresh(List<TopicPartition> observations) {
    latest = new Sample(System.nanoTime(), committed(), list(observations, OffsetSpec.earliest()));
  }

  /**
   * The offset before which the records of an exchange partition have been deleted, or would have
   * been if the brokers allowed it.
   */
  long trimmed(TopicPartition partition) {
    return trimmed.getOrDefault(partition, 0L);
  }

  /** Has the next {@link #trim} delete the records before an offset. */
  void requestTrim(TopicPartition partition, long offset) {
    wantedStarts.put(partition, offset);
  }

  /**
   * Deletes what has been requested. If that is denied the records count as given up all the same,
   * so that the stores are still cleaned.
   *
   * @param onAnswer is told whether the brokers allowed it, if there was anything to delete
   */
  void trim(Consumer<Boolean> onAnswer) {
    Map<TopicPartition, RecordsToDelete> due = new HashMap<>();
    wantedStarts.forEach(
        (partition, offset) -> {
          if (offset > trimmed(partition)) {
            due.put(partition, RecordsToDelete.beforeOffset(offset));
          }
        });
    if (!due.isEmpty()) {
      onAnswer.accept(Topics.deleteRecords(admin, due));
      due.forEach((partition, records) -> trimmed.put(partition, records.beforeOffset()));
    }
  }

  /** Asks the brokers. The end lies beyond open transactions, whose records have arrived too. */
  Map<TopicPartition, Long> list(List<TopicPartition> partitions, OffsetSpec spec) {
    Map<TopicPartition, OffsetSpec> request = new HashMap<>();
    partitions.forEach(partition -> request.put(partition, spec));
    Map<TopicPartition, Long> offsets = new HashMap<>();
    await(admin.listOffsets(request).all())
        .forEach((partition, info) -> offsets.put(partition, info.offset()));
    return offsets;
  }
}
