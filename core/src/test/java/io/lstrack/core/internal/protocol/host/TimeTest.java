package io.lstrack.core.internal.protocol.host;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;

import io.lstrack.core.AgentEstimate;
import io.lstrack.core.Filter;
import io.lstrack.core.Rejection.Reason;
import io.lstrack.core.Shape;
import io.lstrack.core.Tracker;
import io.lstrack.core.internal.protocol.agent.AgentStatus;
import io.lstrack.core.internal.protocol.plan.Address;
import io.lstrack.core.internal.protocol.plan.Plan;
import io.lstrack.core.testing.Trackers;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Three agents on a path each have one sensor of the one unknown, so the estimate is the mean.
 * Steps are a second apart, grace is two seconds, and times are given in seconds from a common
 * start.
 */
class TimeTest {
  private static final long LIVE = Instant.parse("2026-01-01T00:00:00Z").getEpochSecond();
  private static final long RECORDED = Instant.parse("2014-01-01T00:00:00Z").getEpochSecond();
  private static final long WEEK = 7 * 86_400;
  private static final long YEAR = 365 * 86_400;

  private final Tracker.Builder tracker =
      Trackers.of(Trackers.model(3, 1, new double[][] {{1}, {1}, {1}})).graph(Shape.PATH);
  private final List<Arrival> arrivals = new ArrayList<>();
  private long origin = LIVE;
  private FakeCluster cluster;

  @Test
  void aReadingBelongsToTheNearestStepInAnyOrderOnAnyPartition() {
    arrive(1.0, 1.4, 4.0, null, null);
    arrive(1.1, 0.6, null, 5.0, 6.0);
    arrive(1.2, 0.49, 1.0, 2.0, 3.0);

    assertThat(meansAt(10)).isEqualTo(Map.of(0L, 2.0, 1L, 5.0));
    assertThat(reasons()).isEmpty();
  }

  @Test
  void aStepWaitsForItsGraceAndThenNamesTheMissingSensors() {
    arrive(0, 0, 1.0, 1.0, 1.0);
    arrive(1, 1, 2.0, null, null);
    arrive(2.9, 1, null, 4.0, null);
    arrive(3, 1, null, null, 9.0);

    assertThat(meansAt(2.99)).containsOnlyKeys(0L);
    assertThat(meansAt(3)).containsEntry(1L, 3.0);
    assertThat(cluster.kafka.distinctEstimates().get(1).missing()).containsExactly("s2");
    assertThat(meansAt(9)).hasSize(2);
    assertThat(reasons()).containsExactly(Reason.LATE);
  }

  @Test
  void aCompleteStepDoesNotWait() {
    arrive(0, 0, 1.0, 1.0, 1.0);
    arrive(1, 1, 1.0, 1.0, 1.0);
    arrive(2.5, 2, 1.0, 2.0, 3.0);

    assertThat(meansAt(2.501)).containsEntry(2L, 2.0);
  }

  @Test
  void theDeadlinesOfAnAgentWithOnlyDeadSensorsDoNotAddUp() {
    origin = RECORDED;
    IntStream.range(0, 200).forEach(step -> arrive(step / 1000.0, step, 1.0, null, null));

    assertThat(meansAt(2.2)).hasSize(200);
  }

  @Test
  void aSensorWhoseClockRunsAheadDoesNotHurryTheOthers() {
    for (int step = 0; step < 20; step++) {
      arrive(step - 8, step, 1.0, null, null);
      arrive(step + 0.2, step, null, 2.0, 3.0);
    }

    assertThat(meansAt(30).values()).hasSize(20).containsOnly(2.0);
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void aWeekWithoutDataYieldsNoEstimates(boolean live) {
    origin = live ? LIVE : RECORDED;
    double later = live ? WEEK : 0.5;
    arrive(0, 0, 1.0, 1.0, 1.0);
    arrive(later, WEEK, 1.0, 2.0, 3.0);

    assertThat(meansAt(later + 2)).isEqualTo(Map.of(0L, 1.0, WEEK, 2.0));
    assertThat(cluster.kafka.portions()).isLessThan(50);
  }

  @Test
  void aLoneLiveReadingAfterAGapNeedsNoConfirmation() {
    arrive(0, 0, 1.0, 1.0, 1.0);
    arrive(WEEK, WEEK, 7.0, null, null);

    assertThat(meansAt(WEEK + 2)).containsEntry(WEEK, 7.0);
  }

  @Test
  void aLoneRecordedReadingAfterAGapWaitsForASecondOne() {
    origin = RECORDED;
    arrive(0, 0, 1.0, 1.0, 1.0);
    arrive(5, WEEK, 7.0, null, null);
    arrive(20, WEEK + 1, 8.0, null, null);

    assertThat(meansAt(19)).containsOnlyKeys(0L);
    assertThat(((FakeTask.Hosting) cluster.tasks.get(2)).host.status().get(0).doubtedStep())
        .hasValue(RECORDED + WEEK);
    assertThat(meansAt(22)).isEqualTo(Map.of(0L, 1.0, WEEK, 7.0, WEEK + 1, 8.0));
  }

  @Test
  void anIdleTrackerSendsNoPortions() {
    arrive(0, 0, 1.0, 1.0, 1.0);
    meansAt(2);
    long sent = cluster.kafka.portions();

    cluster.runUntil(millis(100), 250);

    assertThat(cluster.kafka.portions()).isPositive().isEqualTo(sent);
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void strayDatesMakeNoOtherReadingLate(boolean live) {
    origin = live ? LIVE : RECORDED;
    for (int step = 0; step < 40; step += 5) {
      arrive(step, step, 1.0, null, null);
      arrive(step + 1.9, step, null, 2.0, 3.0);
    }
    arrive(7.5, 5 * YEAR, 9.0, null, null);
    arrive(17.5, -origin, 9.0, null, null);
    arrive(27.5, 6 * YEAR, 9.0, null, null);

    assertThat(meansAt(100).values()).hasSize(8).containsOnly(2.0);
    assertThat(reasons())
        .isEqualTo(live ? List.of(Reason.AHEAD, Reason.LATE, Reason.AHEAD) : List.of(Reason.LATE));
  }

  @Test
  void aFullRowOfTheWrongYearMakesNoOtherReadingLate() {
    origin = RECORDED;
    arrive(0, 0, 1.0, 2.0, 3.0);
    arrive(5, YEAR, 9.0, 9.0, 9.0);
    arrive(50, 1, 1.0, 2.0, 3.0);

    assertThat(meansAt(100)).isEqualTo(Map.of(0L, 2.0, 1L, 2.0));
  }

  @Test
  void aLoneFirstReadingFrom1970IsBelievedAndMakesNoOtherLate() {
    arrive(0, -origin, 9.0, null, null);
    IntStream.range(5, 9).forEach(step -> arrive(step, step, 1.0, 2.0, 3.0));

    assertThat(meansAt(20)).containsKeys(-origin, 5L, 6L, 7L, 8L);
    assertThat(reasons()).isEmpty();
  }

  @Test
  void aReadingThatComesLongBeforeTheOthersMakesNoneOfThemLate() {
    arrive(0, 0, 1.0, 1.0, 1.0);
    arrive(225, 300, 1.0, null, null);
    arrive(300, 300, null, 2.0, 3.0);

    assertThat(meansAt(400)).containsEntry(300L, 2.0);
    assertThat(reasons()).isEmpty();
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void aDeviceThatStartsIn1970IsDoubtedWhenOthersReportByItsDeadline(boolean live) {
    origin = live ? LIVE : RECORDED;
    tracker.filter(new Filter.MovingAverage(3));
    arrive(0, -origin, 90.0, null, null);
    arrive(1, 1 - origin, 90.0, null, null);
    arrive(1.9, 1, null, 2.0, null);
    // In time only if the doubted readings have started no deadline.
    arrive(3.8, 1, 1.0, null, 3.0);

    assertThat(meansAt(3.9)).isEqualTo(Map.of(1L, 2.0));
    assertThat(reasons()).containsExactly(Reason.LATE, Reason.LATE);
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void aDeviceFrom1970ThatWasAloneAtFirstHoldsNobodyUp(boolean live) {
    origin = live ? LIVE : RECORDED;
    for (int second = 0; second < 50; second += 10) {
      arrive(second, second - origin, 90.0, null, null);
      arrive(second + 5, second + 5, null, 2.0, 4.0);
    }

    assertThat(meansAt(7)).containsEntry(5L, 3.0);
    assertThat(meansAt(60)).containsOnlyKeys(-origin, 5L, 15L, 25L, 35L, 45L);
    assertThat(reasons()).hasSize(4).containsOnly(Reason.LATE);
  }

  @Test
  void devicesWithDifferentWrongClocksAreAllDoubted() {
    arrive(0, -origin, 90.0, null, null);
    arrive(0.1, 10 * YEAR - origin, null, 90.0, null);
    arrive(0.2, 0, null, null, 3.0);

    assertThat(meansAt(10)).isEqualTo(Map.of(0L, 3.0));
    assertThat(reasons()).hasSize(2);
  }

  @Test
  void oneLiveSensorOutweighsSeveralFrom1970() {
    arrive(0, -origin, 90.0, 90.0, null);
    arrive(1, 1, null, null, 3.0);

    assertThat(meansAt(10)).isEqualTo(Map.of(1L, 3.0));
  }

  @Test
  void oneStrayDateAheadDoesNotDiscreditTheStartOfRecordedData() {
    origin = RECORDED;
    arrive(0, 0, 1.0, 3.0, null);
    arrive(0.1, 5 * YEAR, null, null, 90.0);

    assertThat(meansAt(10)).isEqualTo(Map.of(0L, 2.0));
    assertThat(reasons()).isEmpty();
  }

  @Test
  void dataThatReallyStartsIn1970IsKeptThoughMostSensorsJoinLater() {
    IntStream.range(0, 100).forEach(i -> arrive(i / 100.0, 60 * i - origin, 1.0, null, null));
    arrive(1, 6_000 - origin, 1.0, 2.0, 3.0);

    assertThat(meansAt(10)).hasSize(101).containsEntry(-origin, 1.0);
    assertThat(reasons()).isEmpty();
  }

  @Test
  void anIdleTrackerWritesOneRecordPerPartitionAndSecondAndStillAnswersAtOnce() {
    arrive(0, 0, 1.0, 1.0, 1.0);
    arrive(100.9, 1, 1.0, 2.0, 3.0);
    meansAt(10);
    int before = cluster.kafka.exchange.get(new Address(0, 0)).records.size();

    meansAt(100);

    assertThat(cluster.kafka.exchange.get(new Address(0, 0)).records.size() - before)
        .isLessThanOrEqualTo(90);
    cluster.runUntil(millis(100.9), 250).deliverWithoutTicks(millis(100.901));
    assertThat(cluster.kafka.distinctEstimates()).hasSize(6);
  }

  @Test
  void beingDownMakesNoReadingLateAndNoLateReadingPunctual() {
    arrive(0, 0, 1.0, null, null);
    arrive(1.9, 0, null, 3.0, null);
    arrive(2.1, 0, null, null, 50.0);
    start();
    cluster.kafka.now = millis(3_600);

    assertThat(meansAt(3_600)).isEqualTo(Map.of(0L, 2.0));
    assertThat(reasons()).containsExactly(Reason.LATE);
  }

  @Test
  void anEqualRepeatIsDroppedAndAnotherValueIsAConflict() {
    arrive(0, 0, 1.0, 2.0, 3.0);
    arrive(0.1, 0, 1.0, 9.0, null);
    arrive(8, 0, 1.0, null, 9.0);

    assertThat(meansAt(10)).isEqualTo(Map.of(0L, 2.0));
    assertThat(cluster.kafka.rejects.records)
        .extracting(FakeKafka.Rejected::sensor, FakeKafka.Rejected::reason)
        .containsExactly(tuple("s1", Reason.CONFLICT), tuple("s2", Reason.CONFLICT));
  }

  @Test
  void holdFillsStepsThatRunAndCreatesNone() {
    tracker.hold(Duration.ofSeconds(3));
    arrive(0, 0, 3.0, 3.0, 3.0);
    arrive(3, 3, 6.0, null, null);
    arrive(4, 4, 9.0, null, null);

    assertThat(meansAt(10)).isEqualTo(Map.of(0L, 3.0, 3L, 4.0, 4L, 9.0));
  }

  @Test
  void theOthersSayWhomTheyWaitForAndCatchUp() {
    arrive(0, 0, 1.0, 2.0, 3.0);
    start();
    FakeTask down = cluster.tasks.remove(cluster.tasks.size() - 1);

    assertThat(meansAt(60)).isEmpty();
    FakeTask.Hosting middle = (FakeTask.Hosting) cluster.tasks.get(cluster.tasks.size() - 1);
    assertThat(middle.host.status())
        .extracting(AgentStatus::agent, AgentStatus::waitingFor)
        .containsExactly(tuple("a1", List.of("a2")));

    cluster.tasks.add(down);
    assertThat(meansAt(61)).isEqualTo(Map.of(0L, 2.0));
  }

  /** Here null leaves the sensor out. Observations take turns on two partitions. */
  private void arrive(double at, double stamp, Double... readings) {
    Map<String, Double> values = Trackers.readings(readings);
    values.values().removeIf(Objects::isNull);
    Instant time = Instant.ofEpochMilli(1_000 * origin + Math.round(1_000 * stamp));
    arrivals.add(new Arrival(millis(at), 0, arrivals.size() % 2, time, values));
  }

  private void start() {
    arrivals.sort(Comparator.comparingLong(Arrival::at));
    cluster = new FakeCluster(Plan.of(tracker.build()), 2, 1_000, arrivals);
  }

  /** The first agent's estimates by step, rounded to nine places. */
  private Map<Long, Double> meansAt(double seconds) {
    if (cluster == null) {
      start();
    }
    cluster.runUntil(millis(seconds), seconds > 1_000 ? 3_600_000 : 250);
    Map<Long, Double> means = new TreeMap<>();
    for (AgentEstimate estimate : cluster.kafka.estimates.get("a0").records) {
      means.put(estimate.step() - origin, Math.rint(estimate.values().get("x0") * 1e9) / 1e9);
    }
    return means;
  }

  private List<Reason> reasons() {
    return cluster.kafka.rejects.records.stream().map(FakeKafka.Rejected::reason).toList();
  }

  private static long millis(double seconds) {
    return 1_000 * LIVE + Math.round(1_000 * seconds);
  }
}
