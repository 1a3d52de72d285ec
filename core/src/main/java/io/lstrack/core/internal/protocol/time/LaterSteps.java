package io.lstrack.core.internal.protocol.time;

import static java.util.Objects.requireNonNull;

import io.lstrack.core.internal.protocol.Time;
import io.lstrack.core.internal.protocol.change.ActiveSensors;
import io.lstrack.core.internal.protocol.change.RevisionSchedule;
import io.lstrack.core.internal.protocol.exchange.StepTally;
import io.lstrack.core.internal.protocol.exchange.StepTally.Timing;
import io.lstrack.core.internal.protocol.exchange.Tally;
import io.lstrack.core.internal.protocol.time.Offer.ClosedStep;
import io.lstrack.core.internal.protocol.time.ReadingStore.Due;
import java.util.ArrayList;
import java.util.List;

/**
 * Lets an attempt cover the steps that directly follow its first.
 *
 * <p>Their deadlines are not known when the attempt begins, since each depends on the arrivals of
 * the step before, at all agents. But the tally gives two bounds, and a step stands if the rule
 * gives the same readings for any deadline between them:
 *
 * <ul>
 *   <li>No deadline is earlier than a grace after the first report that is due, for this step or a
 *       later one. All readings used must have arrived before that.
 *   <li>None is later than a grace after this step's own first report is due, or after the steps
 *       before it began to arrive. If a sensor is silent, every clock must have passed that.
 * </ul>
 *
 * <p>A step that does not stand becomes the first of the next attempt, where the rule applies in
 * full.
 */
final class LaterSteps {
  private final ReadingStore store;
  private final RevisionSchedule schedule;
  private final long graceMs;

  LaterSteps(ReadingStore store, RevisionSchedule schedule, long graceMs) {
    this.store = store;
    this.schedule = schedule;
    this.graceMs = graceMs;
  }

  /**
   * Closes the steps after one, for as long as they are ready as far as this agent can tell.
   *
   * @param silent whether the agent has no report for that step; then it may have none for these
   * @param notBefore reports that were due earlier start no deadline
   */
  List<ClosedStep> close(long step, int most, boolean silent, long clock, long notBefore) {
    ActiveSensors active = schedule.sensorsAt(step);
    List<StepReadings> steps = new ArrayList<>();
    List<Long> dues = new ArrayList<>();
    store.scan(
        step + 1,
        step + most,
        report -> {
          int index = (int) (report.step() - step - 1);
          while (steps.size() <= index) {
            steps.add(new StepReadings(active));
            dues.add(Time.NEVER);
          }
          steps.get(index).add(report);
          dues.set(
              index,
              Math.min(dues.get(index), report.due() < notBefore ? Time.NEVER : report.due()));
          return true;
        });
    while (silent && steps.size() < most) {
      steps.add(new StepReadings(active));
      dues.add(Time.NEVER);
    }
    int ready = 0;
    while (ready < steps.size() && isReady(steps.get(ready), silent, clock)) {
      ready++;
    }
    if (ready == 0) {
      return List.of();
    }
    List<Due> beyond = store.firstTwoDue(notBefore, step + ready);
    long firstDue = beyond.isEmpty() ? Time.NEVER : beyond.get(0).time();
    ClosedStep[] closed = new ClosedStep[ready];
    for (int i = ready - 1; i >= 0; i--) {
      StepReadings reports = steps.get(i);
      firstDue = Math.min(firstDue, dues.get(i));
      closed[i] =
          new ClosedStep(
              reports, new Timing(firstDue, reports.earliestDue(), !reports.isComplete()));
    }
    return List.of(closed);
  }

  private boolean isReady(StepReadings reports, boolean silent, long clock) {
    return reports.isEmpty()
        ? silent
        : reports.isComplete() || clock >= reports.earliestDue() + graceMs;
  }

  /**
   * How many of an attempt's steps stand, given that the first does.
   *
   * @param lastArrival the latest first arrival of any step before the attempt
   */
  int stepsThatStand(Tally tally, long lastArrival) {
    long arrival = lastArrival;
    int count = 0;
    do {
      arrival = Math.max(arrival, tally.steps().get(count++).earliest());
    } while (count < tally.steps().size()
        && stands(tally.steps().get(count), tally.clock(), arrival));
    return count;
  }

  private boolean stands(StepTally step, long clock, long lastArrival) {
    Timing timing = requireNonNull(step.timing());
    // A report that is still with a router will be due after the clock.
    boolean inTime = step.latest() < Math.min(timing.firstDue(), clock) + graceMs;
    boolean startsDeadline = timing.ownDue() >= lastArrival - graceMs;
    boolean overdue = clock >= Math.max(timing.ownDue(), lastArrival) + graceMs;
    return step.fresh() && inTime && startsDeadline && (overdue || !timing.silent());
  }
}
