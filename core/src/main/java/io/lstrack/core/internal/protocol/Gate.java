package io.lstrack.core.internal.protocol;

import io.lstrack.core.Rejection;
import io.lstrack.core.Rejection.Reason;
import io.lstrack.core.internal.ByteReader;
import io.lstrack.core.internal.ByteWriter;
import io.lstrack.core.internal.protocol.Inbox.Due;
import io.lstrack.core.internal.protocol.Inbox.Used;
import io.lstrack.core.internal.protocol.Message.Readings;
import java.time.Instant;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Decides which step an agent runs next, and on which readings.
 *
 * <p>The rule speaks only of the observations and their arrival, so no delay or fault can change
 * the outcome. <em>The deadline is {@code grace} after the first report, of any agent, for a step
 * that has not run. The next step is the earliest with a report before the deadline, and it runs on
 * exactly those reports.</em>
 *
 * <p>An agent cannot see the others' reports, and should not wait for the deadline once its own
 * sensors have all reported. So it closes on what it knows, and the tally shows afterwards whether
 * everybody obeyed the rule. If not, all try again, wiser.
 */
final class Gate {
  /** For so long after its grace, a repeat of a reading is still told from a late one. */
  private static final long REPEATS_MS = 60_000;

  /**
   * An agent's own part in an attempt.
   *
   * @param step the earliest step that it holds, which may not be the attempted one
   */
  record Closing(long step, long deadline, Reports reports) {}

  private final Plan plan;
  private final int agent;
  private final Inbox inbox;

  // The same at all agents between attempts.
  private long lastStep = Time.ALWAYS;
  private long lastArrival = Time.ALWAYS;
  private long target = Time.ALWAYS;
  private long agreedDeadline = Time.NEVER;

  // What the inbox would answer, kept to spare the store.
  private @Nullable List<Due> firstDue;
  private @Nullable Reports gathered;
  private long noneArrivedBefore = Time.ALWAYS;

  Gate(Plan plan, int agent, Inbox inbox) {
    this.plan = plan;
    this.agent = agent;
    this.inbox = inbox;
  }

  /** The last step that ran. */
  long lastStep() {
    return lastStep;
  }

  /** The step being attempted. */
  long target() {
    return target;
  }

  /** Whether a report is waiting for its step. */
  boolean isWaiting() {
    return ownDeadline() != Time.NEVER;
  }

  void admit(Readings report, Outbox out) {
    if (report.step() <= lastStep) {
      rejectUnused(report, inbox.used(report.step()), out);
      return;
    }
    inbox.add(report);
    noneArrivedBefore = Math.min(noneArrivedBefore, report.arrival());
    if (firstDue != null && (firstDue.size() < 2 || report.due() <= firstDue.get(1).time())) {
      firstDue = null;
    }
    if (gathered != null && report.step() == target) {
      gathered.add(report);
    }
  }

  /**
   * Closes the attempted step, or returns null to wait.
   *
   * @param clock everything that arrived before it has been admitted
   * @param heard the earliest deadline that a neighbour has sent for this attempt
   */
  @Nullable Closing tryClose(long clock, long heard) {
    long deadline = Math.min(Math.min(agreedDeadline, heard), ownDeadline());
    if (clock >= deadline) {
      Reports reports = gather(deadline);
      return new Closing(reports.isEmpty() ? firstStep(deadline) : target, deadline, reports);
    }
    if (gathered == null) {
      gathered = gather(Time.NEVER);
    }
    // A report that is still with a router arrived after the clock. The deadline that it could
    // start is therefore later than clock + grace.
    long surelyInTime = Math.min(deadline, clock + plan.graceMs());
    boolean mustWait = agreedDeadline != Time.NEVER;
    return !mustWait && gathered.isComplete() && gathered.latest() < surelyInTime
        ? new Closing(target, deadline, gathered)
        : null;
  }

  /** Whether the attempt obeyed the rule. If not, the next one will know more. */
  boolean approves(Tally tally) {
    boolean inTime = tally.latest() < Math.min(tally.deadline(), tally.clock() + plan.graceMs());
    if (tally.step() == target && inTime) {
      return true;
    }
    agreedDeadline = tally.deadline();
    aimAt(tally.step());
    return false;
  }

  /** Moves past the approved step, and rejects all that it and the skipped steps left unused. */
  void finish(Tally tally, double[] readings, Outbox out) {
    Used used = new Used(tally.earliest() + plan.graceMs() + REPEATS_MS, readings);
    inbox.scan(
        lastStep + 1,
        target,
        report -> {
          rejectUnused(report, report.step() == target ? used : null, out);
          return true;
        });
    inbox.recordUsed(target, used);
    lastStep = target;
    lastArrival = Math.max(lastArrival, tally.earliest());
    agreedDeadline = Time.NEVER;
    firstDue = null;
    aimAt(target + 1);
  }

  private void aimAt(long step) {
    target = step;
    gathered = null;
  }

  /**
   * A stray date must not start a deadline for the steps before it. So a report that is out of pace
   * counts only once a second one is waiting too, or once time has caught up with it, and not at
   * all when the steps have gone on without it.
   */
  private long ownDeadline() {
    if (firstDue == null) {
      firstDue = inbox.firstTwoDue(lastArrival - plan.graceMs(), lastStep);
    }
    if (firstDue.isEmpty()) {
      return Time.NEVER;
    }
    Due first = firstDue.get(0);
    long start = first.time();
    if (lastStep != Time.ALWAYS) {
      long ahead = (long) ((first.step() - lastStep) * plan.tracker().timeline().periodMs());
      long confirmed = firstDue.size() > 1 ? firstDue.get(1).time() : Time.NEVER;
      start = Math.min(Math.max(start, lastArrival + ahead - first.lead()), confirmed);
    }
    return start + plan.graceMs();
  }

  private Reports gather(long deadline) {
    Reports reports = new Reports(plan.sensorsOf(agent).size());
    inbox.scan(
        target,
        target,
        report -> {
          if (report.arrival() < deadline) {
            reports.add(report);
          }
          return report.arrival() < deadline;
        });
    return reports;
  }

  private long firstStep(long deadline) {
    long[] first = {Time.NEVER};
    if (deadline > noneArrivedBefore) {
      noneArrivedBefore = Time.NEVER;
      inbox.scan(
          target + 1,
          Time.NEVER,
          report -> {
            noneArrivedBefore = Math.min(noneArrivedBefore, report.arrival());
            first[0] = report.arrival() < deadline ? report.step() : Time.NEVER;
            return first[0] == Time.NEVER;
          });
      // A scan that stopped early has not seen the rest.
      noneArrivedBefore = first[0] == Time.NEVER ? noneArrivedBefore : Time.ALWAYS;
    }
    return first[0];
  }

  /** A null holds nothing to lose, and a value equal to the one used has been used. */
  private void rejectUnused(Readings report, @Nullable Used used, Outbox out) {
    double[] before = used != null && report.arrival() < used.until() ? used.values() : null;
    for (int k = 0; k < report.sensors().length; k++) {
      double value = report.values()[k];
      double taken = before == null ? Reports.SILENT : before[SensorId.place(report.sensors()[k])];
      if (Double.isNaN(value) || value == taken) {
        continue;
      }
      boolean late = taken == Reports.SILENT;
      String detail =
          late
              ? "it arrived at " + Instant.ofEpochMilli(report.arrival()) + ", after the deadline"
              : "the sensor had already reported " + (Double.isNaN(taken) ? "null" : taken);
      out.reject(
          report.source(),
          new Rejection(
              late ? Reason.LATE : Reason.CONFLICT,
              detail,
              plan.sensorName(report.sensors()[k]),
              Instant.ofEpochMilli(report.time()),
              value));
    }
  }

  void save(ByteWriter out) {
    out.putLong(lastStep).putLong(lastArrival).putLong(target).putLong(agreedDeadline);
  }

  void load(ByteReader in) {
    lastStep = in.getLong();
    lastArrival = in.getLong();
    target = in.getLong();
    agreedDeadline = in.getLong();
  }
}
