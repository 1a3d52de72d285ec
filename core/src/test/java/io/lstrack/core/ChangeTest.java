package io.lstrack.core;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.tuple;
import static org.assertj.core.api.Assertions.within;

import io.lstrack.core.Rejection.Reason;
import io.lstrack.core.testing.Trackers;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

/** Two agents whose sensors all read the one unknown, so that each solution is a weighted mean. */
class ChangeTest {
  private static final Sensor ONE = sensor("one", "a", 1);
  private static final Sensor TWO = sensor("two", "a", 1);
  private static final Sensor FAR = sensor("far", "b", 1);

  @Test
  void eachReadingIsJudgedByTheModelOfItsOwnStep() {
    Sensor narrow = new Sensor("far", "b", 0.5, 0, 10, Map.of("x", 1.0));
    Simulation simulation = new Simulation(tracker(ONE, TWO, FAR).build());
    simulation.apply(Instant.ofEpochSecond(1), tracker(sensor("new", "a", 1), ONE, narrow).build());
    Map<String, Double> readings = Map.of("one", 1.0, "two", 2.0, "far", 30.0, "new", 5.0);

    Simulation.Outcome before = simulation.observe(Instant.EPOCH, readings);
    Simulation.Outcome after = simulation.observe(Instant.ofEpochSecond(1), readings);
    Simulation.Outcome weighted =
        simulation.observe(Instant.ofEpochSecond(2), Map.of("one", 1.0, "far", 6.0));

    assertEstimates(before, 11, 0);
    assertThat(before.rejections())
        .map(Rejection::sensor, Rejection::reason)
        .containsExactly(tuple("new", Reason.UNKNOWN_SENSOR));
    assertEstimates(after, 3, 1);
    assertThat(after.estimates().get(0).missing()).containsExactly("far");
    assertThat(after.rejections())
        .map(Rejection::sensor, Rejection::reason)
        .containsExactlyInAnyOrder(
            tuple("two", Reason.UNKNOWN_SENSOR), tuple("far", Reason.OUT_OF_RANGE));
    assertEstimates(weighted, (1 + 4 * 6) / 5.0, 1);
  }

  @Test
  void unchangedSensorsKeepTheirFiltersAndOneThatMovesStartsAfresh() {
    Filter mean = new Filter.MovingAverage(2);
    Simulation simulation = new Simulation(tracker(ONE, TWO, FAR).filter(mean).build());
    simulation.observe(Instant.EPOCH, Map.of("one", 2.0, "two", 100.0, "far", 4.0));
    simulation.apply(
        Instant.ofEpochSecond(1),
        tracker(sensor("added", "a", 1), ONE, sensor("two", "b", 1), FAR).filter(mean).build());

    Simulation.Outcome outcome =
        simulation.observe(
            Instant.ofEpochSecond(1), Map.of("added", 1.0, "one", 4.0, "two", 7.0, "far", 6.0));

    assertEstimates(outcome, (1 + 3 + 7 + 5) / 4.0, 1);
    assertThat(outcome.rejections()).isEmpty();
  }

  @Test
  void aNewFilterStartsFromTheOldOnesOutputAndANewHoldCoversEarlierReadings() {
    Simulation simulation = new Simulation(tracker(ONE, FAR).build());
    simulation.observe(Instant.EPOCH, Map.of("one", 2.0, "far", 10.0));
    simulation.apply(
        Instant.ofEpochSecond(1),
        tracker(ONE, FAR).filter(new Filter.MovingAverage(5)).hold(Duration.ofSeconds(1)).build());

    assertEstimates(
        simulation.observe(Instant.ofEpochSecond(1), Map.of("one", 6.0)), (4 + 10) / 2.0, 1);
  }

  @Test
  void theClassicLawGoesOnFromItsEstimateToTheNewSolution() {
    Law law = Law.classic().withRoundsPerStep(20);
    Simulation simulation = new Simulation(tracker(ONE, TWO, FAR).law(law).build());
    simulation.apply(Instant.ofEpochSecond(50), tracker(ONE, FAR).law(law).build());
    Map<String, Double> readings = Map.of("one", 1_000.0, "two", 1_000.0, "far", 1_006.0);

    List<Double> found = new ArrayList<>();
    for (int step = 0; step < 100; step++) {
      found.add(
          simulation
              .observe(Instant.ofEpochSecond(step), readings)
              .estimates()
              .get(0)
              .values()
              .get("x"));
    }

    assertThat(found.get(49)).isCloseTo(1_002, within(1e-9));
    assertThat(found.get(50)).isBetween(1_002.0, 1_004.0);
    assertThat(found.get(99)).isCloseTo(1_003, within(1e-9));
  }

  @Test
  void withOwnRowsOneSiteChangesAlone() {
    Tracker first = Trackers.siteEach(tracker(ONE, FAR).build()).build();
    Tracker second = Trackers.siteEach(tracker(ONE, TWO, FAR).build()).build();
    Simulation simulation = new Simulation(Trackers.ownRows(first));
    simulation.observe(Instant.EPOCH, Map.of("one", 1.0, "far", 3.0));
    simulation.apply(Instant.ofEpochSecond(1), Trackers.ownRows(second).get(0));

    List<AgentEstimate> estimates =
        simulation
            .observe(Instant.ofEpochSecond(1), Map.of("one", 1.0, "two", 8.0, "far", 3.0))
            .estimates();

    assertThat(estimates).map(AgentEstimate::revision).containsExactly(1, 0);
    assertThat(estimates)
        .allSatisfy(it -> assertThat(it.values().get("x")).isCloseTo(4, within(1e-14)));
  }

  @Test
  void aStepThatHasRunAndAChangeThatNeedsAResetAreRefusedAndNothingChanges() {
    Simulation simulation = new Simulation(tracker(ONE, FAR).build());
    simulation.observe(Instant.EPOCH, Map.of("one", 1.0));

    assertThatThrownBy(() -> simulation.apply(Instant.EPOCH, tracker(TWO, FAR).build()))
        .hasMessage("the step at 1970-01-01T00:00:00Z has already run");
    assertThatThrownBy(
            () ->
                simulation.apply(
                    Instant.ofEpochSecond(1),
                    tracker(TWO, FAR).grace(Duration.ofSeconds(9)).build()))
        .hasMessageContainingAll("without a reset", "grace (9000ms here, 2000ms in force)");
    assertEstimates(simulation.observe(Instant.ofEpochSecond(1), Map.of("one", 5.0)), 5, 0);
  }

  private static void assertEstimates(Simulation.Outcome outcome, double x, int revision) {
    assertThat(outcome.estimates())
        .hasSize(2)
        .allMatch(it -> it.revision() == revision)
        .allSatisfy(it -> assertThat(it.values().get("x")).isCloseTo(x, within(1e-13)));
  }

  private static Sensor sensor(String name, String agent, double sigma) {
    return new Sensor(name, agent, sigma, Map.of("x", 1.0));
  }

  private static Tracker.Builder tracker(Sensor... sensors) {
    return Trackers.of(new Model(List.of("x"), List.of(sensors)));
  }
}
