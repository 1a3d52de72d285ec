package io.lstrack.core.internal.protocol.driver;

import io.lstrack.core.AgentEstimate;
import io.lstrack.core.Rejection;
import io.lstrack.core.Timeline;
import io.lstrack.core.internal.protocol.exchange.Message;
import io.lstrack.core.internal.protocol.exchange.Outbox;
import io.lstrack.core.internal.protocol.exchange.Source;
import io.lstrack.core.internal.protocol.exchange.Wire;
import io.lstrack.core.internal.protocol.plan.Address;
import org.jspecify.annotations.Nullable;

/** Turns messages into the bytes of their records. */
final class EncodingOutbox implements Outbox {
  private final ProtocolOutput out;
  private final Timeline timeline;
  private @Nullable Message lastMessage;
  private byte[] lastValue = {};

  EncodingOutbox(ProtocolOutput out, Timeline timeline) {
    this.out = out;
    this.timeline = timeline;
  }

  @Override
  @SuppressWarnings("ReferenceEquality")
  public void send(Address to, Message message) {
    // A message often goes to several partitions in a row, and is then encoded only once.
    if (message != lastMessage) {
      lastMessage = message;
      lastValue = Wire.encode(message);
    }
    out.send(to, lastValue, message instanceof Message.Portion);
    if (message instanceof Message.Switch settled) {
      out.noteSwitch(settled.revision(), settled.time(timeline).orElse(null));
    }
  }

  @Override
  public void publish(AgentEstimate estimate) {
    out.publish(estimate);
  }

  @Override
  public void reject(Source source, Rejection rejection) {
    out.reject(source.router(), source.offset(), rejection);
  }
}
