package io.lstrack.streams.internal.broker;

import io.lstrack.streams.internal.metrics.Activity;
import io.lstrack.streams.internal.metrics.Stalls;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import org.apache.kafka.common.TopicPartition;

/**
 * Finds observations that no instance is reading: their partition is new, or still belongs to an
 * instance that has died. Another instance's progress shows only in the group's committed offsets.
 */
final class UnreadPartitions {
  private final Activity activity;
  private final TransactionGaps gaps;
  private final Map<TopicPartition, Long> reachedBefore = new HashMap<>();

  private record StallKey(TopicPartition partition) {}

  UnreadPartitions(Activity activity, TransactionGaps gaps) {
    this.activity = activity;
    this.gaps = gaps;
  }

  void check(TopicPartition partition, int router, long end, Offsets.Sample offsets) {
    long reached = gaps.skip(partition, offsets.settled(partition));
    if (reached >= end || activity.hostsRouter(router)) {
      activity.stalls().done(new StallKey(partition));
      return;
    }
    if (Objects.equals(reachedBefore.put(partition, reached), reached)) {
      gaps.request(partition, reached);
    }
    activity
        .stalls()
        .waiting(
            new StallKey(partition),
            Stalls.Cause.UNREAD,
            reached,
            () ->
                "no instance is reading %s, where %d observations wait. One may still be starting. A dead instance keeps its partitions until its session ends, and a new partition needs a restart"
                    .formatted(partition, end - reached));
  }
}
