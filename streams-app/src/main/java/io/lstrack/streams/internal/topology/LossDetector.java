package io.lstrack.streams.internal.topology;

import io.lstrack.core.internal.protocol.driver.StoredOffset;
import io.lstrack.streams.internal.broker.Offsets;
import io.lstrack.streams.internal.metrics.Activity;
import java.util.ArrayDeque;
import java.util.Queue;
import org.apache.kafka.common.TopicPartition;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Counts the observations that were deleted before their router had read them. A consumer skips
 * those without a word.
 *
 * <p>Offsets also jump at the markers of transactions, so a jump is a loss only as far as it lies
 * before the partition's start. The expected offset is kept in the router's store, since committed
 * offsets expire after a week of downtime.
 */
final class LossDetector {
  private static final Logger LOG = LoggerFactory.getLogger(LossDetector.class);

  private final TopicPartition partition;
  private final StoredOffset stored;
  private final Activity activity;
  private final Queue<Jump> jumps = new ArrayDeque<>();

  /** Every record before this offset is accounted for; -1 before a tracker's first. */
  private long expected;

  private boolean receiving;

  private record Jump(long from, long to, long nanos) {}

  LossDetector(TopicPartition partition, long committed, StoredOffset stored, Activity activity) {
    this.partition = partition;
    this.stored = stored;
    this.activity = activity;
    expected = Math.max(committed, stored.get());
  }

  void receive(long offset) {
    if (expected >= 0 && offset > expected) {
      jumps.add(new Jump(expected, offset, System.nanoTime()));
    }
    expected = Math.max(expected, offset + 1);
    receiving = true;
  }

  /**
   * Reports what has been lost, given that the router has nothing left to read before {@code
   * reached}.
   */
  void check(Offsets.Sample offsets, long reached) {
    long start = offsets.start(partition);
    while (!jumps.isEmpty()
        && (jumps.element().to <= start || offsets.nanos() - jumps.element().nanos > 0)) {
      Jump jump = jumps.remove();
      report(jump.from, Math.min(jump.to, start));
    }
    // While records are coming, the consumer may have fetched the deleted ones in time.
    if (!receiving) {
      report(expected < 0 ? start : expected, start);
      expected = Math.max(expected, reached);
    }
    receiving = false;
    long accounted = jumps.isEmpty() ? expected : jumps.element().from;
    stored.set(Math.max(stored.get(), accounted));
  }

  private void report(long from, long to) {
    if (to > from) {
      activity.countLost(to - from);
      LOG.error(
          "{} observations were deleted from {} before they were read: offsets {} to {}. Its"
              + " retention must outlast any downtime; see kafka.retention",
          to - from,
          partition,
          from,
          to - 1);
    }
  }
}
