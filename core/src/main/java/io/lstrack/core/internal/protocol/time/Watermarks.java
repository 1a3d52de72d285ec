package io.lstrack.core.internal.protocol.time;

import static java.util.Objects.requireNonNull;

import io.lstrack.core.internal.protocol.Time;
import io.lstrack.core.internal.protocol.exchange.Message.EndOffsets;
import io.lstrack.core.internal.protocol.exchange.Message.Tick;
import io.lstrack.core.internal.protocol.exchange.Routers;
import io.lstrack.core.internal.protocol.exchange.Source;
import io.lstrack.core.internal.support.ByteReader;
import io.lstrack.core.internal.support.ByteWriter;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;

/**
 * Each router's latest tick and offset, as one host has seen them. The lowest tick is the host's
 * clock.
 */
public final class Watermarks {
  private final NavigableMap<Integer, Mark> marks = new TreeMap<>();
  private long clock = Time.BEFORE_ALL;

  private static final class Mark {
    long time;

    // The last observation that concerned this host. One record can hold several steps.
    long offset = -1;
    long step = Time.NEVER;

    /** The router has forwarded every observation before this offset. */
    long reached = -1;

    Mark(long time) {
      this.time = time;
    }
  }

  /** Everything that arrived before this time has been seen. */
  public long clock() {
    return clock;
  }

  public void accept(Tick tick) {
    expect(tick.routers(), tick.sources());
    Mark mark = markOf(tick.router());
    mark.time = Math.max(mark.time, tick.time());
    mark.reached = Math.max(mark.reached, tick.offset());
    clock = markOf(slowestRouter()).time;
  }

  public void accept(EndOffsets ends) {
    int[] onSources = Routers.upTo(ends.sources()).toArray();
    int observations = ends.offsets().length - onSources.length;
    expect(observations, ends.sources());
    for (int i = 0; i < ends.offsets().length; i++) {
      Mark mark = markOf(i < observations ? i : onSources[i - observations]);
      mark.time = mark.reached >= ends.offsets()[i] ? Math.max(mark.time, ends.time()) : mark.time;
    }
    clock = markOf(slowestRouter()).time;
  }

  /** The router that holds the clock back. */
  public int slowestRouter() {
    return marks.entrySet().stream()
        .min(Comparator.comparingLong(it -> it.getValue().time))
        .map(Map.Entry::getKey)
        .orElse(0);
  }

  /**
   * Notes an observation. A router that restarts repeats some, but never leaves one out. It sends
   * those of one record in the order of their steps.
   */
  public boolean isNew(Source source, long step) {
    Mark mark = markOf(source.router());
    boolean unseen =
        source.offset() > mark.offset || (source.offset() == mark.offset && step > mark.step);
    if (unseen) {
      mark.offset = source.offset();
      mark.step = step;
    }
    return unseen;
  }

  /**
   * An observation's arrival, but not before its router's last tick. A tick can overtake a record
   * that a broker with a slow clock stamped. On a source topic the tick is all that is known.
   */
  public long arrival(Source source, long stamped) {
    return Math.max(stamped, markOf(source.router()).time);
  }

  /** Waits for these routers from now on, and for no source but these. */
  private void expect(int observations, List<Integer> sources) {
    markOf(observations - 1);
    sources.forEach(this::markOf);
    marks
        .tailMap(Routers.FIRST_ON_SOURCE)
        .keySet()
        .removeIf(
            router ->
                sources.stream()
                    .noneMatch(last -> Routers.firstOf(last) == Routers.firstOf(router)));
  }

  /**
   * A partition that is added holds no earlier observation, so its watermark starts at the clock.
   * So do those of the topic's partitions before it.
   */
  private Mark markOf(int router) {
    Mark mark = marks.get(router);
    if (mark == null) {
      Routers.upTo(List.of(router)).forEach(it -> marks.putIfAbsent(it, new Mark(clock)));
      mark = requireNonNull(marks.get(router));
    }
    return mark;
  }

  public void save(ByteWriter out) {
    out.putLong(clock).putInt(marks.size());
    marks.forEach(
        (router, mark) -> {
          out.putInt(router).putLong(mark.step).putLong(mark.reached);
          out.putLong(mark.time).putLong(mark.offset);
        });
  }

  public void load(ByteReader in) {
    clock = in.getLong();
    for (int left = in.getInt(); left > 0; left--) {
      Mark mark = markOf(in.getInt());
      mark.step = in.getLong();
      mark.reached = in.getLong();
      mark.time = in.getLong();
      mark.offset = in.getLong();
    }
  }
}
