package io.lstrack.core.internal.protocol.time;

import io.lstrack.core.Rejection;
import io.lstrack.core.Rejection.Reason;
import io.lstrack.core.internal.protocol.change.ActiveSensors;
import io.lstrack.core.internal.protocol.change.RevisionSchedule;
import io.lstrack.core.internal.protocol.exchange.Message.Readings;
import io.lstrack.core.internal.protocol.exchange.Outbox;
import io.lstrack.core.internal.protocol.time.UsedReadings.Used;
import java.time.Instant;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Rejects the readings that their step did not use. */
record UnusedReadings(ReadingStore store, RevisionSchedule schedule) {
  /**
   * Rejects what is left of the waiting reports up to the last of some steps.
   *
   * @param first the earliest step that may have a report; it is earlier than the first that ran if
   *     some were skipped
   * @param ran consecutive steps
   */
  void rejectBeside(long first, List<Used> ran, Outbox out) {
    store.scan(
        first,
        ran.get(ran.size() - 1).step(),
        report -> {
          long place = report.step() - ran.get(0).step();
          reject(report, place < 0 ? null : ran.get((int) place), null, out);
          return true;
        });
  }

  /** Rejects all waiting reports of some steps, with this cause for those that met the deadline. */
  void rejectAll(long first, long last, long deadline, String cause, Outbox out) {
    store.scan(
        first,
        last,
        report -> {
          reject(report, null, report.arrival() < deadline ? cause : null, out);
          return true;
        });
  }

  /**
   * Rejects a report's readings, except nulls and those that equal the reading that was used.
   *
   * @param whyLate the cause, if it is not that the deadline had passed
   */
  void reject(Readings report, @Nullable Used used, @Nullable String whyLate, Outbox out) {
    ActiveSensors active = schedule.sensorsAt(report.step());
    boolean comparable =
        used != null && report.arrival() < used.until() && used.values().length == active.rows();
    double[] before = used != null && comparable ? used.values() : null;
    for (int k = 0; k < report.sensors().length; k++) {
      double value = report.values()[k];
      int place = active.placeOf(report.sensors()[k], value);
      double taken = before == null || place < 0 ? StepReadings.SILENT : before[place];
      if (Double.isNaN(value) || value == taken) {
        continue;
      }
      Instant time = Instant.ofEpochMilli(report.time());
      Rejection rejection =
          place < 0
              ? active.objection(report.sensors()[k], value, time)
              : new Rejection(
                  taken == StepReadings.SILENT ? Reason.LATE : Reason.CONFLICT,
                  detail(report, taken, whyLate),
                  active.nameOf(report.sensors()[k]),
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
