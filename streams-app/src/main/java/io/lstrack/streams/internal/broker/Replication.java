package io.lstrack.streams.internal.broker;

import io.lstrack.streams.internal.metrics.Stalls;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.apache.kafka.clients.admin.OffsetSpec;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.UnsupportedVersionException;

/**
 * Finds partitions that hold records beyond their high watermark. A leader stamps a record at once,
 * but shows it only when all followers in sync have it, which takes seconds if one of them has
 * died.
 *
 * <p>A client cannot ask for the end of the leader's log. It can ask for the record with the latest
 * time stamp, and gets no answer if that record is not yet visible. An empty partition gives no
 * answer either, so its first record cannot be seen in this way.
 */
final class Replication {
  /**
   * How long to believe that a partition hides records. After this time Kafka has dropped any dead
   * follower from the in-sync replicas, so a missing answer must have another cause.
   */
  private static final long MAX_WAIT_NANOS = Duration.ofMinutes(1).toNanos();

  private final Offsets offsets;
  private final Stalls stalls;
  private final Map<TopicPartition, UnchangedEnd> unchangedEnds = new HashMap<>();
  private boolean supported = true;

  private record UnchangedEnd(long end, long sinceNanos) {}

  Replication(Offsets offsets, Stalls stalls) {
    this.offsets = offsets;
    this.stalls = stalls;
  }

  /** The partitions that do not show their latest record. Ask this before asking for their ends. */
  Set<TopicPartition> withoutLatestRecord(List<TopicPartition> replicated) {
    if (replicated.isEmpty() || !supported) {
      return Set.of();
    }
    try {
      Map<TopicPartition, Long> latest = offsets.list(replicated, OffsetSpec.maxTimestamp());
      latest.values().removeIf(offset -> offset >= 0);
      return latest.keySet();
    } catch (UnsupportedVersionException olderThanKafka3) {
      supported = false;
      return Set.of();
    }
  }

  /** Whether records may lie beyond a partition's end, given whether it showed its latest. */
  boolean hidesRecords(TopicPartition partition, long end, boolean showedLatest) {
    UnchangedEnd since = unchangedEnds.get(partition);
    if (showedLatest || since == null || since.end != end) {
      since = new UnchangedEnd(end, System.nanoTime());
      unchangedEnds.put(partition, since);
    }
    boolean hides =
        !showedLatest
            && end > offsets.latest().start(partition)
            && System.nanoTime() - since.sinceNanos < MAX_WAIT_NANOS;
    if (hides) {
      stalls.waiting(
          partition,
          Stalls.Cause.BROKER,
          end,
          () ->
              partition
                  + " holds observations that are not replicated yet; a follower may be down");
    } else {
      stalls.done(partition);
    }
    return hides;
  }
}
