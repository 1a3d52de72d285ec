package io.lstrack.streams.internal.topology;

import io.lstrack.core.internal.protocol.driver.PartitionHost;
import io.lstrack.core.internal.protocol.exchange.Message.EndOffsets;
import java.time.Duration;
import java.util.function.Supplier;
import org.apache.kafka.streams.processor.PunctuationType;
import org.apache.kafka.streams.processor.api.ProcessingContext;
import org.apache.kafka.streams.processor.api.Processor;
import org.apache.kafka.streams.processor.api.Record;
import org.jspecify.annotations.Nullable;

/** Feeds one partition of the exchange topic to the agents that live there. */
final class AgentsProcessor implements Processor<byte[], byte[], byte[], byte[]> {
  private static final Duration HOUSEKEEPING_INTERVAL = Duration.ofMillis(200);

  private final ProcessingContext context;
  private final PartitionHost host;
  private final Sinks sinks;
  private final @Nullable Relay relay;
  private final AgentMonitor monitor;
  private final Heartbeat heartbeat;

  /** Takes a relay only on the partition where the site's border runs. */
  AgentsProcessor(
      ProcessingContext context,
      PartitionHost host,
      Sinks sinks,
      @Nullable Relay relay,
      AgentMonitor monitor,
      Heartbeat heartbeat) {
    this.context = context;
    this.host = host;
    this.sinks = sinks;
    this.relay = relay;
    this.monitor = monitor;
    this.heartbeat = heartbeat;
  }

  /**
   * Schedules the punctuators.
   *
   * @param endOffsets gives the inputs' latest end offsets, or null if none are known
   */
  void start(Duration tickInterval, Supplier<@Nullable EndOffsets> endOffsets) {
    context.schedule(HOUSEKEEPING_INTERVAL, PunctuationType.WALL_CLOCK_TIME, this::housekeep);
    context.schedule(
        tickInterval, PunctuationType.WALL_CLOCK_TIME, now -> advanceClock(endOffsets.get()));
  }

  @Override
  public void process(Record<byte[], byte[]> record) {
    try {
      if (!host.accept(context.recordMetadata().orElseThrow().offset(), record.value())) {
        sinks.rejectUndecodable(record.value(), "only the tracker may write to this topic");
      }
    } finally {
      // The steps before a law's divergence are still published.
      sinks.flush();
    }
  }

  private void advanceClock(@Nullable EndOffsets ends) {
    if (ends != null) {
      host.advanceClock(ends);
    }
  }

  /** Nothing here changes what the agents compute or send. */
  private void housekeep(long now) {
    host.cleanUp();
    heartbeat.beat();
    if (relay != null) {
      relay.housekeep();
    }
    monitor.note(host, now);
  }

  @Override
  public void close() {
    heartbeat.close();
    if (relay != null) {
      relay.close();
    }
    monitor.forget(host);
  }
}
