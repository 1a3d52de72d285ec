package io.lstrack.core.internal.protocol.exchange;

import io.lstrack.core.AgentEstimate;
import io.lstrack.core.Rejection;
import io.lstrack.core.internal.protocol.plan.Address;

/** Where routers and hosts put their output. What goes to one partition must stay in order. */
public interface Outbox {
  void send(Address to, Message message);

  void publish(AgentEstimate estimate);

  void reject(Source source, Rejection rejection);
}
