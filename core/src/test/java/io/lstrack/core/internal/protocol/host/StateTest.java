package io.lstrack.core.internal.protocol.host;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.lstrack.core.BadInputException;
import io.lstrack.core.Law;
import io.lstrack.core.Model;
import io.lstrack.core.Sensor;
import io.lstrack.core.Shape;
import io.lstrack.core.Tracker;
import io.lstrack.core.internal.protocol.change.Revisions;
import io.lstrack.core.internal.protocol.exchange.Message;
import io.lstrack.core.internal.protocol.exchange.Wire;
import io.lstrack.core.internal.protocol.host.FakeTask.Hosting;
import io.lstrack.core.internal.protocol.plan.Address;
import io.lstrack.core.internal.protocol.plan.Fingerprint;
import io.lstrack.core.internal.protocol.plan.Plan;
import io.lstrack.core.internal.protocol.storage.Keys;
import io.lstrack.core.internal.protocol.storage.MemoryStore;
import io.lstrack.core.internal.protocol.storage.StoreHeader;
import io.lstrack.core.testing.Trackers;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class StateTest {
  private static final Model MODEL = Trackers.model(2, 1, new double[][] {{1, 0}, {0, 1}, {1, 1}});
  private static final Map<String, List<String>> SITES =
      Map.of("east", List.of("a0"), "west", List.of("a1"));

  @Test
  void theStoreAndTheJournalLevelOffOver100000Rounds() {
    Tracker tracker =
        Trackers.of(MODEL).bandwidth(1).law(Law.classic().withRoundsPerStep(50)).build();
    List<Arrival> arrivals =
        IntStream.range(0, 2_000)
            .mapToObj(step -> arrival(step, 0, Trackers.readings(1.0, 2.0, 3.0)))
            .toList();
    FakeCluster cluster = new FakeCluster(Plan.of(tracker), 1, 20_000, arrivals);

    int[] early = largestSizes(cluster, 0, 200);
    int[] late = largestSizes(cluster, 200, 2_003);

    assertThat(cluster.kafka.distinctEstimates()).hasSize(2 * 2_000);
    assertThat(late[0]).as("entries in a store").isLessThanOrEqualTo(early[0] + 5);
    assertThat(late[1]).as("records in a journal").isLessThan(early[1] * 5 / 4).isLessThan(1_000);
  }

  /** Each step would take a trip of its own if it ran alone, and two if its gaps were new. */
  @ParameterizedTest
  @ValueSource(strings = {"nothing", "nulls", "a sensor", "an agent"})
  void aBacklogTakesFewTripsAndFewEntriesInTheStoreThoughThereIsMissing(String missing) {
    List<Arrival> arrivals = new ArrayList<>();
    for (int step = 0; step < 3_000; step++) {
      Map<String, Double> values = Trackers.readings(1.0, 2.0, 3.0);
      switch (missing) {
        case "nulls" ->
            values.replaceAll(
                (sensor, value) -> sensor.equals("s1") || arrivals.size() % 3 > 0 ? value : null);
        case "a sensor" -> values.remove("s0");
        case "an agent" -> values.remove("s1");
        default -> {}
      }
      arrivals.add(arrival(step, 0, values));
    }
    FakeCluster cluster = new FakeCluster(Plan.of(Trackers.of(MODEL).build()), 1, 20_000, arrivals);
    cluster.deliverWithoutTicks(3_010_000);
    int entries = ((Hosting) cluster.tasks.get(1)).disk.entries.size();

    cluster.runUntil(3_011_000, 250);

    assertThat(entries).as("entries for the waiting readings").isBetween(10, 300);
    assertThat(cluster.kafka.distinctEstimates()).hasSize(2 * 3_000);
    assertThat(cluster.kafka.portions()).isLessThan(2 * 3_000 / 30);
  }

  /** A lone agent sends nothing, so no snapshot falls due while it works off stored readings. */
  @Test
  void theReadingsThatWereUsedLeaveTheHeapBetweenSnapshots() {
    Model lone = Trackers.model(1, 1, new double[][] {{1, 0}, {0, 1}, {1, 1}});
    List<Arrival> arrivals = new ArrayList<>();
    for (int step = 0; step < 3_000; step++) {
      Map<String, Double> values = Trackers.readings(1.0, 2.0, 3.0);
      arrivals.add(new Arrival(9_000_000, 0, 0, Instant.ofEpochSecond(step), values));
    }
    Plan plan = Plan.of(Trackers.of(lone).build());

    FakeCluster cluster =
        new FakeCluster(plan, 1, Integer.MAX_VALUE, arrivals).runUntil(9_005_000, 250);

    int stored =
        ((Hosting) cluster.tasks.get(1))
            .disk.entries.subMap(Keys.USED.of(0), Keys.USED.of(1)).values().stream()
                .mapToInt(page -> page.length)
                .sum();
    assertThat(cluster.kafka.distinctEstimates()).hasSize(3_000);
    assertThat(stored).as("all but a page, at 44 bytes a step").isGreaterThan(3_000 * 44 - 32_768);
  }

  @Test
  void aConsumerWhoseOffsetsHaveExpiredResumesAtTheJournalsStart() {
    List<Arrival> arrivals =
        IntStream.range(0, 60)
            .mapToObj(step -> arrival(step, 0, Trackers.readings(1.0 * step, 2.0, 3.0)))
            .toList();
    Plan plan = Plan.of(Trackers.of(MODEL).law(Law.classic()).build());
    FakeCluster cluster = new FakeCluster(plan, 1, 2_000, arrivals).runUntil(30_000, 250);

    for (int i = 0; i < cluster.tasks.size(); i++) {
      cluster.tasks.set(i, cluster.tasks.get(i).successor(false));
      cluster.tasks.get(i).position = 0;
    }

    assertThat(cluster.kafka.exchange.values()).allMatch(log -> log.start > 0);
    assertThat(cluster.runUntil(70_000, 250).kafka.distinctEstimates())
        .hasSize(120)
        .isEqualTo(
            new FakeCluster(plan, 1, 2_000, arrivals)
                .runUntil(70_000, 250)
                .kafka
                .distinctEstimates());
  }

  @Test
  void stateFromOtherSettingsIsRefusedWithWhatDiffers() {
    MemoryStore store = new MemoryStore();
    StoreHeader.check(store, fingerprint(Trackers.of(MODEL)));
    Model other = Trackers.model(2, 1, new double[][] {{1, 0}, {0, 1}, {1, 2}});

    assertThatThrownBy(() -> StoreHeader.check(store, fingerprint(Trackers.of(other).bandwidth(1))))
        .isInstanceOf(BadInputException.class)
        .hasMessageContainingAll(
            "bandwidth (1 here, 2 stored)", "model (3 sensors #", "lstrack reset")
        .message()
        .doesNotContain("graph");
  }

  @Test
  void rangesAndDiagnosticsMayChangeBetweenRuns() {
    List<Sensor> ranged =
        MODEL.sensors().stream()
            .map(s -> new Sensor(s.name(), s.agent(), 1, -5, 5, s.coefficients()))
            .toList();

    assertThat(fingerprint(Trackers.of(new Model(MODEL.unknowns(), ranged)).standardErrors(true)))
        .isEqualTo(fingerprint(Trackers.of(MODEL)));
  }

  @Test
  void constantsAndOffsetsMayNotChangeBetweenRuns() {
    Sensor row = new Sensor("s", "a", 1, Map.of("x", 1.0));
    Sensor other = new Sensor("t", "a", 1, Map.of("x", 1.0));

    assertThat(
            List.of(
                    row,
                    row.withConstant(0),
                    row.withConstant(1),
                    row.withOffset(1),
                    row.withOffset(2))
                .stream()
                .map(s -> fingerprint(Trackers.of(new Model(List.of("x"), List.of(s, other))))))
        .doesNotHaveDuplicates();
  }

  @Test
  void aLaterFormatIsRefused() {
    MemoryStore store = new MemoryStore();
    store.put(Keys.HEADER.of(0), new byte[] {4});
    byte[] message = Wire.encode(new Message.Probe());
    message[1] = 4;

    assertThatThrownBy(() -> StoreHeader.check(store, fingerprint(Trackers.of(MODEL))))
        .hasMessageContainingAll("state has format version 4", "upgrade");
    assertThatThrownBy(() -> Wire.decode(message)).hasMessageContaining("format version 4");
  }

  @Test
  void aSiteWithOtherSettingsIsRefusedBeforeAnyReading() {
    Plan plan = Plan.of(Trackers.of(MODEL).sites(SITES).build());
    Plan other = Plan.of(Trackers.of(MODEL).sites(SITES).grace(Duration.ofSeconds(5)).build());
    FakeCluster cluster = new FakeCluster(plan, 1, 1_000, List.of(arrival(0, 0, Map.of())));
    cluster.tasks.set(
        3, new Hosting(cluster.kafka, new Address(1, 0), new Revisions(other), 1_000));

    assertThatThrownBy(() -> cluster.runUntil(1, 1))
        .isInstanceOf(BadInputException.class)
        .hasMessageContainingAll(
            "site 'west' has other settings: grace (2000ms here, 5000ms there)", "reset");
  }

  @Test
  void underTheClassicLawASiteNeedsOnlyItsOwnRows() {
    Function<Model, Plan> planOf =
        model ->
            Plan.of(
                Trackers.of(model)
                    .sites(SITES)
                    .graph(Shape.PATH)
                    .law(Law.classic().withGains(0.1, 2, 1))
                    .build());
    List<Arrival> arrivals = new ArrayList<>();
    for (int step = 0; step < 5; step++) {
      arrivals.add(arrival(step, 0, Map.of("s0", 1.0, "s2", 3.0 + step)));
      arrivals.add(arrival(step, 1, Map.of("s1", 2.0)));
    }
    Plan whole = planOf.apply(MODEL);
    FakeCluster cluster = new FakeCluster(whole, 1, 1_000, arrivals);
    for (int site = 0; site < 2; site++) {
      String agent = "a" + site;
      Plan own =
          planOf.apply(
              new Model(
                  MODEL.unknowns(),
                  MODEL.sensors().stream().filter(s -> s.agent().equals(agent)).toList()));
      Address address = new Address(site, 0);
      cluster.tasks.set(site, new FakeTask.Routing(cluster.kafka, address, new Revisions(own)));
      cluster.tasks.set(2 + site, new Hosting(cluster.kafka, address, new Revisions(own), 1_000));
    }

    assertThat(cluster.runUntil(9_000, 250).kafka.distinctEstimates())
        .hasSize(10)
        .isEqualTo(
            new FakeCluster(whole, 1, 1_000, arrivals)
                .runUntil(9_000, 250)
                .kafka
                .distinctEstimates());
    assertThat(cluster.kafka.exchange.get(new Address(1, 0)).records.stream().map(Wire::decode))
        .filteredOn(Message.Readings.class::isInstance)
        .hasSize(5)
        .allSatisfy(
            message -> assertThat(((Message.Readings) message).values()).containsExactly(2.0));
  }

  /** The most entries in the first host's store, and records in its journal, over some steps. */
  private static int[] largestSizes(FakeCluster cluster, int firstStep, int endStep) {
    Hosting task = (Hosting) cluster.tasks.get(1);
    FakeKafka.Log<byte[]> journal = cluster.kafka.exchange.get(task.address);
    int[] largest = new int[2];
    for (int step = firstStep; step < endStep; step++) {
      cluster.runUntil(1_000L * step + 1, 1_000);
      largest[0] = Math.max(largest[0], task.disk.entries.size());
      largest[1] = Math.max(largest[1], journal.records.size() - journal.start);
    }
    return largest;
  }

  private static Fingerprint fingerprint(Tracker.Builder builder) {
    Tracker tracker = builder.build();
    return Plan.of(tracker).fingerprintOf(tracker.site());
  }

  private static Arrival arrival(int step, int site, Map<String, Double> values) {
    return new Arrival(1_000L * step, site, 0, Instant.ofEpochSecond(step), values);
  }
}
