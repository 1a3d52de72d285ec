package io.lstrack.core.internal.protocol.time;

import io.lstrack.core.Rejection;
import io.lstrack.core.internal.protocol.change.ActiveSensors;
import io.lstrack.core.internal.protocol.change.RevisionSchedule;
import io.lstrack.core.internal.protocol.exchange.Outbox;
import java.time.Instant;
import java.util.Locale;
import java.util.Map;

/** Rejects the readings that a step has left out as bad data. */
record BadReadings(ReadingStore store, RevisionSchedule schedule) {
  /**
   * Finds the report that each came in. A value that was only held has none.
   *
   * @param used the step's readings, by place
   * @param removed normalised residuals, by place. It is emptied of those that are found.
   */
  void reject(long step, double[] used, Map<Integer, Double> removed, Outbox out) {
    if (removed.isEmpty()) {
      return;
    }
    ActiveSensors active = schedule.sensorsAt(step);
    store.scan(
        step,
        step,
        report -> {
          for (int k = 0; k < report.sensors().length; k++) {
            double value = report.values()[k];
            int place = active.placeOf(report.sensors()[k], value);
            if (removed.containsKey(place) && value == used[place]) {
              String detail =
                  String.format(
                      Locale.ROOT,
                      "its sensor does not fit the others: the normalised residual, after any"
                          + " filter, is %.3g",
                      removed.remove(place));
              String sensor = active.nameOf(report.sensors()[k]);
              Instant time = Instant.ofEpochMilli(report.time());
              out.reject(
                  report.source(),
                  new Rejection(Rejection.Reason.BAD_DATA, detail, sensor, time, value));
            }
          }
          return !removed.isEmpty();
        });
  }
}
