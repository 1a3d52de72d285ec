package io.lstrack.streams.internal.topology;

import io.lstrack.core.internal.input.config.ClientProperties;
import io.lstrack.core.internal.protocol.driver.StoredOffset;
import io.lstrack.core.internal.protocol.exchange.Message.EndOffsets;
import io.lstrack.core.internal.protocol.exchange.Message.Tick;
import io.lstrack.core.internal.protocol.storage.Store;
import io.lstrack.streams.internal.broker.BrokerWatcher;
import io.lstrack.streams.internal.broker.Input;
import io.lstrack.streams.internal.broker.Offsets;
import io.lstrack.streams.internal.broker.PartitionReader;
import io.lstrack.streams.internal.metrics.Activity;
import io.lstrack.streams.internal.metrics.Stalls;
import java.time.Duration;
import java.util.function.ObjLongConsumer;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.TopicPartition;
import org.jspecify.annotations.Nullable;

/**
 * A router's progress on a real cluster, where records can be deleted, aborted or held back before
 * it gets to them.
 */
final class PartitionProgress implements RouterProgress {
  private static final long IMPLAUSIBLE_MS = Duration.ofMinutes(1).toMillis();

  private final Input input;
  private final int router;
  private final TopicPartition partition;
  private final ClientProperties client;
  private final BrokerWatcher watcher;
  private final StoredRevisions revisions;
  private final Activity activity;
  private final LossDetector losses;

  /** The offset after the last observation that this task has received, or -1. */
  private long next = -1;

  /** The router has forwarded every record that arrived before this time. */
  private long forwardedUpTo;

  /**
   * On a source: an end offset and the time at which it was read. When the router reaches that
   * offset, {@link #forwardedUpTo} becomes that time.
   */
  private EndSample awaited = new EndSample(0, 0);

  private long reachedAtLastTick = -1;

  private record EndSample(long time, long end) {}

  PartitionProgress(
      Input input,
      int number,
      ClientProperties client,
      BrokerWatcher watcher,
      StoredRevisions revisions,
      Store store,
      Activity activity) {
    this.input = input;
    router = input.firstRouter() + number;
    this.client = client;
    this.watcher = watcher;
    this.revisions = revisions;
    this.activity = activity;
    partition = new TopicPartition(input.topic(), number);
    losses =
        new LossDetector(
            partition,
            watcher.offsets().committed().getOrDefault(partition, -1L),
            StoredOffset.ofInput(store, input.firstRouter()),
            activity);
  }

  @Override
  public long receive(long offset, long timestamp) {
    if (offset < next) {
      throw input.replaced();
    }
    next = offset + 1;
    losses.receive(offset);
    long arrival = arrival(timestamp);
    forwardedUpTo = input.isSource() ? forwardedUpTo : arrival;
    revisions.coverArrival(arrival);
    return arrival;
  }

  private long arrival(long timestamp) {
    if (input.isSource()) {
      return watcher.now();
    }
    // After a suspend, our idea of the brokers' time is behind until the next probe, but the wall
    // clock is not.
    long now = Math.max(watcher.now(), System.currentTimeMillis());
    // A record from before the topic used LogAppendTime can have any time stamp.
    return timestamp > now + IMPLAUSIBLE_MS ? now : timestamp;
  }

  @Override
  public boolean isBehind() {
    BrokerWatcher.Ends ends = watcher.ends();
    BrokerWatcher.End end = ends == null ? null : ends.partitions().get(partition);
    return end != null && next < end.visible();
  }

  @Override
  public long committed() {
    return watcher.offsets().latest().committed().getOrDefault(partition, 0L);
  }

  @Override
  public void readAgain(
      long from, long to, ObjLongConsumer<ConsumerRecord<byte[], byte[]>> reader) {
    new PartitionReader(partition, client)
        .read(
            from,
            to,
            true,
            record -> reader.accept(record, arrival(Math.max(0, record.timestamp()))));
  }

  /**
   * Works out the router's watermark. If the router has reached the end offset that was read at
   * some time, it has forwarded all that arrived before that time. If it is behind, it has
   * forwarded all that arrived before its last observation. A source's time stamps are not arrival
   * times, so there the watermark stays at the time of the last end offset that the router has
   * reached.
   */
  @Override
  public @Nullable Tick tick() {
    BrokerWatcher.Ends ends = watcher.ends();
    BrokerWatcher.End end = ends == null ? null : ends.partitions().get(partition);
    if (ends == null || end == null) {
      return null;
    }
    Offsets.Sample offsets = watcher.offsets().latest();
    long reached = watcher.gaps().skip(partition, Math.max(next, offsets.settled(partition)));
    losses.check(offsets, reached);
    long backlog = Math.max(0, end.visible() - reached);
    activity.noteBacklog(router, backlog);
    boolean moved = reached != reachedAtLastTick;
    reachedAtLastTick = reached;
    if (moved || backlog == 0) {
      activity.stalls().done(this);
    } else {
      watcher.gaps().request(partition, reached);
      activity
          .stalls()
          .waiting(
              this,
              Stalls.Cause.TRANSACTION,
              () ->
                  "cannot read past offset %d of %s; a producer may have left a transaction open"
                      .formatted(reached, partition));
    }
    EndOffsets endOffsets = ends.endOffsets();
    if (input.isSource() && reached >= awaited.end) {
      forwardedUpTo = awaited.time;
      awaited = new EndSample(endOffsets.time(), end.required());
    }
    long time =
        reached >= end.required() ? Math.max(endOffsets.time(), forwardedUpTo) : forwardedUpTo;
    return moved
        ? new Tick(router, ends.observations(), time, reached, endOffsets.sources())
        : null;
  }

  @Override
  public void close() {
    activity.forgetRouter(router);
    activity.stalls().done(this);
  }
}
