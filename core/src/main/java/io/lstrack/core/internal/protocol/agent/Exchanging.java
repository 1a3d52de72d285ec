package io.lstrack.core.internal.protocol.agent;

import io.lstrack.core.internal.protocol.exchange.Message.Portion;
import org.jspecify.annotations.Nullable;

/**
 * A phase that is a series of exchanges. In each the agent sends to all its neighbours, and then
 * waits for what they have sent in the same exchange.
 */
sealed interface Exchanging extends Phase permits Polling, Tallying, Spreading, Solving, Auditing {
  /** Sends the agent's part of the next exchange. */
  void send(Context context);

  /** How many values a neighbour sends in this exchange, given its first portion. */
  int entriesFrom(Portion first, Rules rules);

  /** The phase after an exchange in which the neighbours have sent this. */
  Exchanging after(Exchange theirs);

  /** Whether no exchange is left. For an agent without neighbours that can be so from the start. */
  boolean isOver();

  /** Acts on the outcome of a phase that is over, and returns the one that follows. */
  Phase next(Context context);

  /** That of the attempt's first step, or {@link Time#NEVER} if it runs none. */
  long deadline();

  @Override
  default @Nullable Phase receive(Context context) {
    Channel channel = context.channel();
    return channel.hasAll(first -> entriesFrom(first, context.rules()))
        ? after(channel.complete())
        : null;
  }
}
