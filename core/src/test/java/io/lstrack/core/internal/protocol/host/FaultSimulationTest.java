package io.lstrack.core.internal.protocol.host;

import static org.assertj.core.api.Assertions.assertThat;

import io.lstrack.core.AgentEstimate;
import io.lstrack.core.Rejection;
import io.lstrack.core.Simulation;
import io.lstrack.core.Timeline;
import io.lstrack.core.internal.protocol.exchange.Source;
import io.lstrack.core.internal.protocol.plan.Plan;
import io.lstrack.core.internal.protocol.plan.Sites;
import io.lstrack.core.internal.protocol.time.StepScheduler;
import io.lstrack.core.testing.Seeds;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;

/**
 * Run one seed with {@code -Dtest=FaultSimulationTest -Dseed=N}, or more with {@code -Dseeds=N}.
 */
class FaultSimulationTest {

  @Test
  void faultsLeaveNoTrace() {
    Seeds.forEach(
        60,
        random -> {
          Scenario scenario = Scenario.of(random, true);
          FakeKafka calm =
              cluster(scenario, Integer.MAX_VALUE)
                  .runUntil(scenario.end(), scenario.tickMs())
                  .kafka;
          FakeKafka rough = cluster(scenario, 1).runWithFaults(scenario.end(), random).kafka;

          assertThat(calm.distinctEstimates()).isNotEmpty();
          assertThat(rough.distinctEstimates()).isEqualTo(calm.distinctEstimates());
          assertThat(Set.copyOf(rough.rejects.records)).isEqualTo(Set.copyOf(calm.rejects.records));
        });
  }

  @Test
  void theAgentsChooseTheStepsAndReadingsThatACentralSchedulerWould() {
    Seeds.forEach(
        15,
        random -> {
          Scenario scenario = Scenario.of(random, false);

          FakeKafka kafka = cluster(scenario, 1).runUntil(scenario.end(), scenario.tickMs()).kafka;

          assertThat(kafka.distinctEstimates()).isEqualTo(scheduledCentrally(scenario));
        });
  }

  /** The central scheduler's simulation runs one step at a time. */
  @Test
  void runsOfStepsGiveTheSameBitsWhateverCutsThemShort() {
    Set<String> met = ConcurrentHashMap.newKeySet();
    Seeds.Run run =
        Seeds.forEach(
            80,
            random -> {
              Backlog backlog = Backlog.of(random);
              FakeCluster cluster = cluster(backlog.scenario(), 1 << random.nextInt(16));
              cluster.advanceTo(random.nextLong(backlog.end()));

              FakeKafka kafka = cluster.runWithFaults(backlog.end(), random).kafka;

              assertThat(kafka.distinctEstimates())
                  .isEqualTo(scheduledCentrally(backlog.scenario()));
              assertThat(kafka.largestPortion())
                  .isLessThanOrEqualTo(
                      backlog.scenario().tracker().statedBandwidth().orElse(32_000));
              met.addAll(backlog.metByRuns(kafka));
            });
    run.assertCoverage(
        () ->
            assertThat(met)
                .containsExactlyInAnyOrder("LATE", "GAP", "MISSING", "SILENT", "CRASH", "REMOVAL"));
  }

  /** A source's records have no arrival time. These all came in time, though nobody was looking. */
  @Test
  void noFaultMakesAReadingOnASourceLate() {
    Seeds.forEach(
        15,
        random -> {
          SiteScenario punctual = SiteScenario.of(random, false, false);
          int routers = 2 + random.nextInt(4);
          long start = Instant.parse("2026-01-01T00:00:00Z").toEpochMilli();
          List<Arrival> arrivals =
              punctual.arrivals().stream()
                  .map(
                      it ->
                          new Arrival(
                              start + it.at(),
                              it.site(),
                              random.nextInt(routers),
                              it.time().plusMillis(start),
                              it.values()))
                  .toList();
          Scenario scenario =
              new Scenario(
                  Sites.withoutLinks(punctual.tracker())
                      .grace(Duration.ofMillis(Scenario.GRACE_MS))
                      .build(),
                  routers,
                  arrivals);
          FakeCluster cluster = cluster(scenario, 1 << random.nextInt(16));
          cluster.kafka.withSource = true;
          long down = start + random.nextLong(10_000);
          cluster.runWithFaults(down, random).advanceTo(down + random.nextLong(20_000));
          FakeKafka kafka = cluster.runWithFaults(start + 2 * SiteScenario.END, random).kafka;

          assertThat(SiteScenario.unused(kafka)).isEmpty();
          assertThat(kafka.distinctEstimates()).isEqualTo(scheduledCentrally(scenario));
        });
  }

  /**
   * If a reading was both used and rejected, or neither, the readings that were not rejected give
   * other estimates.
   */
  @Test
  void everyReadingIsEitherUsedOrRejected() {
    Seeds.forEach(
        50,
        random -> {
          Scenario scenario = Scenario.of(random, true).closed();
          FakeKafka kafka =
              cluster(scenario, 2_000).runUntil(scenario.end(), scenario.tickMs()).kafka;
          Timeline timeline = scenario.tracker().timeline();
          Simulation simulation = new Simulation(scenario.tracker());
          List<AgentEstimate> estimates = new ArrayList<>();

          notRejected(kafka, timeline)
              .forEach(
                  (step, observations) -> {
                    Simulation.Outcome outcome =
                        simulation.observe(timeline.timeOf(step), observations);
                    assertThat(outcome.rejections())
                        .as("neither used nor rejected")
                        .allMatch(it -> it.reason() == Rejection.Reason.BAD_DATA);
                    estimates.addAll(outcome.estimates());
                  });

          estimates.sort(Comparator.comparing(AgentEstimate::agent));
          assertThat(kafka.distinctEstimates()).isEqualTo(estimates);
        });
  }

  /**
   * By step, the observations without their nulls and without what was rejected before their step
   * ran.
   */
  private static Map<Long, List<Map<String, Double>>> notRejected(
      FakeKafka kafka, Timeline timeline) {
    Set<List<Object>> rejected =
        kafka.rejects.records.stream()
            .filter(it -> it.reason() != Rejection.Reason.BAD_DATA)
            .map(it -> List.<Object>of(it.site(), it.source(), it.sensor()))
            .collect(Collectors.toSet());
    Map<Long, List<Map<String, Double>>> steps = new TreeMap<>();
    kafka.observations.forEach(
        (address, log) -> {
          for (int offset = 0; offset < log.records.size(); offset++) {
            Source source = new Source(address.partition(), offset);
            Map<String, Double> kept = new HashMap<>(log.records.get(offset).values());
            kept.entrySet()
                .removeIf(
                    it ->
                        it.getValue() == null
                            || rejected.contains(List.of(address.site(), source, it.getKey())));
            if (!kept.isEmpty()) {
              steps
                  .computeIfAbsent(
                      timeline.stepAt(log.records.get(offset).time()), step -> new ArrayList<>())
                  .add(kept);
            }
          }
        });
    return steps;
  }

  /**
   * Applies the rule of {@link StepScheduler} to all observations at once, and simulates the
   * outcome.
   */
  private static List<AgentEstimate> scheduledCentrally(Scenario scenario) {
    Timeline timeline = scenario.tracker().timeline();
    Function<Arrival, Long> stepOf = arrival -> timeline.stepAt(arrival.time());
    List<Arrival> waiting = new ArrayList<>(scenario.arrivals());
    waiting.removeIf(
        a ->
            a.values().containsKey("typo")
                || a.values().values().stream().allMatch(v -> v != null && v.isNaN()));
    Simulation simulation = new Simulation(scenario.tracker());
    List<AgentEstimate> estimates = new ArrayList<>();
    while (!waiting.isEmpty()) {
      long start =
          waiting.stream()
              .mapToLong(a -> Math.max(a.at(), timeline.timeOf(stepOf.apply(a)).toEpochMilli()))
              .min()
              .orElseThrow();
      List<Arrival> inTime =
          waiting.stream().filter(a -> a.at() < start + Scenario.GRACE_MS).toList();
      long step = inTime.stream().map(stepOf).min(Long::compare).orElseThrow();
      List<Map<String, Double>> used =
          inTime.stream().filter(a -> stepOf.apply(a) == step).map(Arrival::values).toList();
      estimates.addAll(simulation.observe(timeline.timeOf(step), used).estimates());
      waiting.removeIf(arrival -> stepOf.apply(arrival) <= step);
    }
    estimates.sort(Comparator.comparing(AgentEstimate::agent));
    return estimates;
  }

  private static FakeCluster cluster(Scenario scenario, int snapshotBytes) {
    return new FakeCluster(
        Plan.of(scenario.tracker()), scenario.routers(), snapshotBytes, scenario.arrivals());
  }
}
