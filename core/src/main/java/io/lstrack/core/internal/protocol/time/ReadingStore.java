package io.lstrack.core.internal.protocol.time;

import io.lstrack.core.internal.protocol.Time;
import io.lstrack.core.internal.protocol.exchange.Message.Readings;
import io.lstrack.core.internal.protocol.storage.Store;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.Iterator;
import java.util.List;
import java.util.NavigableSet;
import java.util.PriorityQueue;
import java.util.TreeSet;
import java.util.function.Predicate;

/**
 * An agent's reports that wait for their step. They stay on the heap until the host's next
 * snapshot, and then move to the store in pages. So a live stream hardly writes any, and a backlog
 * of any length waits on disk.
 */
public final class ReadingStore {
  /** When a report may start a deadline, with its step and its lead. */
  record Due(long time, long step, long lead) {
    static final Comparator<Due> ORDER =
        Comparator.comparingLong(Due::time).thenComparingLong(Due::step);

    static Due of(Readings report) {
      return new Due(report.due(), report.step(), report.lead());
    }
  }

  private final NavigableSet<Readings> byStep = new TreeSet<>(ReportOrder.BY_STEP);
  private final NavigableSet<Readings> byDue = new TreeSet<>(ReportOrder.BY_DUE);
  private final ReportPages pages;
  private final UsedReadings used;

  public ReadingStore(Store store, int agent) {
    pages = new ReportPages(store, agent);
    used = new UsedReadings(store, agent);
  }

  UsedReadings used() {
    return used;
  }

  void add(Readings report) {
    byStep.add(report);
    byDue.add(report);
  }

  /**
   * Forgets the reports up to a step. The store keeps them for as long as a recovery may need them.
   */
  void discardUpTo(long step) {
    while (!byStep.isEmpty() && byStep.first().step() <= step) {
      byDue.remove(byStep.pollFirst());
    }
    pages.discardUpTo(step);
  }

  /**
   * Moves all that is on the heap to the store. After a snapshot has been loaded, this only says
   * which part of the store belongs to it.
   *
   * @param offset of the last record that the host has run
   */
  public void flush(long offset) {
    pages.write(byStep, offset);
    byStep.clear();
    byDue.clear();
    used.flush();
  }

  /** Takes the offset of the last record in the snapshot of an earlier format that was migrated. */
  public void migratedAt(long offset) {
    pages.migratedAt(offset);
  }

  /** Shows the reports of a range of steps, by step and arrival, while the visitor returns true. */
  void scan(long firstStep, long lastStep, Predicate<Readings> visitor) {
    Merge merge =
        new Merge(
            report ->
                report.step() < firstStep || (report.step() <= lastStep && visitor.test(report)));
    merge.add(byStep.tailSet(ReportOrder.beforeStep(firstStep), true).iterator());
    pages.scan(
        firstStep, lastStep, page -> merge.showBefore(page.get(0)) && merge.add(page.iterator()));
    merge.showBefore(ReportOrder.beforeStep(Time.NEVER));
  }

  /**
   * The first two reports, by due time, from a time on and after a step. The time may not be less
   * than in the call before.
   */
  List<Due> firstTwoDue(long notBefore, long afterStep) {
    List<Due> found = new ArrayList<>(3);
    for (Readings report : byDue.tailSet(ReportOrder.beforeDue(notBefore), true)) {
      if (report.step() > afterStep && found.add(Due.of(report)) && found.size() == 2) {
        break;
      }
    }
    pages.scanDue(
        notBefore,
        page -> {
          if (found.size() == 2 && Due.ORDER.compare(page.get(0), found.get(1)) >= 0) {
            return false;
          }
          page.stream()
              .filter(due -> due.time() >= notBefore && due.step() > afterStep)
              .limit(2)
              .forEach(found::add);
          found.sort(Due.ORDER);
          found.subList(Math.min(2, found.size()), found.size()).clear();
          return true;
        });
    return found;
  }

  /** Deletes the reports up to a step, and the used readings that have expired by this time. */
  public void deleteObsolete(long lastStep, long clock) {
    pages.deleteUpTo(lastStep);
    used.deleteExpired(lastStep, clock);
  }

  /** Shows the reports of several sorted lists in one order, until the visitor returns false. */
  private static final class Merge {
    private record Cursor(Readings report, Iterator<Readings> rest) {}

    private final PriorityQueue<Cursor> cursors =
        new PriorityQueue<>(4, (a, b) -> ReportOrder.BY_STEP.compare(a.report, b.report));
    private final Predicate<Readings> visitor;
    private boolean goingOn = true;

    Merge(Predicate<Readings> visitor) {
      this.visitor = visitor;
    }

    boolean add(Iterator<Readings> list) {
      if (list.hasNext()) {
        cursors.add(new Cursor(list.next(), list));
      }
      return goingOn;
    }

    boolean showBefore(Readings bound) {
      while (goingOn
          && !cursors.isEmpty()
          && ReportOrder.BY_STEP.compare(cursors.element().report, bound) < 0) {
        Cursor next = cursors.remove();
        goingOn = visitor.test(next.report);
        add(next.rest);
      }
      return goingOn;
    }
  }
}
