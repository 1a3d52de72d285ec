package io.lstrack.core;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.tuple;
import static org.assertj.core.api.Assertions.within;

import io.lstrack.core.AgentEstimate.Status;
import io.lstrack.core.AgentEstimate.Verdict;
import io.lstrack.core.BadData.Action;
import io.lstrack.core.Simulation.Outcome;
import io.lstrack.core.check.DirectSolve;
import io.lstrack.core.internal.math.algebra.Vectors;
import io.lstrack.core.testing.ExactSolver;
import io.lstrack.core.testing.ReferenceRemoval;
import io.lstrack.core.testing.ReferenceSolver;
import io.lstrack.core.testing.Seeds;
import io.lstrack.core.testing.Trackers;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class BadDataTest {
  private static final Model FIVE_ALIKE =
      Trackers.model(3, 0.1, new double[][] {{1}, {1}, {1}, {1}, {1}});
  private static final Map<String, Double> ONE_WILD =
      Trackers.readings(20.0, 20.1, 19.9, 20.0, 85.0);

  @Test
  void aGrossErrorIsLeftOutAndRejected() {
    Outcome outcome = run(tracker(FIVE_ALIKE, Action.REMOVE), ONE_WILD);

    assertThat(outcome.estimates())
        .hasSize(3)
        .allSatisfy(
            it -> {
              assertThat(it.values().get("x0")).isCloseTo(20, within(1e-12));
              assertThat(it.status()).isEqualTo(Status.PARTIAL);
              assertThat(it.missing()).containsExactly("s4");
              assertThat(it.warnings()).isEmpty();
              assertThat(it.diagnostics().suspects()).isEmpty();
              assertSame(it.verdict(), new Verdict(2, 3, true, List.of("s4")));
            });
    assertThat(outcome.rejections())
        .extracting(it -> it.reason().label(), Rejection::sensor, Rejection::value)
        .containsExactly(tuple("bad-data", "s4", 85.0));
  }

  @Test
  void flagUsesEveryReadingAndSaysThatTheyDoNotFit() {
    Outcome outcome = run(tracker(FIVE_ALIKE, Action.FLAG), ONE_WILD);

    AgentEstimate owner = outcome.estimates().get(1);
    assertThat(owner.values().get("x0")).isCloseTo(33, within(1e-12));
    assertSame(owner.verdict(), new Verdict(338_002, 4, false, List.of()));
    assertThat(owner.status()).isEqualTo(Status.PARTIAL);
    assertThat(owner.warnings()).singleElement().asString().contains("chi-squared");
    assertThat(owner.diagnostics().suspects()).containsKey("s4");
    assertThat(outcome.rejections()).isEmpty();
  }

  /** The two far points pull the line so that the healthy ones look worst. */
  @Test
  void whenRemovalDoesNotHelpAllArePutBackAndSuspectsAreNamedAsUnderFlag() {
    double[][] rows =
        DoubleStream.of(0, 1, 2, 3, 4, 5, 6, 12, 12.5)
            .mapToObj(t -> new double[] {1, t})
            .toArray(double[][]::new);

    Model model = Trackers.model(3, 0.1, rows);
    Map<String, Double> readings =
        Trackers.readings(10.0, 10.0, 10.0, 10.0, 10.0, 10.0, 10.0, 18.0, 18.0);

    Outcome outcome = run(tracker(model, Action.REMOVE), readings);

    assertThat(outcome).isEqualTo(run(tracker(model, Action.FLAG), readings));
    assertThat(outcome.estimates())
        .hasSize(3)
        .allMatch(it -> !it.verdict().consistent() && !it.diagnostics().suspects().isEmpty());
  }

  /** Its residual is all but zero, and the two rough meters have the large ones. */
  @ParameterizedTest
  @ValueSource(doubles = {1, 1e-3, 1e-6, 1e-9})
  void aPreciseMeterWhoseTwinIsMissingIsStillFoundOut(double sigma) {
    List<Sensor> rows = new ArrayList<>();
    for (int r = 0; r < 5; r++) {
      rows.add(new Sensor("s" + r, "a" + r % 2, r < 2 ? sigma : 10, Map.of("x0", 1.0)));
    }

    Outcome outcome =
        run(
            tracker(new Model(List.of("x0"), rows), Action.REMOVE),
            Trackers.readings(200.0, null, 0.0, 10.0, -10.0));

    assertSame(outcome.estimates().get(0).verdict(), new Verdict(2, 2, true, List.of("s0")));
  }

  @Test
  void aBalanceThatWasRemovedInVainIsStillNamed() {
    List<Sensor> rows = new ArrayList<>(FIVE_ALIKE.sensors());
    rows.add(new Sensor("balance", "a0", 0, Map.of("x0", 1.0)).withConstant(1_000));
    BadData onlyOne = new BadData(Action.REMOVE, 0.001, 1, BadData.Constants.REMOVE);
    Tracker tracker = Trackers.of(new Model(List.of("x0"), rows)).badData(onlyOne).build();

    AgentEstimate estimate = run(tracker, ONE_WILD).estimates().get(1);

    assertThat(estimate.verdict().removed()).isEmpty();
    assertThat(estimate.warnings())
        .contains("'balance' is in doubt: the other rows miss it by -967");
  }

  @Test
  void aDeviceThatLosesTwoPartsPutsItsUncheckableOneInQuestion() {
    List<Sensor> rows = new ArrayList<>();
    Map<String, Double> readings = new HashMap<>();
    for (int r = 0; r < 14; r++) {
      Sensor row = new Sensor("s" + r, "a" + r % 2, 0.1, Map.of(r == 7 ? "x1" : "x0", 1.0));
      rows.add(r % 2 == 0 ? row : row.withGroup("pmu/" + r));
      readings.put(row.name(), r == 1 ? 85 : r == 3 ? 20.65 : 20);
    }

    Outcome outcome = run(tracker(new Model(List.of("x0", "x1"), rows), Action.REMOVE), readings);

    assertThat(outcome.estimates().get(0).verdict().removed()).containsExactly("s1", "s3");
    assertThat(outcome.estimates().get(0).warnings()).singleElement().asString().endsWith("'s7'");
  }

  @Test
  void aGroupMayHoldOnlySoManyRows() {
    List<Sensor> rows =
        IntStream.rangeClosed(0, 500)
            .mapToObj(r -> new Sensor("s" + r, "a", 1, Map.of("x", 1.0)).withGroup("north/" + r))
            .toList();

    assertThatThrownBy(() -> new Model(List.of("x"), rows))
        .hasMessage("there are too many rows in group 'north': the limit is 500");
  }

  @Test
  void aGroupWhoseLossWouldLowerTheRankStays() {
    List<Sensor> rows = new ArrayList<>(FIVE_ALIKE.sensors());
    rows.replaceAll(it -> it.name().equals("s4") ? it.withGroup("device") : it);
    rows.add(new Sensor("alone", "a1", 1, Map.of("x1", 1.0)).withGroup("device"));
    Map<String, Double> readings = new HashMap<>(ONE_WILD);
    readings.put("alone", 7.0);

    Outcome outcome = run(tracker(new Model(List.of("x0", "x1"), rows), Action.REMOVE), readings);

    assertSame(outcome.estimates().get(1).verdict(), new Verdict(338_002, 4, false, List.of()));
    assertThat(outcome.estimates().get(1).diagnostics().suspects()).containsKey("s4");
  }

  @Test
  void ofSensorsThatCannotBeToldApartTheFirstGoesAndTheOtherIsASuspect() {
    Model model = Trackers.model(2, 1, new double[][] {{1, 0}, {1, 0}, {0, 1}, {0, 1}, {0, 1}});

    Outcome outcome =
        run(tracker(model, Action.REMOVE), Trackers.readings(0.0, 100.0, 5.0, 5.0, 5.0));

    assertThat(outcome.estimates().get(0).verdict().removed()).containsExactly("s0");
    Map<String, Double> suspects = outcome.estimates().get(1).diagnostics().suspects();
    assertThat(outcome.estimates())
        .flatMap(AgentEstimate::warnings)
        .hasSize(2)
        .containsOnly(
            "the readings cannot tell whether the fault is in 's0', which was chosen, or in 's1'");
    assertThat(suspects).containsOnlyKeys("s1");
    assertThat(suspects.get("s1")).isCloseTo(50 * Math.sqrt(2), within(1e-9));
  }

  @Test
  void exactRowsStayAndAddNoFreedomByRepeatingEachOther() {
    List<Sensor> rows = new ArrayList<>(FIVE_ALIKE.sensors());
    rows.add(new Sensor("exact", "a0", 0, Map.of("x0", 1.0)).withConstant(20));
    rows.add(new Sensor("again", "a1", 0, Map.of("x0", 2.0)).withConstant(40));

    Outcome outcome = run(tracker(new Model(List.of("x0"), rows), Action.REMOVE), ONE_WILD);

    assertSame(outcome.estimates().get(0).verdict(), new Verdict(2, 4, true, List.of("s4")));
  }

  @Test
  void aBadReadingStaysOutOfItsFilterAndTheSensorIsUsedAsSoonAsItRecovers() {
    Tracker tracker =
        tracker(FIVE_ALIKE, Action.REMOVE).toBuilder()
            .filter(new Filter.MovingAverage(4))
            .hold(Duration.ofSeconds(9))
            .build();
    Simulation simulation = new Simulation(tracker);
    List<List<String>> missing = new ArrayList<>();

    for (Double last : Arrays.asList(20.0, 1e30, null, 85.0, 20.0)) {
      Instant time = Instant.ofEpochSecond(missing.size());
      AgentEstimate estimate =
          simulation
              .observe(time, Trackers.readings(20.0, 20.0, 20.0, 20.0, last))
              .estimates()
              .get(0);
      assertThat(estimate.values().get("x0")).isCloseTo(20, within(1e-12));
      missing.add(estimate.missing());
    }

    assertThat(missing)
        .containsExactly(List.of(), List.of("s4"), List.of("s4"), List.of("s4"), List.of());
  }

  /** The state jumps in the very step in which s4 is wrong, so its held reading is out of date. */
  @Test
  void holdDoesNotKeepASensorOutOnceItHasRecovered() {
    Tracker tracker =
        tracker(FIVE_ALIKE, Action.REMOVE).toBuilder()
            .filter(new Filter.MovingAverage(4))
            .hold(Duration.ofMinutes(2))
            .build();
    Simulation simulation = new Simulation(tracker);
    simulation.observe(Instant.EPOCH, Trackers.readings(20.0, 20.0, 20.0, 20.0, 20.0));
    List<AgentEstimate> estimates = new ArrayList<>();
    for (double last : new double[] {900, 900, 100}) {
      Instant time = Instant.ofEpochSecond(estimates.size() + 1);
      estimates.add(
          simulation
              .observe(time, Trackers.readings(100.0, 100.0, 100.0, 100.0, last))
              .estimates()
              .get(0));
    }

    assertThat(estimates)
        .map(AgentEstimate::missing)
        .containsExactly(List.of("s4"), List.of("s4"), List.of());
    assertThat(estimates.get(2).values().get("x0")).isCloseTo((20 + 3 * 100) / 4.0, within(1e-12));
  }

  @Test
  void theVerdictsAreThoseOfACentralImplementationAlsoOnOwnRows() {
    Set<String> met = ConcurrentHashMap.newKeySet();
    Seeds.Run run =
        Seeds.forEach(
            300,
            random -> {
              Tracker tracker = randomTracker(random);
              boolean ownRows = random.nextInt(3) == 0;
              Simulation simulation =
                  new Simulation(
                      ownRows
                          ? Trackers.ownRows(Trackers.siteEach(tracker).build())
                          : List.of(tracker));
              DirectSolve direct = new DirectSolve(tracker);
              for (int step = 0; step < 5; step++) {
                Map<String, Double> values = Trackers.readings(random, tracker.model(), 0.1);
                values.replaceAll(
                    (name, it) -> it == null || random.nextInt(8) > 0 ? it : (Double) (50 * it));
                values.put("s0", random.nextGaussian());
                values.computeIfPresent(
                    "s99",
                    (name, it) -> random.nextBoolean() ? null : values.get("s0") + it * 0x1p-12);
                Map<String, Double> readings = new HashMap<>(values);
                for (Sensor row : tracker.model().sensors()) {
                  if (row.isConstant()) {
                    readings.remove(row.name());
                    values.put(row.name(), row.constant());
                  }
                }
                Verdict expected = ReferenceRemoval.verdict(tracker, values);
                Instant time = Instant.ofEpochSecond(step);

                Outcome outcome = simulation.observe(time, readings);

                assertSame(
                    direct.solve(time, List.of(readings)).orElseThrow().verdict().orElseThrow(),
                    expected);
                expected.removed().forEach(values::remove);
                check(outcome, expected, tracker.model(), values);
                met.add(expected.consistent() + " " + Math.min(2, expected.removed().size()));
                expected.doubted().forEach(row -> met.add(expected.consistent() + " " + row));
              }
            });
    run.assertCoverage(
        () ->
            assertThat(met)
                .contains(
                    "null 0",
                    "false 0",
                    "true 0",
                    "true 1",
                    "true 2",
                    "false prior",
                    "true prior",
                    "false balance",
                    "true balance"));
  }

  private static void check(
      Outcome outcome, Verdict expected, Model model, Map<String, Double> used) {
    double[] solution = ExactSolver.solution(model, used);
    assertThat(outcome.rejections())
        .extracting(Rejection::sensor)
        .containsExactlyInAnyOrderElementsOf(
            expected.removed().stream().filter(it -> it.startsWith("s")).toList());
    for (AgentEstimate estimate : outcome.estimates()) {
      Verdict found = estimate.verdict();
      // With own rows the others' sensors have no names.
      assertThat(found.removed()).hasSameSizeAs(expected.removed());
      assertThat(found.doubted()).hasSameSizeAs(expected.doubted());
      assertSame(
          new Verdict(
              found.chiSquared(),
              found.degreesOfFreedom(),
              found.consistent(),
              expected.removed(),
              expected.doubted()),
          expected);
      assertThat(found.chiSquared()).isEqualTo(outcome.estimates().get(0).verdict().chiSquared());
      assertThat(ReferenceSolver.values(estimate.values()))
          .containsExactly(solution, within(1e-9 * Math.max(1, Vectors.norm(solution))));
    }
  }

  /**
   * Some have nested groups, an exact row, or two precise twins. Small whole numbers keep the ranks
   * plain.
   */
  private static Tracker randomTracker(SplittableRandom random) {
    int agents = 1 + random.nextInt(4);
    double[][] a = new double[agents + random.nextInt(12)][1 + random.nextInt(4)];
    for (double[] row : a) {
      Arrays.setAll(row, j -> random.nextInt(3) == 0 ? 0 : random.nextInt(-9, 10));
      row[random.nextInt(row.length)] = 1;
    }
    Model plain = Trackers.model(agents, random.nextInt(1, 3), a);
    List<Sensor> rows = new ArrayList<>(plain.sensors());
    if (random.nextInt(3) == 0) {
      Sensor precise = new Sensor("s0", "a0", 0x1p-12, rows.get(0).coefficients());
      rows.replaceAll(it -> it.name().equals("s0") ? precise : it);
      rows.add(new Sensor("s99", "a0", precise.sigma(), precise.coefficients()));
    }
    rows.add(new Sensor("prior", "a0", 2, Map.of("x0", 1.0)).withConstant(random.nextInt(12)));
    if (random.nextInt(4) == 0) {
      Map<String, Double> like = rows.get(random.nextInt(a.length)).coefficients();
      rows.add(new Sensor("balance", "a" + (agents - 1), 0, like).withConstant(random.nextInt(30)));
    }
    if (random.nextBoolean()) {
      rows.replaceAll(
          it ->
              it.withGroup(
                  random.nextBoolean()
                      ? ""
                      : it.agent() + "/" + random.nextInt(3) + "/" + random.nextInt(2)));
    }
    BadData test =
        new BadData(
            random.nextInt(8) == 0 ? Action.FLAG : Action.REMOVE,
            random.nextBoolean() ? 0.001 : 0.05,
            1 + random.nextInt(4),
            BadData.Constants.values()[random.nextInt(3)]);
    return Trackers.random(random, new Model(plain.unknowns(), rows)).badData(test).build();
  }

  private static void assertSame(Verdict found, Verdict expected) {
    assertThat(found.chiSquared())
        .isCloseTo(expected.chiSquared(), within(1e-8 * (1 + expected.chiSquared())));
    assertThat(found).usingRecursiveComparison().ignoringFields("chiSquared").isEqualTo(expected);
  }

  private static Tracker tracker(Model model, Action action) {
    return Trackers.of(model).badData(BadData.of(action)).build();
  }

  private static Outcome run(Tracker tracker, Map<String, Double> readings) {
    return new Simulation(tracker).observe(Instant.EPOCH, readings);
  }
}
