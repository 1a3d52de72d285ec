package io.lstrack.streams.internal.topology;

import io.lstrack.core.internal.protocol.agent.AgentStatus;
import io.lstrack.core.internal.protocol.exchange.Message;
import io.lstrack.core.internal.protocol.exchange.Message.EndOffsets;
import io.lstrack.core.internal.protocol.host.DurableHost;
import io.lstrack.core.internal.protocol.link.Border;
import io.lstrack.core.internal.protocol.plan.Address;
import io.lstrack.core.internal.protocol.storage.Store;
import io.lstrack.core.internal.support.Names;
import io.lstrack.streams.internal.broker.Topics;
import io.lstrack.streams.internal.metrics.Stalls;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.stream.Collectors;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.streams.processor.PunctuationType;
import org.apache.kafka.streams.processor.api.Processor;
import org.apache.kafka.streams.processor.api.ProcessorContext;
import org.apache.kafka.streams.processor.api.Record;
import org.jspecify.annotations.Nullable;

/** Feeds one partition of the exchange topic to the agents that live there. */
@SuppressWarnings("NullAway.Init") // Kafka Streams calls init first.
final class AgentsProcessor implements Processor<byte[], byte[], byte[], byte[]> {
  private static final Duration HOUSEKEEPING_INTERVAL = Duration.ofMillis(200);

  private final SiteTopology topology;
  private final Stalls stalls;
  private final Heartbeat heartbeat;
  private ProcessorContext<byte[], byte[]> context;
  private Sinks sinks;
  private DurableHost host;
  private @Nullable Relay relay;

  AgentsProcessor(SiteTopology topology) {
    this.topology = topology;
    stalls = topology.activity().stalls();
    heartbeat = new Heartbeat(stalls);
  }

  @Override
  public void init(ProcessorContext<byte[], byte[]> context) {
    topology.logStalls();
    Store store = new StreamsStore(context.getStateStore(Topics.AGENTS_STORE));
    topology.checkHeader(store);
    if (context.taskId().partition() == 0) {
      topology.environment().publishFirstRevision();
    }
    this.context = context;
    sinks = new Sinks(topology, context, SiteTopology.AGENTS);
    host =
        new DurableHost(
            topology.revisions(),
            new Address(topology.siteNumber(), context.taskId().partition()),
            topology.life(),
            store,
            topology.environment().journal(context),
            DurableHost.SNAPSHOT_INTERVAL_BYTES);
    if (topology.plan().layout().isLinked() && context.taskId().partition() == Border.PARTITION) {
      relay = new Relay(topology, store);
    }
    context.schedule(HOUSEKEEPING_INTERVAL, PunctuationType.WALL_CLOCK_TIME, this::housekeep);
    context.schedule(
        Duration.ofMillis(topology.environment().tickIntervalMs()),
        PunctuationType.WALL_CLOCK_TIME,
        now -> advanceClock());
  }

  @Override
  public void process(Record<byte[], byte[]> record) {
    try {
      long offset = context.recordMetadata().orElseThrow().offset();
      Message message = host.accept(offset, record.value(), sinks);
      if (message == null) {
        sinks.rejectUndecodable(record.value(), "only the tracker may write to this topic");
      } else if (relay != null && message instanceof Message.Pulse pulse) {
        relay.note(pulse, host.view());
      }
    } finally {
      // The steps before a law's divergence are still published.
      sinks.flush();
    }
  }

  private void advanceClock() {
    EndOffsets ends = topology.environment().endOffsets();
    if (ends != null) {
      host.advanceClock(ends, sinks);
    }
  }

  /** Nothing here changes what the agents compute or send. */
  private void housekeep(long now) {
    host.cleanUp();
    heartbeat.beat();
    if (relay != null) {
      relay.housekeep();
    }
    for (AgentStatus status : host.status()) {
      topology.activity().note(status, now);
      noteStall(status);
    }
  }

  /** Until a step's deadline, waiting is normal: some agent may be waiting for a reading. */
  private void noteStall(AgentStatus status) {
    String agent = Names.quote(status.agent());
    boolean overdue = topology.now() > status.deadline();
    if (overdue && !status.waitingFor().isEmpty()) {
      stalls.waiting(
          agent,
          Stalls.Cause.NEIGHBOUR,
          status.exchanges(),
          () ->
              "agent "
                  + agent
                  + " is waiting for "
                  + status.waitingFor().stream()
                      .map(Names::quote)
                      .collect(Collectors.joining(", ")));
    } else if (overdue) {
      TopicPartition partition = topology.partitionOf(host.slowestRouter());
      stalls.waiting(
          agent,
          Stalls.Cause.CLOCK,
          status.clock(),
          () ->
              "a step of agent %s is due, but %s has not been read up to its deadline"
                  .formatted(agent, partition));
    } else if (status.doubtedStep().isPresent()) {
      Instant time = topology.tracker().timeline().timeOf(status.doubtedStep().getAsLong());
      stalls.waiting(
          agent,
          Stalls.Cause.DATE,
          () ->
              "agent %s holds back a reading for %s, far ahead of the last step, until another confirms the jump"
                  .formatted(agent, time));
    } else {
      stalls.done(agent);
    }
  }

  @Override
  public void close() {
    heartbeat.close();
    if (relay != null) {
      relay.close();
    }
    for (AgentStatus status : host == null ? List.<AgentStatus>of() : host.status()) {
      topology.activity().forget(status.agent());
      stalls.done(Names.quote(status.agent()));
    }
  }
}
