package io.lstrack.core.internal.protocol.time;

import io.lstrack.core.internal.protocol.Time;
import io.lstrack.core.internal.protocol.storage.Keys;
import io.lstrack.core.internal.protocol.storage.Store;
import io.lstrack.core.internal.support.ByteReader;
import io.lstrack.core.internal.support.ByteWriter;
import java.util.ArrayList;
import java.util.List;
import java.util.NavigableMap;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * The readings that an agent's recent steps ran on, to tell a repeat from a conflict. They move
 * from the heap to the store when a page is full, and at a snapshot. A page lies under its last
 * step and starts with that.
 */
final class UsedReadings {
  /**
   * The readings that a step ran on.
   *
   * @param until a repeat that arrives before this time is compared with them; after it, it is late
   */
  record Used(long step, long until, double[] values) {}

  private final Store store;
  private final int agent;
  private final NavigableMap<Long, Used> recent = new TreeMap<>();
  private byte[] firstUndeleted;

  UsedReadings(Store store, int agent) {
    this.store = store;
    this.agent = agent;
    firstUndeleted = Keys.USED.of(agent);
    Keys.USED.putSentinels(store, agent);
  }

  /** Adds the next step, and drops those that no report after this time can be compared with. */
  void add(Used used, long clock) {
    while (!recent.isEmpty() && recent.firstEntry().getValue().until <= clock) {
      recent.pollFirstEntry();
    }
    recent.put(used.step, used);
    if (recent.size() * (3L + used.values.length) * Double.BYTES >= ReportPages.MAX_BYTES) {
      flush();
    }
  }

  /** What a past step ran on, or null if it was skipped or is long past. */
  @Nullable Used get(long step) {
    if (!recent.isEmpty() && step >= recent.firstKey()) {
      return recent.get(step);
    }
    List<Used> page = new ArrayList<>();
    store.scan(
        Keys.USED.of(agent, step),
        Keys.USED.after(agent, Time.NEVER),
        (key, value) -> !page.addAll(read(key, value)));
    return page.stream().filter(used -> used.step == step).findAny().orElse(null);
  }

  void flush() {
    if (recent.isEmpty()) {
      return;
    }
    long last = recent.lastKey();
    ByteWriter page = new ByteWriter();
    for (Used used : recent.descendingMap().values()) {
      if (used.step != last) {
        page.putLong(used.step);
      }
      page.putLong(used.until).putDoubles(used.values);
    }
    store.put(Keys.USED.of(agent, last), page.toBytes());
    recent.clear();
  }

  /** Deletes the pages up to a step that have expired by this time. */
  void deleteExpired(long lastStep, long clock) {
    firstUndeleted =
        store.deleteFrom(
            firstUndeleted,
            Keys.USED.after(agent, lastStep),
            (key, value) ->
                read(key, value).stream().allMatch(used -> used.until <= clock)
                    ? List.of(key)
                    : List.of());
  }

  private static List<Used> read(byte[] key, byte[] value) {
    ByteReader in = new ByteReader(value);
    List<Used> page = new ArrayList<>();
    while (in.hasMore()) {
      page.add(
          new Used(
              page.isEmpty() ? Keys.number(key, 0) : in.getLong(), in.getLong(), in.getDoubles()));
    }
    return page;
  }
}
