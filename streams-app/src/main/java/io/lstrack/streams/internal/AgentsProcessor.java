package io.lstrack.streams.internal;

import io.lstrack.core.internal.protocol.Address;
import io.lstrack.core.internal.protocol.DurableHost;
import io.lstrack.core.internal.protocol.Seal;
import io.lstrack.core.internal.protocol.Store;
import java.time.Duration;
import org.apache.kafka.streams.processor.PunctuationType;
import org.apache.kafka.streams.processor.api.Processor;
import org.apache.kafka.streams.processor.api.ProcessorContext;
import org.apache.kafka.streams.processor.api.Record;

/** Feeds one partition of the exchange topic to the agents that live there. */
@SuppressWarnings("NullAway.Init") // Kafka Streams calls init first.
final class AgentsProcessor implements Processor<byte[], byte[], byte[], byte[]> {
  private static final Duration CHORES_INTERVAL = Duration.ofMillis(200);

  private final Assembly assembly;
  private ProcessorContext<byte[], byte[]> context;
  private Sinks sinks;
  private DurableHost host;

  AgentsProcessor(Assembly assembly) {
    this.assembly = assembly;
  }

  @Override
  public void init(ProcessorContext<byte[], byte[]> context) {
    Store store = new StreamsStore(context.getStateStore(Assembly.AGENTS));
    Seal.check(store, assembly.seal());
    this.context = context;
    sinks = new Sinks(assembly, context, Assembly.AGENTS);
    host =
        new DurableHost(
            assembly.plan(),
            new Address(assembly.siteNumber(), context.taskId().partition()),
            assembly.life(),
            store,
            assembly.surroundings().journal(context),
            DurableHost.SNAPSHOT_INTERVAL_BYTES);
    context.schedule(CHORES_INTERVAL, PunctuationType.WALL_CLOCK_TIME, this::doChores);
  }

  @Override
  public void process(Record<byte[], byte[]> record) {
    if (!host.accept(context.recordMetadata().orElseThrow().offset(), record.value(), sinks)) {
      sinks.rejectUndecodable(record.value(), "only the tracker may write to this topic");
    }
  }

  /** Nothing here changes what the agents compute or send. */
  private void doChores(long now) {
    host.tidy();
    host.status().forEach(status -> assembly.activity().note(status, now));
  }

  @Override
  public void close() {
    if (host != null) {
      host.status().forEach(status -> assembly.activity().forget(status.agent()));
    }
  }
}
