package io.lstrack.core.internal.time;

import io.lstrack.core.Rejection;
import io.lstrack.core.Rejection.Reason;
import io.lstrack.core.internal.exchange.Message.Readings;
import io.lstrack.core.internal.exchange.Outbox;
import io.lstrack.core.internal.plan.Roster;
import io.lstrack.core.internal.time.UsedReadings.Used;
import java.time.Instant;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Words the rejects for readings that their step did not use. */
record Leftovers(Switches switches) {
  /**
   * Rejects a report's readings, except nulls and those that equal the reading that was used.
   *
   * @param whyLate the cause, if it is not that the deadline had passed
   */
  void reject(Readings report, @Nullable Used used, @Nullable String whyLate, Outbox out) {
    Roster roster = switches.rosterAt(report.step());
    boolean comparable =
        used != null && report.arrival() < used.until() && used.values().length == roster.rows();
    double[] before = used != null && comparable ? used.values() : null;
    for (int k = 0; k < report.sensors().length; k++) {
      double value = report.values()[k];
      int place = roster.placeOf(report.sensors()[k], value);
      double taken = before == null || place < 0 ? StepReadings.SILENT : before[place];
      if (Double.isNaN(value) || value == taken) {
        continue;
      }
      Instant time = Instant.ofEpochMilli(report.time());
      Rejection rejection =
          place < 0
              ? roster.objection(report.sensors()[k], value, time)
              : new Rejection(
                  taken == StepReadings.SILENT ? Reason.LATE : Reason.CONFLICT,
                  detail(report, taken, whyLate),
                  roster.nameOf(report.sensors()[k]),
                  time,
                  value);
      if (rejection != null) {
        out.reject(report.source(), rejection);
      }
    }
  }

  private static String detail(Readings report, double taken, @Nullable String whyLate) {
    if (taken != StepReadings.SILENT) {
      return "the sensor had already reported " + (Double.isNaN(taken) ? "null" : taken);
    }
    return Objects.requireNonNullElse(
        whyLate,
        "it arrived, or was replicated, at "
            + Instant.ofEpochMilli(report.arrival())
            + ", after the deadline");
  }
}
