package io.lstrack.core;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.lstrack.core.AgentEstimate.Verdict;
import io.lstrack.core.BadData.Constants;
import io.lstrack.core.readings.ReadingsFile;
import io.lstrack.core.readings.Row;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Small cases in which a simpler rule for bad data calls a wrong estimate consistent. Their files
 * are in {@code src/test/resources/faults}, and the right values were worked out apart from
 * lstrack.
 */
class MisleadingReadingsTest {
  private static final Path CASES = Path.of("src/test/resources/faults");

  @Test
  void aHugeValueOfAnUnrelatedSensorHidesNothing() {
    AgentEstimate removed = run("sentinel", it -> it).get(1);
    AgentEstimate flagged = run("sentinel", MisleadingReadingsTest::flagging).get(1);

    assertThat(removed.values().get("temp")).isCloseTo(20, within(1e-12));
    assertThat(removed.verdict().removed()).containsExactly("t3");
    assertThat(flagged.verdict().chiSquared()).isCloseTo(316_875, within(1e-6));
  }

  @Test
  void coordinatesOfMillionsOfMetresHideNoMillimetres() {
    List<AgentEstimate> flagged = run("geocentric", MisleadingReadingsTest::flagging);
    List<AgentEstimate> removed = run("geocentric", it -> it);

    assertThat(
            Stream.of(0, 1, 3, 4, 5)
                .mapToDouble(it -> flagged.get(it).verdict().chiSquared())
                .toArray())
        .containsExactly(new double[] {72.4, 72.0, 152.7, 70.9, 151.5}, within(0.05));
    assertThat(removed.get(2).verdict().chiSquared()).isCloseTo(71.8, within(0.05));
    assertThat(removed)
        .allMatch(it -> it.verdict().consistent())
        .map(it -> String.join(" ", it.verdict().removed()))
        .containsExactly("", "", "b6_8", "b6_8", "", "b6_8", "b6_8 b19_22");
  }

  @Test
  void ownRowsWithAGapGiveTheSumsOfTheWholeModel() {
    Path folder = CASES.resolve("own-rows-gap");
    List<Tracker> sites =
        Stream.of("north.yaml", "south.yaml").map(it -> Tracker.load(folder.resolve(it))).toList();
    Tracker whole = Tracker.load(folder.resolve("tracker.yaml"));

    List<AgentEstimate> flagged =
        run(folder, whole, new Simulation(sites.stream().map(it -> flagging(it)).toList()));
    List<AgentEstimate> removed = run(folder, whole, new Simulation(sites));

    assertThat(flagged.get(1).verdict().chiSquared()).isCloseTo(999_640, within(1.0));
    assertThat(flagged.get(2).verdict().chiSquared()).isCloseTo(743.5, within(0.05));
    // The first agent knows s1 only as the first row of its owner.
    assertThat(removed).allMatch(it -> it.verdict().removed().equals(List.of("a1#1")));
  }

  @ParameterizedTest
  @ValueSource(strings = {"stuck-on-change", "stuck-in-turn"})
  void heldMetersThatReportAJumpOneAfterTheOtherFollowIt(String name) {
    List<AgentEstimate> estimates = run(name, it -> it);

    assertThat(estimates.subList(23, 50))
        .allSatisfy(
            it -> {
              assertThat(it.values().get("x")).isCloseTo(30, within(1e-12));
              assertThat(it.status()).isEqualTo(AgentEstimate.Status.COMPLETE);
            });
    assertThat(estimates.get(21).verdict().consistent()).as("two against two").isFalse();
  }

  @Test
  void aHeldReadingGoesBeforeAFreshOneThatItCannotBeToldFrom() {
    List<AgentEstimate> estimates = run("dead-but-held", it -> it);
    AgentEstimate last = estimates.get(2);

    assertThat(estimates.get(1).held()).containsExactly("B");
    assertThat(last.verdict().removed()).containsExactly("B");
    assertThat(List.of(last.values().get("a"), last.values().get("b")))
        .allSatisfy(it -> assertThat(it).isCloseTo(60, within(1e-12)));
    assertThat(last.warnings())
        .singleElement()
        .asString()
        .contains("in 'B', which was chosen, or in 'A'");
  }

  @Test
  void aLeakPutsItsBalanceInDoubtAndRemovesNoMeter() {
    AgentEstimate estimate = run("leak", it -> it).get(1);

    assertThat(estimate.verdict())
        .extracting(Verdict::consistent, Verdict::removed, Verdict::doubted)
        .containsExactly(false, List.of(), List.of("node"));
    assertThat(estimate.warnings()).contains("'node' is in doubt: the other rows miss it by 20.1");
  }

  @Test
  void aBalanceThatIsRemovedLetsTheMetersShowTheLeak() {
    AgentEstimate estimate = run("leak", it -> with(Constants.REMOVE, it)).get(1);

    assertThat(estimate.values().get("in")).isCloseTo(120.05, within(1e-10));
    assertThat(estimate.verdict())
        .extracting(Verdict::consistent, Verdict::removed, Verdict::doubted)
        .containsExactly(true, List.of("node"), List.of("node"));
    assertThat(estimate.warnings())
        .containsExactly("'node' was left out: the other rows miss it by 20.1");
  }

  @Test
  void aBalanceThatIsBelievedCostsTheMetersThatContradictIt() {
    AgentEstimate estimate = run("leak", it -> with(Constants.BELIEVE, it)).get(1);

    assertThat(estimate.verdict().removed()).containsExactly("IN1", "IN2");
    assertThat(estimate.values().get("in")).isCloseTo(99.95, within(1e-10));
  }

  @Test
  void halfAPhasorGoesOnlyWithAWarning() {
    assertThat(run("half-phasor", it -> it).get(1).warnings()).isNotEmpty();
  }

  @Test
  void aPhasorThatIsAGroupGoesWhole() {
    Map<String, Double> x = run("half-phasor", it -> grouped(it, false)).get(1).values();

    assertThat(Math.hypot(x.get("e2"), x.get("f2"))).isCloseTo(1, within(0.003));
  }

  @ParameterizedTest
  @ValueSource(strings = {"unit-change-hold", "unit-change-filter"})
  void aRowInAnotherUnitStartsItsFilterAndHoldAfresh(String name) {
    Path folder = CASES.resolve(name);
    Tracker tracker = Tracker.load(folder.resolve("tracker.yaml"));
    Simulation simulation = new Simulation(tracker);
    simulation.apply(Instant.ofEpochSecond(30), Tracker.load(folder.resolve("after.yaml")));

    assertThat(run(folder, tracker, simulation))
        .hasSize(50)
        .allSatisfy(it -> assertThat(it.values().get("x")).isCloseTo(1_500, within(1e-9)));
  }

  @Test
  void twoBadPointsAtTheFarEndOfALineGiveTheSlopeOrAWarning() {
    assertThat(run("leverage", it -> it).subList(2, 6))
        .allMatch(it -> Math.abs(it.values().get("slope") - 1) < 0.02 || !it.warnings().isEmpty());
  }

  @Test
  void aWholePmuThatIsTurnedGoesAsOne() {
    AgentEstimate estimate = run("bad-pmu", it -> grouped(it, true)).get(0);

    assertThat(estimate.verdict().removed())
        .containsExactlyInAnyOrder(
            "V1.re", "V1.im", "I12.re", "I12.im", "I13.re", "I13.im", "I14.re", "I14.im");
    assertThat(List.of(estimate.values().get("e1"), estimate.values().get("f1")))
        .allSatisfy(it -> assertThat(it).isCloseTo(0.72832, within(1e-5)));
  }

  @Test
  void anOpenBreakerPutsItsBalanceInDoubt() {
    AgentEstimate estimate = run("breaker", it -> it).get(0);

    assertThat(estimate.verdict().doubted()).singleElement().asString().startsWith("Z4");
    assertThat(estimate.warnings()).anyMatch(it -> it.startsWith("'Z4"));
  }

  /**
   * With groups for whole PMUs, two of those go first, and are put back once the balance is out.
   */
  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void anOpenLineCostsItsTwoCurrentsAndTheBalance(boolean pmus) {
    AgentEstimate estimate = run("breaker", it -> with(Constants.REMOVE, grouped(it, pmus))).get(0);

    assertThat(estimate.verdict().removed())
        .containsExactlyInAnyOrder("I14.re", "I14.im", "I41.re", "I41.im", "Z4.re", "Z4.im");
    assertThat(estimate.values().get("e4")).isCloseTo(0.802559, within(1e-6));
    assertThat(estimate.values().get("f4")).isCloseTo(0.604662, within(1e-6));
    assertThat(estimate.warnings()).anyMatch(it -> it.startsWith("'Z4' was left out"));
  }

  private static Tracker flagging(Tracker tracker) {
    return tracker.toBuilder().badData(BadData.of(BadData.Action.FLAG)).build();
  }

  private static Tracker with(Constants constants, Tracker tracker) {
    return tracker.toBuilder()
        .badData(tracker.badData().orElseThrow().withConstants(constants))
        .build();
  }

  /** A phasor's name ends in its part, and its first digit is the bus of its PMU. */
  private static Tracker grouped(Tracker tracker, boolean pmus) {
    List<Sensor> sensors = new ArrayList<>();
    for (Sensor sensor : tracker.model().sensors()) {
      String phasor = sensor.name().substring(0, sensor.name().indexOf('.'));
      boolean inPmu = pmus && !sensor.isExact();
      sensors.add(sensor.withGroup(inPmu ? "pmu" + phasor.charAt(1) + "/" + phasor : phasor));
    }
    return tracker.toBuilder().model(new Model(tracker.model().unknowns(), sensors)).build();
  }

  /** The first agent's estimates, by step. */
  private static List<AgentEstimate> run(String name, UnaryOperator<Tracker> change) {
    Path folder = CASES.resolve(name);
    Tracker tracker = change.apply(Tracker.load(folder.resolve("tracker.yaml")));
    return run(folder, tracker, new Simulation(tracker));
  }

  private static List<AgentEstimate> run(Path folder, Tracker tracker, Simulation simulation) {
    List<AgentEstimate> estimates = new ArrayList<>();
    try (ReadingsFile file =
        ReadingsFile.open(folder.resolve("readings.csv"), tracker, FileOptions.DEFAULTS)) {
      for (Row row : file) {
        Instant time = tracker.timeline().timeOf(row.step());
        estimates.add(simulation.observe(time, row.values()).estimates().get(0));
      }
    }
    return estimates;
  }
}
