package io.lstrack.core.internal.time;

import io.lstrack.core.Rejection;
import io.lstrack.core.Rejection.Reason;
import io.lstrack.core.internal.SensorId;
import io.lstrack.core.internal.exchange.Message.Readings;
import io.lstrack.core.internal.exchange.Outbox;
import io.lstrack.core.internal.plan.Plan;
import io.lstrack.core.internal.time.UsedReadings.Used;
import java.time.Instant;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Words the rejects for readings that their step did not use. */
record Leftovers(Plan plan) {
  /**
   * Rejects a report's readings, except nulls and those that equal the reading that was used.
   *
   * @param whyLate the cause, if it is not that the deadline had passed
   */
  void reject(Readings report, @Nullable Used used, @Nullable String whyLate, Outbox out) {
    double[] before = used != null && report.arrival() < used.until() ? used.values() : null;
    for (int k = 0; k < report.sensors().length; k++) {
      double value = report.values()[k];
      double taken =
          before == null ? StepReadings.SILENT : before[SensorId.place(report.sensors()[k])];
      if (Double.isNaN(value) || value == taken) {
        continue;
      }
      boolean late = taken == StepReadings.SILENT;
      String detail =
          late
              ? Objects.requireNonNullElse(
                  whyLate,
                  "it arrived, or was replicated, at "
                      + Instant.ofEpochMilli(report.arrival())
                      + ", after the deadline")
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
}
