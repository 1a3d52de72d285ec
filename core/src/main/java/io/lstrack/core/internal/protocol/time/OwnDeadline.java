package io.lstrack.core.internal.protocol.time;

import io.lstrack.core.internal.protocol.Time;
import io.lstrack.core.internal.protocol.time.ReadingStore.Due;
import java.util.List;
import java.util.function.ToLongFunction;

/**
 * The earliest deadline that an agent's own waiting reports start.
 *
 * <p>A report with a wrong date far ahead must not start one, or the steps before it would be
 * skipped. So if a report's step lies further ahead than the time since the last step explains, by
 * more than {@link Due#lead}, it counts only once a second report is waiting too. If later reports
 * keep the steps going meanwhile, it never counts, and just waits for its step.
 *
 * @param firstDue when the earliest report is due, or {@link Time#NEVER} if there is none
 * @param firstStep the step of that report
 * @param secondDue the same for the report after it
 * @param time the deadline, or {@link Time#NEVER}
 */
record OwnDeadline(long firstDue, long firstStep, long secondDue, long time) {
  private static final OwnDeadline NONE =
      new OwnDeadline(Time.NEVER, Time.NEVER, Time.NEVER, Time.NEVER);

  /**
   * Works it out from the two earliest reports.
   *
   * @param believedFrom when the date of a report is explained by the time that has passed
   */
  static OwnDeadline of(List<Due> due, long graceMs, ToLongFunction<Due> believedFrom) {
    if (due.isEmpty()) {
      return NONE;
    }
    Due first = due.get(0);
    long secondDue = due.size() > 1 ? due.get(1).time() : Time.NEVER;
    long start = Math.min(Math.max(first.time(), believedFrom.applyAsLong(first)), secondDue);
    return new OwnDeadline(first.time(), first.step(), secondDue, start + graceMs);
  }
}
