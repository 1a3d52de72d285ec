package io.lstrack.core.internal.protocol.time;

import io.lstrack.core.internal.math.SensorId;
import io.lstrack.core.internal.protocol.exchange.FirstReports;
import io.lstrack.core.internal.protocol.exchange.StepTally;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The steps and readings with which an agent enters an attempt.
 *
 * @param step the earliest step that it has a report for, which may not be the attempted one
 * @param steps the attempted step, and those after it that are ready too
 * @param firstReports only for a tracker's first step
 * @param past whether the agent has run these steps before, so that its values are filtered already
 */
public record Offer(
    long step,
    long deadline,
    List<ClosedStep> steps,
    @Nullable FirstReports firstReports,
    boolean past) {
  /** An agent's readings for one step, with their timing if it is not the attempt's first. */
  public record ClosedStep(StepReadings reports, StepTally.@Nullable Timing timing) {}

  /** What the agent's own tally says of each step, given the values that its rows have in it. */
  public List<StepTally> tallies(int agent, List<double[]> values) {
    List<StepTally> tallies = new ArrayList<>();
    for (ClosedStep closed : steps) {
      StepReadings reports = closed.reports;
      int[] missing =
          past && reports.isEmpty()
              ? new int[] {SensorId.absent(agent)}
              : SensorId.gaps(agent, values.get(tallies.size()));
      tallies.add(
          new StepTally(
              reports.earliest(), reports.latest(), reports.isFresh(), missing, closed.timing));
    }
    return tallies;
  }
}
