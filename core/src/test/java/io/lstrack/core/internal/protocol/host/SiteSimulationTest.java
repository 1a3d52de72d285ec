package io.lstrack.core.internal.protocol.host;

import static io.lstrack.core.internal.protocol.host.SiteScenario.END;
import static io.lstrack.core.internal.protocol.host.SiteScenario.FAULTS_END;
import static io.lstrack.core.internal.protocol.host.SiteScenario.PATIENCE_MS;
import static io.lstrack.core.internal.protocol.host.SiteScenario.STEPS;
import static org.assertj.core.api.Assertions.assertThat;

import io.lstrack.core.AgentEstimate;
import io.lstrack.core.Simulation;
import io.lstrack.core.Timeline;
import io.lstrack.core.Tracker;
import io.lstrack.core.internal.protocol.host.Outage.Kind;
import io.lstrack.core.testing.Seeds;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** The fault simulator on sites with links. It takes {@code -Dseed=N} and {@code -Dseeds=N}. */
class SiteSimulationTest {
  @Test
  void everyEstimateIsTheSolutionOverWhatItNamesAndAllSitesRejoin() {
    Set<String> met = ConcurrentHashMap.newKeySet();
    Seeds.Run run =
        Seeds.forEach(
            300,
            random -> {
              boolean classic = random.nextInt(10) == 0;
              boolean late = random.nextInt(4) == 0;
              SiteScenario scenario = SiteScenario.of(random, classic, late);
              List<Outage> outages = new ArrayList<>();
              for (int left = 1 + random.nextInt(4); left > 0; left--) {
                Kind kind = Kind.values()[random.nextInt(Kind.values().length)];
                long length = random.nextLong(200, 6_000);
                // In another life other readings could be late.
                kind = late && kind == Kind.RESET ? Kind.KILL : kind;
                outages.add(
                    scenario.outage(random, kind, random.nextLong(FAULTS_END - length), length));
              }

              FakeSites sites =
                  scenario
                      .start(outages, 1 << random.nextInt(8, 16))
                      .runWithFaults(FAULTS_END, random)
                      .runUntil(END);

              assertThat(late || SiteScenario.unused(sites.kafka).isEmpty())
                  .as("none is late")
                  .isTrue();
              Truth truth = new Truth(scenario.tracker(), scenario.readingsUsed(sites.kafka));
              List<AgentEstimate> estimates = sites.kafka.distinctEstimates();
              sites.earlierLives.forEach(truth::check);
              estimates.forEach(truth::check);
              truth.checkThatNoReadingIsPassedOver(estimates);
              assertThat(estimates)
                  .filteredOn(it -> it.step() == STEPS - 1)
                  .as("the last step")
                  .hasSameSizeAs(scenario.tracker().graph().agents())
                  .allMatch(
                      it ->
                          it.missing()
                                  .equals(it.verdict() == null ? List.of() : it.verdict().removed())
                              && it.absentSites().isEmpty());
              if (outages.size() == 1
                  && estimates.stream().anyMatch(it -> !it.absentSites().isEmpty())) {
                met.add(outages.get(0).kind() + (classic ? " classic" : ""));
              }
            });
    run.assertCoverage(
        () ->
            assertThat(met)
                .as("outages that split a tracker")
                .hasSizeGreaterThan(Kind.values().length));
  }

  @Test
  void anOutageThatIsShorterThanPatienceLeavesNoTrace() {
    Seeds.forEach(
        25,
        random -> {
          SiteScenario scenario = SiteScenario.of(random, random.nextInt(10) == 0, false);
          List<Kind> kinds =
              List.of(Kind.KILL, Kind.PAUSE, Kind.STALL, Kind.CUT, Kind.ONE_WAY, Kind.SLOW);
          Kind kind = kinds.get(random.nextInt(kinds.size()));
          Outage outage = scenario.outage(random, kind, random.nextLong(15_000), PATIENCE_MS - 1);

          FakeSites sites = scenario.start(List.of(outage), 4_000).runUntil(END);

          assertThat(sites.kafka.distinctEstimates()).isEqualTo(simulated(scenario, sites));
        });
  }

  @Test
  void withoutPatienceEvenLostPortionsLeaveNoTraceInTheCalibratedLaw() {
    Seeds.forEach(
        25,
        random -> {
          SiteScenario patient = SiteScenario.of(random, false, false);
          Tracker tracker =
              patient.tracker().toBuilder()
                  .patience(null)
                  .clusters(Map.of("site0", Map.of("bootstrap.servers", "unused:1")))
                  .build();
          SiteScenario scenario =
              new SiteScenario(tracker, patient.arrivals(), patient.skews(), patient.ownRows());
          List<Outage> outages =
              Stream.of(Kind.HOLE, Kind.HOLE, Kind.KILL)
                  .map(kind -> scenario.outage(random, kind, random.nextLong(8_000), 4_000))
                  .toList();

          FakeSites sites =
              scenario.start(outages, 1_000).runWithFaults(FAULTS_END, random).runUntil(END);

          assertThat(sites.kafka.distinctEstimates()).isEqualTo(simulated(scenario, sites));
        });
  }

  private static List<AgentEstimate> simulated(SiteScenario scenario, FakeSites sites) {
    assertThat(SiteScenario.unused(sites.kafka)).isEmpty();
    Simulation simulation = new Simulation(scenario.trackers());
    Timeline timeline = scenario.tracker().timeline();
    return scenario.readingsUsed(sites.kafka).entrySet().stream()
        .map(step -> simulation.observe(timeline.timeOf(step.getKey()), step.getValue()))
        .flatMap(outcome -> outcome.estimates().stream())
        .sorted(Comparator.comparing(AgentEstimate::agent))
        .toList();
  }
}
