package io.lstrack.core.internal.protocol.time;

import io.lstrack.core.internal.protocol.exchange.Message.Readings;
import io.lstrack.core.internal.protocol.exchange.Source;
import io.lstrack.core.internal.protocol.storage.Keys;
import java.util.Comparator;

/** The two orders of an agent's reports, on the heap and as keys of the store. */
final class ReportOrder {
  static final Comparator<Readings> BY_STEP =
      (a, b) -> compare(a.step(), b.step(), a.arrival(), b.arrival(), a, b);
  static final Comparator<Readings> BY_DUE =
      (a, b) -> compare(a.due(), b.due(), a.step(), b.step(), a, b);

  static final int NUMBERS_IN_KEY = 4;

  private static final Source NO_SOURCE = new Source(-1, -1);

  private ReportOrder() {}

  /** A bound just before all reports for a step. */
  static Readings beforeStep(long step) {
    return bound(step, Long.MIN_VALUE);
  }

  /** A bound just before all reports that are due at a time. */
  static Readings beforeDue(long due) {
    return bound(Long.MIN_VALUE, due);
  }

  private static Readings bound(long step, long due) {
    return new Readings(NO_SOURCE, step, 0, Long.MIN_VALUE, due, 0, new int[0], new double[0]);
  }

  static byte[] stepKey(int agent, Readings report) {
    Source source = report.source();
    return Keys.REPORT.of(agent, report.step(), report.arrival(), source.router(), source.offset());
  }

  static byte[] dueKey(int agent, Readings report) {
    Source source = report.source();
    return Keys.DUE.of(agent, report.due(), report.step(), source.router(), source.offset());
  }

  private static int compare(long a1, long b1, long a2, long b2, Readings a, Readings b) {
    if (a1 != b1 || a2 != b2) {
      return a1 != b1 ? Long.compare(a1, b1) : Long.compare(a2, b2);
    }
    int order = Integer.compare(a.source().router(), b.source().router());
    return order != 0 ? order : Long.compare(a.source().offset(), b.source().offset());
  }
}
