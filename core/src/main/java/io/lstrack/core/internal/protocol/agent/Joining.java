package io.lstrack.core.internal.protocol.agent;

import io.lstrack.core.internal.support.ByteWriter;

/**
 * The agent has a new view, in which its neighbours may be at other steps. It sends nothing and
 * waits for nothing. {@link Polling} follows with a roll call, as soon as the host runs the agent.
 */
record Joining() implements Phase {
  static final int LETTER = 'J';

  @Override
  public Phase receive(Context context) {
    Gathering.takeSettings(context);
    return Polling.begin(context, true);
  }

  @Override
  public void save(ByteWriter out) {
    out.putByte(LETTER);
  }
}
