package io.lstrack.core.internal.protocol.host;

import static org.assertj.core.api.Assertions.assertThat;

import io.lstrack.core.AgentEstimate;
import io.lstrack.core.Filter;
import io.lstrack.core.Law;
import io.lstrack.core.Model;
import io.lstrack.core.Shape;
import io.lstrack.core.Simulation;
import io.lstrack.core.Tracker;
import io.lstrack.core.internal.protocol.host.FakeKafka.Change;
import io.lstrack.core.internal.protocol.host.FakeKafka.Log;
import io.lstrack.core.internal.protocol.host.FakeTask.Hosting;
import io.lstrack.core.internal.protocol.plan.Address;
import io.lstrack.core.internal.protocol.plan.Plan;
import io.lstrack.core.internal.protocol.storage.StoreHeader;
import io.lstrack.core.internal.support.ByteReader;
import io.lstrack.core.testing.ReferenceSolver;
import io.lstrack.core.testing.Trackers;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.zip.GZIPInputStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Resumes from stores and exchange topics that releases wrote. The files stand for what users have,
 * so they are never written again; a new format adds its own with {@link KilledTracker}.
 *
 * <p>For each host a file of format 1 holds the store's entries, the journal's start, its committed
 * offset and its end, and the journal's records.
 */
class StoredFormatTest {
  private static final long END = 40_000;
  private static final Model MODEL =
      Trackers.model(
          3, 0.3, new double[][] {{1, 2, 0}, {0, 1, 3}, {2, 0, 1}, {1, 1, 1}, {3, 1, 2}});

  /** The sensor with gaps reads a constant, so the two versions' filters agree. */
  @ParameterizedTest
  @ValueSource(strings = {"calibrated", "classic"})
  void whatFormat1StoredGoesOnWithTheSameBits(String law) throws IOException {
    Plan plan =
        Plan.of(
            settings(law.equals("classic") ? Law.classic().withRoundsPerStep(3) : Law.calibrated())
                .filter(new Filter.Butterworth(0.2, 3))
                .build());
    List<Arrival> arrivals = arrivals(step -> step % 2 == 0 ? null : 1.0);
    FakeCluster cluster = new FakeCluster(plan, 1, 1_500, arrivals).runUntil(14_300, 250);

    replaceState(cluster, plan, recorded("format-1-" + law));

    assertThat(cluster.kafka.exchange.values())
        .as("trimmed, so the snapshots are needed")
        .allMatch(log -> log.start > 0);
    assertThat(cluster.runUntil(END, 250).kafka.distinctEstimates())
        .hasSize(3 * 30)
        .isEqualTo(
            new FakeCluster(plan, 1, 1_500, arrivals).runUntil(END, 250).kafka.distinctEstimates());
  }

  /**
   * Twelve kills, with records beyond the committed offsets and output half written. Each case also
   * holds the time, the router's offset and how many estimates each agent had published.
   */
  @ParameterizedTest
  @ValueSource(strings = {"calibrated", "classic"})
  void format1KilledInMidStepLosesNoStepAndChangesItsFilterBetweenTwo(String law)
      throws IOException {
    Tracker unfiltered =
        settings(
                law.equals("classic")
                    ? Law.classic().withGains(0.005, 20, 1).withRoundsPerStep(3)
                    : Law.calibrated())
            .build();
    Plan plan =
        Plan.of(
            unfiltered.toBuilder().filter(new Filter.Exponential(Duration.ofSeconds(3))).build());
    List<Arrival> arrivals = arrivals(step -> step % 3 == 1 ? null : 1.0 * (step * step % 7));
    ByteReader in = recorded("format-1-killed-" + law);

    for (int kill = 0; kill < 12; kill++) {
      FakeCluster cluster = new FakeCluster(plan, 1, 1_500, arrivals);
      cluster.advanceTo(in.getLong());
      cluster.kafka.observations.get(new Address(0, 0)).committed = in.getInt();
      cluster.tasks.set(0, cluster.tasks.get(0).successor(false));
      replaceState(cluster, plan, in);
      int[] published = {in.getInt(), in.getInt(), in.getInt()};

      List<AgentEstimate> resumed =
          cluster.runWithFaults(END, new SplittableRandom(kill)).kafka.distinctEstimates();

      for (int agent = 0; agent < 3; agent++) {
        assertThat(cluster.kafka.estimates.get("a" + agent).records)
            .map(AgentEstimate::step)
            .containsAll(LongStream.range(published[agent], 30).boxed().toList());
      }
      int first = published[0];
      assertThat(IntStream.range(first, first + 9))
          .as("kill %d", kill)
          .anyMatch(switchStep -> agree(resumed, expected(unfiltered, arrivals, switchStep)));
    }
  }

  /** {@code -Dseeds=16} takes all recorded kills, and {@code -Drecorded=PREFIX} other files. */
  @ParameterizedTest
  @EnumSource
  void format2KilledAtAnyMomentRepeatsItsBitsAndLosesNoStep(UpgradeCase tracker)
      throws IOException {
    List<AgentEstimate> expected = tracker.expected();
    ByteReader in =
        recorded(
            KilledTracker.fileOf(
                System.getProperty("recorded", "src/test/resources/format-2"), tracker));

    int kills = Math.min(in.getInt(), Integer.getInteger("seeds", 4));

    for (int kill = 0; kill < kills; kill++) {
      KilledTracker killed = KilledTracker.read(tracker, in, kill % 2 == 0);
      List<AgentEstimate> resumed =
          killed
              .cluster()
              .runWithFaults(END, new SplittableRandom(kill))
              .runUntil(END + 5_000, 100)
              .kafka
              .distinctEstimates();

      Map<List<Object>, Long> all = new HashMap<>(killed.published());
      for (AgentEstimate estimate : resumed) {
        long digest = KilledTracker.digestOf(estimate);
        assertThat(all.computeIfAbsent(KilledTracker.keyOf(estimate), key -> digest))
            .as("kill %d: the repeat %s", kill, estimate)
            .isEqualTo(digest);
      }
      assertThat(all).as("kill %d", kill).hasSameSizeAs(expected);
      assertThat(agree(resumed, expected)).as("kill %d", kill).isTrue();
    }
  }

  /** Filters by hand: once per reading before a step, and once per step of time from then on. */
  private static List<AgentEstimate> expected(
      Tracker unfiltered, List<Arrival> arrivals, int switchStep) {
    Simulation simulation = new Simulation(unfiltered);
    Map<String, Double> outputs = new HashMap<>();
    Map<String, Integer> lastSteps = new HashMap<>();
    List<AgentEstimate> estimates = new ArrayList<>();
    for (int step = 0; step < arrivals.size(); step++) {
      Map<String, Double> filtered = new HashMap<>();
      for (Map.Entry<String, Double> reading : arrivals.get(step).values().entrySet()) {
        Integer last = lastSteps.put(reading.getKey(), step);
        double decay = Math.exp(-(last == null || step < switchStep ? 1 : step - last) / 3.0);
        filtered.put(
            reading.getKey(),
            outputs.merge(
                reading.getKey(), reading.getValue(), (y, u) -> decay * y + (1 - decay) * u));
      }
      estimates.addAll(simulation.observe(Instant.ofEpochSecond(step), filtered).estimates());
    }
    return estimates;
  }

  private static boolean agree(List<AgentEstimate> resumed, List<AgentEstimate> byStepAndAgent) {
    return resumed.stream()
        .allMatch(
            found -> {
              AgentEstimate right =
                  byStepAndAgent.get(
                      (int) (3 * found.step()) + Integer.parseInt(found.agent().substring(1)));
              return found.missing().equals(right.missing())
                  && ReferenceSolver.relativeError(
                          ReferenceSolver.values(found.values()),
                          ReferenceSolver.values(right.values()))
                      < 1e-12;
            });
  }

  private static Tracker.Builder settings(Law law) {
    return Trackers.of(MODEL).graph(Shape.PATH).bandwidth(2).law(law);
  }

  /**
   * The first sensor is silent where its reading is null, so that some steps are waiting at any
   * time.
   */
  private static List<Arrival> arrivals(IntFunction<Double> firstSensor) {
    List<Arrival> arrivals = new ArrayList<>();
    for (int step = 0; step < 30; step++) {
      Map<String, Double> values =
          Trackers.readings(firstSensor.apply(step), 0.1 * step, 3.0, 0.7, -0.3 * step);
      values.remove("s0", null);
      arrivals.add(new Arrival(1_000L * step, 0, 0, Instant.ofEpochSecond(step), values));
    }
    return arrivals;
  }

  private static ByteReader recorded(String name) throws IOException {
    return recorded(Path.of("src/test/resources", name + ".gz"));
  }

  private static ByteReader recorded(Path file) throws IOException {
    try (InputStream stream = new GZIPInputStream(Files.newInputStream(file))) {
      return new ByteReader(stream.readAllBytes());
    }
  }

  private static void replaceState(FakeCluster cluster, Plan plan, ByteReader in) {
    for (int i = 1; i < cluster.tasks.size(); i++) {
      FakeTask task = cluster.tasks.get(i);
      FakeKafka.Changelog changelog = new FakeKafka.Changelog();
      cluster.kafka.changelogs.put(task.address, changelog);
      for (int left = in.getInt(); left > 0; left--) {
        changelog.records.add(new Change(in.getBytes(), in.getBytes()));
      }
      Log<byte[]> log = cluster.kafka.exchange.get(task.address);
      log.start = in.getInt();
      log.committed = in.getInt();
      log.records.clear();
      for (int offset = 0, end = in.getInt(); offset < end; offset++) {
        log.records.add(offset < log.start ? null : in.getBytes());
      }
      Hosting resumed = (Hosting) task.successor(false);
      StoreHeader.check(resumed.disk, plan.fingerprintOf(plan.tracker().site()));
      cluster.tasks.set(i, resumed);
    }
  }
}
