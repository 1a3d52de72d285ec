package io.lstrack.core.internal.protocol.time;

import io.lstrack.core.Timeline;
import io.lstrack.core.internal.math.algebra.Vectors;
import io.lstrack.core.internal.protocol.Time;
import io.lstrack.core.internal.protocol.change.ActiveSensors;
import io.lstrack.core.internal.protocol.change.RevisionSchedule;
import io.lstrack.core.internal.protocol.exchange.StepTally.Timing;
import io.lstrack.core.internal.protocol.time.Offer.ClosedStep;
import io.lstrack.core.internal.support.ByteReader;
import io.lstrack.core.internal.support.ByteWriter;
import java.util.List;
import java.util.stream.LongStream;

/**
 * An agent's part in steps that it has behind it, but others have not. That happens after a change
 * of view: some agents had finished an attempt that the others then abandoned, or a site has come
 * back. The agent offers the filtered values of its last run again, as reports that are due at the
 * change. From any other past step it is absent.
 */
final class PastSteps {
  private final RevisionSchedule schedule;
  private long first = Time.BEFORE_ALL;
  private List<double[]> values = List.of();
  private long due = Time.NEVER;

  PastSteps(RevisionSchedule schedule) {
    this.schedule = schedule;
  }

  /** Replaces the run that is kept. */
  void keep(long firstStep, List<double[]> filtered) {
    first = firstStep;
    values = filtered;
  }

  /** Makes the kept steps due, late enough that no reading for them is made late by it. */
  void fallDue(long time, Timeline timeline) {
    due = values.isEmpty() ? Time.NEVER : Math.max(time, timeline.timeOf(end() - 1).toEpochMilli());
  }

  /** When the first kept step from this one on is due, or {@link Time#NEVER}. */
  long dueFrom(long step) {
    return step < end() ? due : Time.NEVER;
  }

  /** The first kept step after this one, or {@link Time#NEVER}. */
  long firstAfter(long step) {
    return step + 1 < end() ? Math.max(first, step + 1) : Time.NEVER;
  }

  StepReadings readings(long step, long arrival) {
    ActiveSensors sensors = schedule.sensorsAt(step);
    return isKept(step)
        ? StepReadings.settled(sensors, values.get((int) (step - first)), arrival)
        : StepReadings.settled(sensors, Vectors.filled(sensors.rows(), Double.NaN), Time.NEVER);
  }

  /**
   * Closes so many of the steps that follow one.
   *
   * @param nextDue the earliest due time among the agent's reports for steps that are not past
   */
  List<ClosedStep> close(long step, long count, long arrival, long nextDue) {
    return LongStream.rangeClosed(step + 1, step + count)
        .mapToObj(
            later ->
                new ClosedStep(
                    readings(later, arrival),
                    new Timing(
                        Math.min(nextDue, dueFrom(later)),
                        isKept(later) ? due : Time.NEVER,
                        false)))
        .toList();
  }

  private boolean isKept(long step) {
    return step >= first && step < end();
  }

  private long end() {
    return first + values.size();
  }

  void save(ByteWriter out) {
    out.putLong(first).putLong(due).putList(values, out::putDoubles);
  }

  void load(ByteReader in) {
    first = in.getLong();
    due = in.getLong();
    values = in.getList(in::getDoubles);
  }
}
