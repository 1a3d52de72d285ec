package io.lstrack.core.internal.protocol.time;

import io.lstrack.core.internal.protocol.Time;
import io.lstrack.core.internal.protocol.exchange.Message.Readings;
import io.lstrack.core.internal.protocol.exchange.Wire;
import io.lstrack.core.internal.protocol.storage.Keys;
import io.lstrack.core.internal.protocol.storage.Store;
import io.lstrack.core.internal.protocol.time.ReadingStore.Due;
import io.lstrack.core.internal.support.ByteReader;
import io.lstrack.core.internal.support.ByteWriter;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.List;
import java.util.function.BiPredicate;
import java.util.function.Predicate;

/**
 * An agent's reports in the store. A <em>page</em> holds some reports for nearby steps, in order
 * and under the key of the first. A second entry lists their due times, under the key of the
 * earliest. Both keys end with the offset at which the page was written.
 *
 * <p>After a fault the store may be ahead of the log. So a page is invisible before its offset, no
 * page ever changes, and none is deleted while a recovery could need it.
 *
 * <p>The keys of earlier formats lack that offset. Those releases took their snapshots at other
 * points than this one does, so their pages count only up to the snapshot that was migrated.
 */
final class ReportPages {
  private static final int MAX_STEPS = 64;
  static final int MAX_BYTES = 32 * 1024;

  private final Store store;
  private final int agent;
  private long visibleUpTo = -1;
  private long migratedUpTo = -1;
  private long discardedUpTo = Time.BEFORE_ALL;

  // No page before these keys is of use. They are caches, and not part of the state.
  private long firstLiveStep = Time.BEFORE_ALL;
  private long firstLiveDue = Time.BEFORE_ALL;
  private byte[] firstUndeleted;

  ReportPages(Store store, int agent) {
    this.store = store;
    this.agent = agent;
    firstUndeleted = Keys.REPORT.of(agent);
    Keys.REPORT.putSentinels(store, agent);
    Keys.DUE.putSentinels(store, agent);
  }

  /** Takes the offset of the last record in the snapshot of an earlier format that was migrated. */
  void migratedAt(long offset) {
    migratedUpTo = offset;
  }

  /** Writes reports that are in the order of their steps. */
  void write(Collection<Readings> reports, long offset) {
    visibleUpTo = offset;
    List<Readings> page = new ArrayList<>();
    ByteWriter bytes = new ByteWriter().putLong(offset);
    for (Readings report : reports) {
      if (!page.isEmpty()
          && (bytes.size() > MAX_BYTES || report.step() - page.get(0).step() >= MAX_STEPS)) {
        put(page, bytes);
        page.clear();
        bytes = new ByteWriter().putLong(offset);
      }
      page.add(report);
      Wire.write(report, bytes);
    }
    if (!page.isEmpty()) {
      put(page, bytes);
    }
  }

  private void put(List<Readings> page, ByteWriter bytes) {
    store.put(Keys.append(ReportOrder.stepKey(agent, page.get(0)), visibleUpTo), bytes.toBytes());
    firstLiveStep = Math.min(firstLiveStep, page.get(0).step());
    page.sort(ReportOrder.BY_DUE);
    ByteWriter dues = new ByteWriter().putLong(visibleUpTo).putLong(page.get(0).lead());
    page.stream()
        .skip(1)
        .forEach(it -> dues.putLong(it.due()).putLong(it.step()).putLong(it.lead()));
    store.put(Keys.append(ReportOrder.dueKey(agent, page.get(0)), visibleUpTo), dues.toBytes());
    firstLiveDue = Math.min(firstLiveDue, page.get(0).due());
  }

  void discardUpTo(long step) {
    discardedUpTo = step;
    firstLiveStep = Math.max(firstLiveStep, step - MAX_STEPS);
  }

  /** Shows the pages that reach into a range of steps, while the visitor returns true. */
  void scan(long firstStep, long lastStep, Predicate<List<Readings>> visitor) {
    if (lastStep < firstLiveStep || firstLiveStep == Time.NEVER) {
      return;
    }
    byte[] from = Keys.REPORT.of(agent, firstLiveStep);
    firstLiveStep = Time.NEVER;
    scanVisible(
        Keys.REPORT,
        from,
        (key, in) -> {
          long start = Keys.number(key, 0);
          List<Readings> page = start > lastStep ? List.of() : reports(in);
          long end = page.isEmpty() ? Time.NEVER : page.get(page.size() - 1).step();
          firstLiveStep = end > discardedUpTo ? Math.min(firstLiveStep, start) : firstLiveStep;
          return !page.isEmpty() && (end < firstStep || visitor.test(page));
        });
  }

  /**
   * Shows the due times of each page that has one of use, in order, while the visitor returns true.
   *
   * @param notBefore earlier ones are of no use, now or later
   */
  void scanDue(long notBefore, Predicate<List<Due>> visitor) {
    if (firstLiveDue == Time.NEVER) {
      return;
    }
    byte[] from = Keys.DUE.of(agent, firstLiveDue);
    firstLiveDue = Time.NEVER;
    scanVisible(
        Keys.DUE,
        from,
        (key, in) -> {
          List<Due> page = new ArrayList<>();
          page.add(new Due(Keys.number(key, 0), Keys.number(key, 1), in.getLong()));
          while (in.hasMore()) {
            page.add(new Due(in.getLong(), in.getLong(), in.getLong()));
          }
          if (page.stream()
              .allMatch(due -> due.time() < notBefore || due.step() <= discardedUpTo)) {
            return true;
          }
          firstLiveDue = Math.min(firstLiveDue, page.get(0).time());
          return visitor.test(page);
        });
  }

  /** Deletes the pages that end by a step. */
  void deleteUpTo(long step) {
    firstUndeleted =
        store.deleteFrom(
            firstUndeleted,
            Keys.REPORT.after(agent, step),
            (key, value) -> {
              ByteReader in = new ByteReader(value);
              long offset = in.getLong();
              List<Readings> page = reports(in);
              byte[] dueKey = ReportOrder.dueKey(agent, Collections.min(page, ReportOrder.BY_DUE));
              return page.get(page.size() - 1).step() > step
                  ? List.of()
                  : List.of(endsWithOffset(key) ? Keys.append(dueKey, offset) : dueKey, key);
            });
  }

  private void scanVisible(Keys kind, byte[] from, BiPredicate<byte[], ByteReader> visitor) {
    store.scan(
        from,
        kind.after(agent, Time.NEVER),
        (key, value) -> {
          ByteReader in = new ByteReader(value);
          return in.getLong() > (endsWithOffset(key) ? visibleUpTo : migratedUpTo)
              || visitor.test(key, in);
        });
  }

  private static boolean endsWithOffset(byte[] key) {
    return Keys.count(key) > ReportOrder.NUMBERS_IN_KEY;
  }

  private static List<Readings> reports(ByteReader in) {
    List<Readings> page = new ArrayList<>();
    while (in.hasMore()) {
      page.add(Wire.readReadings(in));
    }
    return page;
  }
}
