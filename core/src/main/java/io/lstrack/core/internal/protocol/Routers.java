package io.lstrack.core.internal.protocol;

import io.lstrack.core.internal.ByteReader;
import io.lstrack.core.internal.ByteWriter;
import io.lstrack.core.internal.protocol.Message.Tick;
import java.util.Arrays;

/** How far each router has come, as one host has seen it. The slowest is the host's clock. */
final class Routers {
  private long[] times = {};
  private long[] offsets = {};
  private long clock = Time.ALWAYS;

  /** Everything that arrived before this time has been seen. */
  long clock() {
    return clock;
  }

  void accept(Tick tick) {
    grow(Math.max(tick.routers(), tick.router() + 1));
    times[tick.router()] = Math.max(times[tick.router()], tick.time());
    clock = Arrays.stream(times).min().orElseThrow();
  }

  /** Notes an observation. A router that restarts repeats some, but never leaves one out. */
  boolean isNew(Source source) {
    grow(source.partition() + 1);
    boolean unseen = source.offset() > offsets[source.partition()];
    offsets[source.partition()] = Math.max(offsets[source.partition()], source.offset());
    return unseen;
  }

  /**
   * An observation's arrival, but not before its router's last tick. A tick can overtake a record
   * that was slow to be replicated, or that a broker with a slow clock stamped.
   */
  long arrival(Source source, long stamped) {
    return Math.max(stamped, times[source.partition()]);
  }

  /** A partition that is added to the topic starts empty, so it is as far as the others. */
  private void grow(int routers) {
    int known = times.length;
    if (routers > known) {
      times = Arrays.copyOf(times, routers);
      offsets = Arrays.copyOf(offsets, routers);
      Arrays.fill(times, known, routers, clock);
      Arrays.fill(offsets, known, routers, -1);
    }
  }

  void save(ByteWriter out) {
    out.putLong(clock).putInt(times.length);
    for (int router = 0; router < times.length; router++) {
      out.putLong(times[router]).putLong(offsets[router]);
    }
  }

  void load(ByteReader in) {
    clock = in.getLong();
    grow(in.getInt());
    for (int router = 0; router < times.length; router++) {
      times[router] = in.getLong();
      offsets[router] = in.getLong();
    }
  }
}
