package io.lstrack.core.internal.protocol.agent;

import io.lstrack.core.internal.protocol.Time;
import java.util.List;
import java.util.OptionalLong;

/**
 * What an agent is doing.
 *
 * @param exchanges how many it has completed; this stands still while it waits
 * @param waitingFor the neighbours whose portions it lacks; empty between steps
 * @param clock it has seen all that arrived before this time, in epoch milliseconds
 * @param deadline that of the step that it is running or waiting for
 * @param doubtedStep that of a reading which is held back because its date is far ahead
 */
public record AgentStatus(
    String agent,
    long exchanges,
    List<String> waitingFor,
    long clock,
    long deadline,
    OptionalLong doubtedStep) {

  /** Whether it has nothing left to do. */
  public boolean idle() {
    return waitingFor.isEmpty() && deadline == Time.NEVER;
  }
}
