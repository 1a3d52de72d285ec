package io.lstrack.core.internal.protocol.exchange;

import io.lstrack.core.internal.support.ByteWriter;

/**
 * Facts that all agents must share. They ride on portions: each agent starts from its own and
 * merges its neighbours', so after as many exchanges as the graph's diameter all hold the same.
 */
public sealed interface Note permits Tally, Poll, Audit, Spread {
  /** The byte that tells the kinds apart in a record. */
  int kind();

  void write(ByteWriter out);
}
