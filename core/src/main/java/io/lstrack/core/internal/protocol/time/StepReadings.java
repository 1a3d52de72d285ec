package io.lstrack.core.internal.protocol.time;

import io.lstrack.core.internal.math.algebra.Vectors;
import io.lstrack.core.internal.protocol.Time;
import io.lstrack.core.internal.protocol.change.ActiveSensors;
import io.lstrack.core.internal.protocol.exchange.Message.Readings;
import org.jspecify.annotations.Nullable;

/** What an agent's sensors have reported for one step. Each sensor's first report counts. */
public final class StepReadings {
  /** Stands for a sensor that has not reported. NaN is a report: "not coming". */
  static final double SILENT = Double.NEGATIVE_INFINITY;

  private final ActiveSensors active;
  private final double[] values;
  private final @Nullable Readings[] firsts;
  private int silent;
  private long earliest = Time.NEVER;
  private long earliestDue = Time.NEVER;

  StepReadings(ActiveSensors active) {
    this.active = active;
    values = Vectors.filled(active.rows(), SILENT);
    firsts = new Readings[active.rows()];
    silent = active.reporting();
  }

  /**
   * Values that are settled already, and so are never late.
   *
   * @param arrival {@link Time#NEVER} if they do not count as a report
   */
  static StepReadings settled(ActiveSensors active, double[] values, long arrival) {
    StepReadings readings = new StepReadings(active);
    readings.silent = 0;
    System.arraycopy(values, 0, readings.values, 0, values.length);
    readings.earliest = arrival;
    return readings;
  }

  void add(Readings report) {
    earliest = Math.min(earliest, report.arrival());
    earliestDue = Math.min(earliestDue, report.due());
    for (int k = 0; k < report.sensors().length; k++) {
      int place = active.placeOf(report.sensors()[k], report.values()[k]);
      if (place < 0) {
        continue;
      }
      Readings first = firsts[place];
      if (first == null || ReportOrder.BY_STEP.compare(report, first) < 0) {
        silent -= first == null ? 1 : 0;
        firsts[place] = report;
        values[place] = report.values()[k];
      }
    }
  }

  /** By the sensor's place. */
  public double[] values() {
    return values.clone();
  }

  /** Whether there is a reading among them, and not only nulls. */
  public boolean isFresh() {
    for (double value : values) {
      if (Double.isFinite(value)) {
        return true;
      }
    }
    return false;
  }

  public boolean isEmpty() {
    return earliest == Time.NEVER;
  }

  boolean isComplete() {
    return silent == 0;
  }

  /** The first arrival. */
  public long earliest() {
    return earliest;
  }

  long earliestDue() {
    return earliestDue;
  }

  /** The last arrival that counts. */
  public long latest() {
    long latest = Time.BEFORE_ALL;
    for (Readings first : firsts) {
      latest = first == null ? latest : Math.max(latest, first.arrival());
    }
    return latest;
  }
}
