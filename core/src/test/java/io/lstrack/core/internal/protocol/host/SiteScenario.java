package io.lstrack.core.internal.protocol.host;

import io.lstrack.core.BadData;
import io.lstrack.core.Filter;
import io.lstrack.core.KafkaSettings;
import io.lstrack.core.Law;
import io.lstrack.core.Model;
import io.lstrack.core.Rejection;
import io.lstrack.core.Sensor;
import io.lstrack.core.Tracker;
import io.lstrack.core.internal.protocol.plan.Address;
import io.lstrack.core.internal.protocol.plan.Layout;
import io.lstrack.core.testing.Trackers;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.TreeMap;
import java.util.stream.IntStream;

/**
 * A random tracker on two to four sites with links. Its sensors report within three quarters of the
 * grace, now and then not at all, and in some scenarios far too late. The clocks differ by up to a
 * quarter of the grace.
 *
 * @param ownRows whether each site holds only its own
 */
record SiteScenario(Tracker tracker, List<Arrival> arrivals, long[] skews, boolean ownRows) {
  static final long PERIOD_MS = 500;
  static final long GRACE_MS = 1_200;
  static final long PATIENCE_MS = 2_000;
  static final int STEPS = 40;
  static final long FAULTS_END = 12_000;
  static final long END = STEPS * PERIOD_MS + 3 * GRACE_MS;

  /** With the gains below, a round leaves at most 0.91 of the error on any graph of four. */
  private static final int CLASSIC_ROUNDS = 60;

  /**
   * Draws one.
   *
   * @param late whether some readings come after their deadline
   */
  static SiteScenario of(SplittableRandom random, boolean classic, boolean late) {
    int sites = 2 + random.nextInt(3);
    int agents = sites + random.nextInt(classic ? 5 - sites : 3);
    Model model = classic ? levels(agents) : model(random, agents);
    Map<String, List<String>> hosted = new TreeMap<>();
    for (int agent = 0; agent < agents; agent++) {
      int site = agent < sites ? agent : random.nextInt(sites);
      hosted.computeIfAbsent("site" + site, any -> new ArrayList<>()).add("a" + agent);
    }
    Tracker tracker =
        Trackers.random(random, model, Duration.ofMillis(PERIOD_MS))
            .sites(hosted)
            .patience(Duration.ofMillis(PATIENCE_MS))
            .grace(Duration.ofMillis(GRACE_MS))
            .kafka(KafkaSettings.DEFAULTS.withPartitions(1 + random.nextInt(2)))
            .filter(new Filter.MovingAverage(1 + random.nextInt(3)))
            .hold(Duration.ofMillis(PERIOD_MS * random.nextInt(2)))
            .law(
                classic
                    ? Law.classic().withGains(0.5, 0.8, 0.6).withRoundsPerStep(CLASSIC_ROUNDS)
                    : Law.calibrated())
            .build();
    long[] skews = random.longs(sites, 0, 4).map(it -> it * GRACE_MS / 12).toArray();
    List<Arrival> arrivals = arrivals(random, tracker, late);
    boolean ownRows = random.nextInt(3) == 0;
    boolean removes = !classic && random.nextInt(5) == 0;
    return new SiteScenario(removes ? removing(tracker) : tracker, arrivals, skews, ownRows);
  }

  /** Half the steps fail the test. Without a filter, what each leaves out concerns no other. */
  private static Tracker removing(Tracker tracker) {
    return tracker.toBuilder()
        .filter(new Filter.MovingAverage(1))
        .hold(Duration.ZERO)
        .badData(new BadData(BadData.Action.REMOVE, 0.5, 2))
        .suspectThreshold(0.5)
        .build();
  }

  /** Each agent reads the one unknown directly. */
  private static Model levels(int agents) {
    return Trackers.model(
        agents, 1, Collections.nCopies(agents, new double[] {1}).toArray(double[][]::new));
  }

  /** Small whole coefficients, so that every rank is plain. Two exact rows call for audits. */
  private static Model model(SplittableRandom random, int agents) {
    double[][] rows = new double[agents + random.nextInt(5)][1 + random.nextInt(3)];
    for (double[] row : rows) {
      Arrays.setAll(row, j -> random.nextInt(-2, 3));
      row[random.nextInt(row.length)] = 1;
    }
    Model plain = Trackers.model(agents, 1, rows);
    List<Sensor> sensors = new ArrayList<>(plain.sensors());
    for (int exact = random.nextInt(8) == 0 ? 2 : 0; exact > 0; exact--) {
      String agent = "a" + random.nextInt(agents);
      sensors.add(new Sensor("exact" + exact, agent, 0, Map.of("x0", 1.0)).withConstant(3));
    }
    return new Model(plain.unknowns(), sensors);
  }

  private static List<Arrival> arrivals(SplittableRandom random, Tracker tracker, boolean late) {
    List<Arrival> arrivals = new ArrayList<>();
    int gaps = random.nextBoolean() ? 8 : 200;
    long spread = random.nextBoolean() ? 1 : 3 * GRACE_MS / 4;
    Set<String> silent = new HashSet<>();
    for (int step = 0; step < STEPS; step++) {
      String toggled = "a" + random.nextInt(tracker.graph().agents().size());
      // Agents that come and go delay a rejoining for a random time, so in the end they stay.
      if (step * PERIOD_MS < FAULTS_END && !silent.remove(toggled) && random.nextInt(gaps) < 2) {
        silent.add(toggled);
      }
      boolean surely = step == 0 || step == STEPS - 1;
      for (Sensor sensor : reading(tracker, surely ? Set.of() : silent)) {
        long delay = late && !surely ? random.nextInt(40) / 39 * 2 * GRACE_MS : 0;
        Double value =
            !surely && random.nextInt(gaps) == 0 ? null : (Double) random.nextDouble(1, 2);
        arrivals.add(
            new Arrival(
                step * PERIOD_MS + random.nextLong(spread) + delay,
                siteOf(tracker, sensor.agent()),
                0,
                tracker.timeline().timeOf(step),
                Collections.singletonMap(sensor.name(), value)));
      }
    }
    arrivals.sort(Comparator.comparingLong(Arrival::at));
    return arrivals;
  }

  private static List<Sensor> reading(Tracker tracker, Set<String> silentAgents) {
    return tracker.model().sensors().stream()
        .filter(sensor -> !sensor.isConstant() && !silentAgents.contains(sensor.agent()))
        .toList();
  }

  static int siteOf(Tracker tracker, String agent) {
    return IntStream.range(0, tracker.sites().size())
        .filter(site -> tracker.sites().get(site).agents().contains(agent))
        .findFirst()
        .orElseThrow();
  }

  /** Draws an outage of a site, or of one of its links. */
  Outage outage(SplittableRandom random, Outage.Kind kind, long from, long lengthMs) {
    int site = random.nextInt(skews.length);
    List<Integer> neighbours = new Layout(tracker).neighbouringSites(site);
    return new Outage(
        kind, site, neighbours.get(random.nextInt(neighbours.size())), from, from + lengthMs);
  }

  List<Tracker> trackers() {
    return ownRows ? Trackers.ownRows(tracker) : List.of(tracker);
  }

  FakeSites start(List<Outage> outages, int snapshotBytes) {
    FakeSites sites = new FakeSites(trackers(), arrivals, outages, snapshotBytes);
    System.arraycopy(skews, 0, sites.kafka.skews, 0, skews.length);
    return sites;
  }

  /** By step, the readings that were sent and not rejected. Nulls are left out. */
  Map<Long, Map<String, Double>> readingsUsed(FakeKafka kafka) {
    Set<Arrival> rejected = Collections.newSetFromMap(new IdentityHashMap<>());
    for (FakeKafka.Rejected reject : unused(kafka)) {
      FakeKafka.Log<Arrival> log = kafka.observations.get(new Address(reject.site(), 0));
      rejected.add(log.records.get((int) reject.source().offset()));
    }
    Map<Long, Map<String, Double>> steps = new TreeMap<>();
    for (Arrival arrival : arrivals) {
      if (!rejected.contains(arrival) && !arrival.values().containsValue(null)) {
        steps
            .computeIfAbsent(tracker.timeline().stepAt(arrival.time()), any -> new HashMap<>())
            .putAll(arrival.values());
      }
    }
    return steps;
  }

  /** The rejects of readings that never reached their step. */
  static List<FakeKafka.Rejected> unused(FakeKafka kafka) {
    return kafka.rejects.records.stream()
        .filter(it -> it.reason() != Rejection.Reason.BAD_DATA)
        .toList();
  }
}
