package io.lstrack.streams.internal.topology;

import io.lstrack.core.Timeline;
import io.lstrack.core.internal.protocol.agent.AgentStatus;
import io.lstrack.core.internal.protocol.driver.PartitionHost;
import io.lstrack.core.internal.support.Names;
import io.lstrack.streams.internal.broker.Input;
import io.lstrack.streams.internal.metrics.Activity;
import io.lstrack.streams.internal.metrics.Stalls;
import java.time.Instant;
import java.util.List;
import java.util.function.LongSupplier;
import java.util.stream.Collectors;
import org.apache.kafka.common.TopicPartition;

/** Passes the status of a task's agents on to the metrics, and reports what they wait for. */
final class AgentMonitor {
  private final Activity activity;
  private final Stalls stalls;
  private final Timeline timeline;
  private final LongSupplier clock;
  private final List<Input> inputs;

  /** Takes the clock that stamps arrivals, since deadlines are on that clock. */
  AgentMonitor(Activity activity, Timeline timeline, LongSupplier clock, List<Input> inputs) {
    this.activity = activity;
    stalls = activity.stalls();
    this.timeline = timeline;
    this.clock = clock;
    this.inputs = inputs;
  }

  /** Notes what the host's agents are doing, at a time on this machine's clock. */
  void note(PartitionHost host, long nowMs) {
    for (AgentStatus status : host.status()) {
      activity.note(status, nowMs);
      noteStall(status, host);
    }
  }

  /** Notes that the host's agents no longer run on this instance. */
  void forget(PartitionHost host) {
    for (AgentStatus status : host.status()) {
      activity.forget(status.agent());
      stalls.done(Names.quote(status.agent()));
    }
  }

  /** Until a step's deadline, waiting is normal: some agent may be waiting for a reading. */
  private void noteStall(AgentStatus status, PartitionHost host) {
    String agent = Names.quote(status.agent());
    boolean overdue = clock.getAsLong() > status.deadline();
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
      TopicPartition partition = Input.partitionOf(host.slowestRouter(), inputs);
      stalls.waiting(
          agent,
          Stalls.Cause.CLOCK,
          status.clock(),
          () ->
              "a step of agent %s is due, but %s has not been read up to its deadline"
                  .formatted(agent, partition));
    } else if (status.doubtedStep().isPresent()) {
      Instant time = timeline.timeOf(status.doubtedStep().getAsLong());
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
}
