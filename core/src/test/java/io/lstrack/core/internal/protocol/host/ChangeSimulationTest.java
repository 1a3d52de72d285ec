package io.lstrack.core.internal.protocol.host;

import static io.lstrack.core.internal.protocol.host.SiteScenario.END;
import static io.lstrack.core.internal.protocol.host.SiteScenario.PERIOD_MS;
import static io.lstrack.core.internal.protocol.host.SiteScenario.STEPS;
import static org.assertj.core.api.Assertions.assertThat;

import io.lstrack.core.AgentEstimate;
import io.lstrack.core.Filter;
import io.lstrack.core.Law;
import io.lstrack.core.Model;
import io.lstrack.core.Sensor;
import io.lstrack.core.Simulation;
import io.lstrack.core.Tracker;
import io.lstrack.core.internal.protocol.Time;
import io.lstrack.core.internal.protocol.host.Outage.Kind;
import io.lstrack.core.internal.protocol.plan.Sites;
import io.lstrack.core.testing.Seeds;
import io.lstrack.core.testing.Trackers;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** The fault simulator on trackers that are changed while they run. */
class ChangeSimulationTest {
  /**
   * Tasks crash and lag all the time, so also between hearing of a change and settling its step.
   */
  @Test
  void changesUnderFaultsGiveTheBitsOfASimulationThatSwitchesAtTheReportedSteps() {
    Seeds.forEach(
        30,
        random -> {
          SiteScenario full = SiteScenario.of(random, false, false);
          Tracker waiting =
              random.nextBoolean()
                  ? Sites.withoutLinks(full.tracker()).build()
                  : full.tracker().toBuilder().patience(Duration.ofHours(1)).build();
          if (random.nextInt(4) == 0
              && waiting.model().sensors().stream().noneMatch(Sensor::isExact)) {
            waiting =
                waiting.toBuilder()
                    .law(Law.classic().withGains(0.01, 2, 1).withRoundsPerStep(2))
                    .badData(null)
                    .build();
          }
          Tracker tracker = Changes.thinned(random, waiting);
          SiteScenario scenario =
              new SiteScenario(tracker, full.arrivals(), full.skews(), full.ownRows());
          List<Tracker> revisions = new ArrayList<>(List.of(tracker));
          FakeSites sites = scenario.start(List.of(), 1 << random.nextInt(14));
          List<Long> asked = new ArrayList<>();
          for (long time = random.nextLong(4_000); time < 12_000; time += random.nextLong(6_000)) {
            sites.runWithFaults(time, random);
            Tracker next =
                Changes.of(random, revisions.get(revisions.size() - 1), waiting.model().sensors());
            revisions.add(next);
            // Beyond the readings that have been routed, which may lack a new sensor's.
            asked.add(sites.kafka.now / PERIOD_MS + 1 + random.nextInt(4));
            applyEverywhere(sites, scenario, next, asked.get(asked.size() - 1));
          }
          sites.runWithFaults(15_000, random).runUntil(END);

          List<AgentEstimate> estimates = sites.kafka.distinctEstimates();

          assertThat(estimates).isEqualTo(simulate(scenario, revisions, sites));
          assertThat(estimates)
              .filteredOn(it -> it.step() == STEPS - 1)
              .allMatch(it -> it.revision() == asked.size());
          sites.kafka.switches.forEach(
              (site, log) ->
                  log.records.forEach(
                      it ->
                          assertThat(it.step())
                              .isGreaterThanOrEqualTo(asked.get(it.revision() - 1))));
        });
  }

  /** Parts may then be under different revisions, and each estimate says under which. */
  @Test
  void whileSitesComeAndGoEveryEstimateIsTheSolutionUnderTheSharedModelThatItNames() {
    Seeds.forEach(
        30,
        random -> {
          SiteScenario full = SiteScenario.of(random, false, false);
          Tracker tracker =
              full.tracker().toBuilder()
                  .filter(new Filter.MovingAverage(1))
                  .hold(Duration.ZERO)
                  .build();
          List<Sensor> heavier =
              tracker.model().sensors().stream()
                  .map(
                      it ->
                          it.isConstant()
                              ? it
                              : new Sensor(
                                  it.name(), it.agent(), random.nextInt(2, 9), it.coefficients()))
                  .toList();
          Tracker changed =
              tracker.toBuilder().model(new Model(tracker.model().unknowns(), heavier)).build();
          SiteScenario scenario = new SiteScenario(tracker, full.arrivals(), full.skews(), false);
          long time = random.nextLong(1_000, 8_000);
          List<Outage> outages =
              Stream.of(Kind.HOLE, Kind.CUT, Kind.KILL)
                  .map(
                      kind ->
                          scenario.outage(random, kind, time + random.nextLong(-1_000, 800), 3_000))
                  .toList();
          FakeSites sites = scenario.start(outages, 2_000).runWithFaults(time, random);
          applyEverywhere(sites, scenario, changed, Time.BEFORE_ALL);

          sites.runWithFaults(SiteScenario.FAULTS_END, random).runUntil(END);

          Map<Long, Map<String, Double>> readings = scenario.readingsUsed(sites.kafka);
          List<Truth> truths = List.of(new Truth(tracker, readings), new Truth(changed, readings));
          List<AgentEstimate> estimates = sites.kafka.distinctEstimates();
          estimates.forEach(it -> truths.get(it.revision()).check(it));
          truths.get(0).checkThatNoReadingIsPassedOver(estimates);
          assertThat(estimates)
              .filteredOn(it -> it.step() == STEPS - 1)
              .allMatch(it -> it.revision() == 1);
        });
  }

  private static void applyEverywhere(
      FakeSites sites, SiteScenario scenario, Tracker changed, long step) {
    List<Tracker> files = scenario.ownRows() ? Trackers.ownRows(changed) : List.of(changed);
    for (int site = 0; site < changed.sites().size(); site++) {
      sites.apply(site, files.get(site % files.size()), step);
    }
  }

  /** Each site may have settled on a step of its own, unless they changed a shared model. */
  private static List<AgentEstimate> simulate(
      SiteScenario scenario, List<Tracker> revisions, FakeSites sites) {
    Tracker tracker = scenario.tracker();
    Simulation simulation = new Simulation(scenario.trackers());
    for (int revision = 1; revision < revisions.size(); revision++) {
      Tracker changed = revisions.get(revision);
      List<Tracker> files = scenario.ownRows() ? Trackers.ownRows(changed) : List.of(changed);
      for (int site = 0; site < files.size(); site++) {
        int number = revision;
        long step =
            sites.kafka.switches.get(site).records.stream()
                .filter(it -> it.revision() >= number)
                .findFirst()
                .orElseThrow()
                .step();
        simulation.apply(tracker.timeline().timeOf(step), files.get(site));
      }
    }
    Set<String> known =
        revisions.stream()
            .flatMap(it -> it.model().sensors().stream())
            .map(Sensor::name)
            .collect(Collectors.toSet());
    List<AgentEstimate> estimates = new ArrayList<>();
    scenario.arrivals().stream()
        .filter(it -> known.containsAll(it.values().keySet()))
        .collect(
            Collectors.groupingBy(
                Arrival::time,
                TreeMap::new,
                Collectors.mapping(Arrival::values, Collectors.toList())))
        .forEach(
            (time, observations) ->
                estimates.addAll(simulation.observe(time, observations).estimates()));
    estimates.sort(Comparator.comparing(AgentEstimate::agent));
    return estimates;
  }
}
