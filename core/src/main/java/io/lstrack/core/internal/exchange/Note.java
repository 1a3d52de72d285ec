package io.lstrack.core.internal.exchange;

import io.lstrack.core.internal.ByteWriter;

/**
 * Facts that all agents must share. They ride on portions: each agent starts from its own and
 * merges its neighbours', so after as many exchanges as the graph's diameter all hold the same.
 */
public sealed interface Note permits Tally, Audit, Spread {
  void write(ByteWriter out);
}
