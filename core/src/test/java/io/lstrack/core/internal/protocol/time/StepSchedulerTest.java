package io.lstrack.core.internal.protocol.time;

import static org.assertj.core.api.Assertions.assertThat;

import io.lstrack.core.AgentEstimate;
import io.lstrack.core.Rejection;
import io.lstrack.core.internal.math.SensorId;
import io.lstrack.core.internal.protocol.Format;
import io.lstrack.core.internal.protocol.Time;
import io.lstrack.core.internal.protocol.change.Ballot;
import io.lstrack.core.internal.protocol.change.RevisionSchedule;
import io.lstrack.core.internal.protocol.change.Revisions;
import io.lstrack.core.internal.protocol.exchange.Message;
import io.lstrack.core.internal.protocol.exchange.Message.Readings;
import io.lstrack.core.internal.protocol.exchange.Outbox;
import io.lstrack.core.internal.protocol.exchange.Poll;
import io.lstrack.core.internal.protocol.exchange.Source;
import io.lstrack.core.internal.protocol.exchange.Tally;
import io.lstrack.core.internal.protocol.plan.Address;
import io.lstrack.core.internal.protocol.plan.Plan;
import io.lstrack.core.internal.protocol.storage.MemoryStore;
import io.lstrack.core.testing.Trackers;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;

/**
 * One agent with two sensors, a step each second, and a grace of two. Its tally is the only one.
 */
class StepSchedulerTest {
  private final Plan plan =
      Plan.of(Trackers.of(Trackers.model(1, 1, new double[][] {{1}, {1}})).build());
  private final StepScheduler scheduler =
      new StepScheduler(
          plan,
          0,
          new ReadingStore(new MemoryStore(), 0),
          new RevisionSchedule(new Revisions(plan), 0));
  private final List<String> rejected = new ArrayList<>();
  private final Outbox out =
      new Outbox() {
        @Override
        public void send(Address to, Message message) {}

        @Override
        public void publish(AgentEstimate estimate) {}

        @Override
        public void reject(Source source, Rejection it) {
          rejected.add(it.reason().label() + " " + it.sensor() + " " + it.value());
        }
      };
  private long offset;

  @Test
  void theFirstStepWaitsForItsDeadlineAndTakesASecondAttempt() {
    report(7, 7_000, 0, 1);
    report(7, 7_100, 1, 2);

    assertThat(offer(8_999)).isNull();
    Tally first = tally(offer(9_000), 9_000);
    assertThat(first.step()).isEqualTo(7);
    assertThat(scheduler.obeysRule(first)).isFalse();

    scheduler.retry(first);
    assertThat(scheduler.obeysRule(tally(offer(9_000), 9_000))).isTrue();
  }

  @Test
  void aCompleteStepThatFollowsDirectlyNeedsNoWait() {
    runFirstStep();
    report(1, 2_100, 0, 1);
    assertThat(offer(2_100)).isNull();

    report(1, 2_200, 1, 2);

    assertThat(offer(2_200).steps().get(0).reports().values()).containsExactly(1, 2);
  }

  @Test
  void aReadingThatArrivesAtTheDeadlineIsLateHoweverLongTheAgentWasDown() {
    runFirstStep();
    report(1, 2_100, 0, 1);
    report(1, 4_100, 1, 2);

    Tally tally = run(60_000);

    assertThat(tally.deadline()).isEqualTo(4_100);
    assertThat(tally.first().missing()).containsExactly(SensorId.of(0, 1));
    assertThat(rejected).containsExactly("late s1 2.0");
  }

  @Test
  void aNeighboursDeadlineClosesAStepWithoutAnyReading() {
    runFirstStep();

    assertThat(scheduler.offer(4_999, 5_000, StepRules.CURRENT, 1)).isNull();
    assertThat(scheduler.offer(5_000, 5_000, StepRules.CURRENT, 1).step()).isEqualTo(Time.NEVER);
  }

  @Test
  void aRepeatIsDroppedAndAnotherValueIsAConflict() {
    runFirstStep();

    report(0, 2_500, 0, 1);
    report(0, 2_600, 1, 9);

    assertThat(rejected).containsExactly("conflict s1 9.0");
  }

  @Test
  void aRunEndsBeforeAStepWhoseReadingMayHaveBeenLate() {
    runFirstStep();
    for (int step = 1; step <= 4; step++) {
      report(step, 3_000, 0, 1);
      report(step, step == 3 ? 5_000 : 3_000, 1, 1);
    }

    Tally tally = tally(scheduler.offer(9_000, Time.NEVER, StepRules.CURRENT, 8), 9_000);

    assertThat(tally.steps()).hasSize(4);
    assertThat(scheduler.stepsThatStand(tally)).isEqualTo(2);
  }

  @Test
  void aStrayDateStartsNoDeadlineUntilASecondReportConfirmsIt() {
    runFirstStep();
    report(1_000, 3_000, 0, 1);

    assertThat(offer(60_000)).isNull();
    assertThat(scheduler.doubtedStep(60_000)).hasValue(1_000);

    report(1_000, 61_000, 1, 1);
    assertThat(scheduler.deadline(Time.NEVER)).isEqualTo(63_000);
  }

  @Test
  void aFirstStepFarBehindTheOtherSensorIsDoubtedAndRejected() {
    report(0, 5_000_000, 0, 1);
    report(5_000, 5_000_000, 1, 2);
    scheduler.retry(tally(offer(5_002_000), 5_002_000));
    Tally tally = tally(offer(5_002_000), 5_002_000);

    assertThat(scheduler.doubts(tally)).isTrue();
    assertThat(rejected).as("asking changes nothing").isEmpty();

    scheduler.rejectDoubted(tally, out);
    assertThat(rejected).containsExactly("late s0 1.0");
    assertThat(run(5_002_000).step()).isEqualTo(5_000);
  }

  @Test
  void afterARollCallItIsAbsentFromStepsThatItHasRunAndNotKept() {
    runFirstStep();

    scheduler.resume(new Poll(0, Time.NEVER, 0, Ballot.NONE));
    Offer offer = scheduler.offer(9_000, 9_000, StepRules.CURRENT, 1);

    assertThat(offer.past()).isTrue();
    assertThat(tally(offer, 9_000).first().missing()).containsExactly(SensorId.absent(0));
  }

  private void runFirstStep() {
    report(0, 0, 0, 1);
    report(0, 0, 1, 1);
    run(2_000);
  }

  /** Makes attempts until one succeeds, and finishes its step. */
  private Tally run(long clock) {
    Offer offer = offer(clock);
    Tally tally = tally(offer, clock);
    if (!scheduler.obeysRule(tally)) {
      scheduler.retry(tally);
      return run(clock);
    }
    scheduler.finish(tally, List.of(offer.steps().get(0).reports().values()), out);
    return tally;
  }

  private Offer offer(long clock) {
    return scheduler.offer(clock, Time.NEVER, StepRules.CURRENT, 1);
  }

  private static Tally tally(Offer offer, long clock) {
    List<double[]> values =
        offer.steps().stream()
            .map(it -> Arrays.stream(it.reports().values()))
            .map(all -> all.map(it -> Double.isFinite(it) ? it : Double.NaN).toArray())
            .toList();
    return new Tally(
        offer.step(),
        offer.deadline(),
        clock,
        0,
        offer.firstReports(),
        Format.CURRENT,
        offer.tallies(0, values),
        Ballot.NONE);
  }

  private void report(long step, long arrival, int sensor, double value) {
    scheduler.admit(
        new Readings(
            new Source(0, offset++),
            step,
            1_000 * step,
            arrival,
            arrival,
            16_000,
            new int[] {SensorId.of(0, sensor)},
            new double[] {value}),
        out);
  }
}
