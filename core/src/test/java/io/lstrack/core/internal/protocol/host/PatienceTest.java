package io.lstrack.core.internal.protocol.host;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import io.lstrack.core.AgentEstimate;
import io.lstrack.core.BadInputException;
import io.lstrack.core.Law;
import io.lstrack.core.Model;
import io.lstrack.core.Shape;
import io.lstrack.core.Timeline;
import io.lstrack.core.Tracker;
import io.lstrack.core.internal.protocol.host.Outage.Kind;
import io.lstrack.core.internal.protocol.link.LinkStatus;
import io.lstrack.core.internal.protocol.link.LinkStatus.State;
import io.lstrack.core.testing.Trackers;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.function.LongUnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/**
 * Three sites in a row, on a simulated clock. Each has one agent, which reads both unknowns: as 1
 * and 10 at east, 2 and 20 at mid, 6 and 60 at west.
 */
class PatienceTest {
  private static final int EAST = 0;
  private static final int MID = 1;
  private static final int WEST = 2;
  private static final long PATIENCE_MS = 5_000;
  private static final double[] LEVELS = {1, 2, 6};
  private static final Model MODEL =
      Trackers.model(3, 1, new double[][] {{1, 0}, {1, 0}, {1, 0}, {0, 1}, {0, 1}, {0, 1}});

  @ParameterizedTest
  @CsvSource({
    "KILL, 2, 1",
    "PAUSE, 2, 1",
    "STALL, 2, 1",
    "CUT, 2, 1",
    "ONE_WAY, 2, 1",
    "ONE_WAY, 1, 2"
  })
  void theSurvivorsGoOnWithinPatienceAndASecond(Kind kind, int site, int other) {
    FakeSites sites = start(tracker(), 400, new Outage(kind, site, other, 5_000, 20_000));

    assertThat(last(sites.runUntil(5_000 + PATIENCE_MS), "a0").step()).isLessThanOrEqualTo(50);
    AgentEstimate without = last(sites.runUntil(5_000 + PATIENCE_MS + 1_000), "a0");

    assertThat(without.step()).isGreaterThan(105);
    assertThat(without.absentSites()).containsExactly("west");
    assertThat(without.missing()).containsExactly("s2", "s5");
    assertThat(without.status()).isEqualTo(AgentEstimate.Status.PARTIAL);
    assertThat(without.values().get("x0")).isCloseTo(1.5, within(1e-14));
    assertThat(sites.links(MID))
        .extracting(LinkStatus::state)
        .containsExactly(State.UP, State.DOWN);
    assertThat(last(sites.runUntil(23_000), "a0").values().get("x0")).isCloseTo(3, within(1e-14));
    assertThat(steps(sites.runUntil(45_000), "a2"))
        .isEqualTo(LongStream.range(0, 400).boxed().toList());
  }

  @Test
  void whenTheGraphFallsApartTheClassicLawConvergesInEachPart() {
    Tracker.Builder classic = tracker().bandwidth(1).law(Law.classic().withRoundsPerStep(15));
    FakeSites sites = start(classic, 400, new Outage(Kind.CUT, MID, WEST, 5_000, 25_000));

    sites.runUntil(25_000);

    assertThat(last(sites, "a0").values().get("x1")).isCloseTo(15, within(1e-9));
    assertThat(last(sites, "a2").values().get("x1")).isCloseTo(60, within(1e-9));
    assertThat(last(sites, "a2").absentSites()).containsExactly("east", "mid");
    assertThat(last(sites.runUntil(45_000), "a0").values().get("x1")).isCloseTo(30, within(1e-9));
  }

  /**
   * Its producers held the readings while its cluster was down, and later send them at twice the
   * pace.
   */
  @Test
  void aSiteStaysAloneWhileItsBacklogComesInSoThatNobodyWaitsAndNothingIsLate() {
    LongUnaryOperator arrival =
        time -> time < 5_000 ? time : Math.max(time, 20_000 + (time - 5_000) / 2);
    FakeSites sites =
        new FakeSites(
            tracker().build(),
            arrivals(450, arrival),
            List.of(new Outage(Kind.KILL, WEST, MID, 5_000, 16_000)),
            10_000);

    for (long time = 12_000; time < 45_000; time += 100) {
      long behindMs = time - 100 * last(sites.runUntil(time), "a0").step();
      assertThat(behindMs).as("east at %d", time).isLessThanOrEqualTo(500);
    }

    assertThat(sites.kafka.rejects.records).isEmpty();
    assertThat(steps(sites.runUntil(50_000), "a2")).hasSize(450);
    assertThat(last(sites, "a0").absentSites()).isEmpty();
  }

  @Test
  void aSiteWhoseSensorsHaveDiedRejoinsAllTheSame() {
    List<Arrival> arrivals = arrivals(300, time -> time);
    arrivals.removeIf(it -> it.site() == WEST && it.at() >= 5_000);
    Outage outage = new Outage(Kind.KILL, WEST, MID, 5_000, 15_000);

    FakeSites sites = new FakeSites(tracker().build(), arrivals, List.of(outage), 10_000);

    AgentEstimate west = last(sites.runUntil(35_000), "a2");
    assertThat(west.step()).isEqualTo(299);
    assertThat(west.absentSites()).isEmpty();
    assertThat(west.missing()).containsExactly("s2", "s5");
  }

  @Test
  void sitesWithTheirOwnRowsBeginWithoutOneThatIsAbsentFromTheStart() {
    Outage outage = new Outage(Kind.KILL, WEST, MID, 0, 10_000);
    List<Tracker> own = Trackers.ownRows(tracker().build());
    FakeSites sites = new FakeSites(own, arrivals(200, time -> time), List.of(outage), 10_000);

    AgentEstimate without = last(sites.runUntil(9_000), "a0");

    assertThat(without.missing()).containsExactly("a2#*");
    assertThat(without.values().get("x0")).isCloseTo(1.5, within(1e-14));
    assertThat(last(sites.runUntil(25_000), "a0").values().get("x0")).isCloseTo(3, within(1e-14));
  }

  @Test
  void anOutageOfAllSitesAccusesNobody() {
    Outage[] outages =
        IntStream.of(EAST, MID, WEST)
            .mapToObj(site -> new Outage(Kind.STALL, site, MID, 5_000, 25_000 + 1_000 * site))
            .toArray(Outage[]::new);

    FakeSites sites = start(tracker(), 300, outages).runUntil(35_000);

    assertThat(sites.kafka.distinctEstimates()).hasSize(900).allMatch(it -> it.missing().isEmpty());
  }

  @Test
  void aSiteThatIsResetCatchesUpAloneAndRejoins() {
    FakeSites sites = start(tracker(), 200, new Outage(Kind.RESET, WEST, MID, 10_000, 11_000));

    sites.runUntil(25_000);

    assertThat(steps(sites, "a0")).hasSize(200);
    assertThat(steps(sites, "a2")).hasSize(200);
    assertThat(sites.kafka.estimates.get("a2").records.get(0).absentSites()).hasSize(2);
    assertThat(last(sites, "a2").missing()).isEmpty();
  }

  @Test
  void withoutPatienceAResetOfOneSiteIsRefused() {
    Tracker.Builder waiting =
        tracker().patience(null).clusters(Map.of("mid", Map.of("bootstrap.servers", "unused:1")));
    FakeSites sites = start(waiting, 200, new Outage(Kind.RESET, WEST, MID, 10_000, 11_000));

    assertThatThrownBy(() -> sites.runUntil(25_000))
        .isInstanceOf(BadInputException.class)
        .hasMessageContainingAll("site 'west' was reset", "patience", "lstrack reset");
  }

  @Test
  void aSiteWithOtherSettingsIsNamedWithWhatDiffersAndStopsNobody() {
    FakeSites sites = start(tracker(), 100);
    sites.replace(WEST, tracker().grace(Duration.ofSeconds(3)).build());

    sites.runUntil(9_000);

    assertThat(sites.links(MID).get(1).problem())
        .isEqualTo("has other settings: grace (2000ms here, 3000ms there)");
    assertThat(last(sites, "a0").absentSites()).containsExactly("west");
  }

  @ParameterizedTest
  @CsvSource({"500, false", "-500, false", "600, true", "-600, true"})
  void aSkewBeyondAQuarterOfTheGraceIsReported(long skewMs, boolean reported) {
    FakeSites sites = start(tracker(), 100, new Outage(Kind.SLOW, EAST, MID, 0, 400));
    sites.kafka.skews[WEST] = skewMs;

    LinkStatus west = sites.runUntil(5_000).links(MID).get(1);

    assertThat(west.site()).isEqualTo("west");
    assertThat(west.timing()).isEqualTo(new LinkStatus.Timing(0, skewMs, reported));
  }

  @Test
  void aLinksDelayIsMeasuredAndNotTakenForSkew() {
    FakeSites sites = start(tracker(), 10);
    sites.kafka.link(WEST, MID).delayMs = 1_400;

    assertThat(sites.runUntil(5_000).links(MID).get(1).timing())
        .isEqualTo(new LinkStatus.Timing(700, -700, false));
  }

  private static Tracker.Builder tracker() {
    return Tracker.builder("test", MODEL, Timeline.hertz(10))
        .graph(Shape.PATH)
        .sites(Map.of("east", List.of("a0"), "mid", List.of("a1"), "west", List.of("a2")))
        .patience(Duration.ofMillis(PATIENCE_MS));
  }

  private static FakeSites start(Tracker.Builder tracker, int steps, Outage... outages) {
    return new FakeSites(tracker.build(), arrivals(steps, time -> time), List.of(outages), 10_000);
  }

  /** Takes the arrival at west for a reading's time. The others arrive at once. */
  private static List<Arrival> arrivals(int steps, LongUnaryOperator atWest) {
    List<Arrival> arrivals = new ArrayList<>();
    for (long time = 0; time < 100L * steps; time += 100) {
      for (int site = EAST; site <= WEST; site++) {
        Map<String, Double> values =
            Map.of("s" + site, LEVELS[site], "s" + (site + 3), 10 * LEVELS[site]);
        long at = site == WEST ? atWest.applyAsLong(time) : time;
        arrivals.add(new Arrival(at, site, 0, Instant.ofEpochMilli(time), values));
      }
    }
    arrivals.sort(Comparator.comparingLong(Arrival::at));
    return arrivals;
  }

  private static AgentEstimate last(FakeSites sites, String agent) {
    List<AgentEstimate> all = sites.kafka.estimates.get(agent).records;
    return all.get(all.size() - 1);
  }

  private static List<Long> steps(FakeSites sites, String agent) {
    return sites.kafka.distinctEstimates().stream()
        .filter(it -> it.agent().equals(agent))
        .map(AgentEstimate::step)
        .toList();
  }
}
