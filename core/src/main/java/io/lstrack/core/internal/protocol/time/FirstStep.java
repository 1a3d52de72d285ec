package io.lstrack.core.internal.protocol.time;

import io.lstrack.core.internal.math.SensorId;
import io.lstrack.core.internal.protocol.Time;
import io.lstrack.core.internal.protocol.exchange.FirstReports;
import io.lstrack.core.internal.protocol.exchange.Tally;
import io.lstrack.core.internal.protocol.plan.Plan;
import io.lstrack.core.internal.protocol.time.ReadingStore.Due;
import io.lstrack.core.internal.support.ByteReader;
import io.lstrack.core.internal.support.ByteWriter;
import java.time.Duration;
import java.time.Instant;
import java.util.Arrays;
import java.util.SortedSet;
import java.util.TreeSet;

/**
 * Decides whether to believe the time of a tracker's first step, which has no earlier one to be
 * compared with. A device whose clock has not been set reports a time such as 1970.
 *
 * <p>The time is doubted if, by the step's deadline, other sensors have reported only beyond a long
 * gap. They must be at least as many, or else be live, so that one stray date in the future cannot
 * discredit recorded data.
 *
 * <p>If such a device is alone at first, it is believed. The same test then lets the other sensors
 * take over when they come, although their steps lie far ahead of its.
 */
final class FirstStep {
  private static final long MIN_GAP_MS = Duration.ofMinutes(10).toMillis();
  private static final long MIN_GAP_STEPS = 16;

  private final Plan plan;
  private final long gapSteps;
  private final long reporting;

  /** The sensors, of any agent, that have been missing in every step so far. */
  private int[] unheard = {};

  FirstStep(Plan plan) {
    this.plan = plan;
    reporting = plan.tracker().model().sensors().stream().filter(s -> !s.isConstant()).count();
    gapSteps = Math.max(MIN_GAP_STEPS, (long) (MIN_GAP_MS / plan.tracker().timeline().periodMs()));
  }

  /** Sums up an agent's reports that arrived before the deadline, from the attempted step on. */
  FirstReports summarise(ReadingStore store, long step, long deadline) {
    SortedSet<Integer> early = new TreeSet<>();
    SortedSet<Integer> later = new TreeSet<>();
    long[] earlyEnd = {step};
    long[] laterStart = {Time.NEVER};
    store.scan(
        step,
        Time.NEVER,
        report -> {
          if (report.arrival() >= deadline) {
            return true;
          }
          earlyEnd[0] = report.step() - earlyEnd[0] <= gapSteps ? report.step() : earlyEnd[0];
          for (int sensor : report.sensors()) {
            if (report.step() - step <= gapSteps) {
              early.add(sensor);
            } else if (!early.contains(sensor)) {
              later.add(sensor);
              laterStart[0] = Math.min(laterStart[0], report.step());
            }
          }
          return true;
        });
    return new FirstReports(ids(early), earlyEnd[0], ids(later), laterStart[0]);
  }

  /** Judges the summary of all agents' reports. */
  boolean isDoubted(FirstReports all, long deadline) {
    if (all.later().length == 0 || all.laterStart() - all.earlyEnd() <= gapSteps) {
      return false;
    }
    return all.later().length >= all.early().length
        || isLive(all.laterStart(), deadline - plan.graceMs());
  }

  /** Notes the sensors that an attempt's steps have heard from. */
  void noteSteps(Tally tally) {
    if (tally.firstReports() != null) {
      unheard = tally.first().missing();
    }
    for (int i = 0; i < tally.steps().size() && unheard.length > 0; i++) {
      int[] missing = tally.steps().get(i).missing();
      unheard =
          Arrays.stream(unheard).filter(id -> Arrays.binarySearch(missing, id) >= 0).toArray();
    }
  }

  /**
   * Whether an agent's report, far ahead of the last step, is more credible than the steps so far.
   */
  boolean outweighsTheStepsSoFar(int agent, Due report, long lastStep) {
    return report.step() - lastStep > gapSteps
        && Arrays.stream(unheard).anyMatch(id -> SensorId.agent(id) == agent)
        && (2L * unheard.length >= reporting || isLive(report.step(), report.time()));
  }

  void save(ByteWriter out) {
    out.putInts(unheard);
  }

  void load(ByteReader in) {
    unheard = in.getInts();
  }

  private boolean isLive(long step, long arrival) {
    return plan.tracker().timeline().stepAt(Instant.ofEpochMilli(arrival)) - step <= gapSteps;
  }

  private static int[] ids(SortedSet<Integer> sensors) {
    return sensors.stream().mapToInt(Integer::intValue).toArray();
  }
}
