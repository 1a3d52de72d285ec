package io.lstrack.core.internal.protocol.host;

import io.lstrack.core.BadData;
import io.lstrack.core.Filter;
import io.lstrack.core.KafkaSettings;
import io.lstrack.core.Law;
import io.lstrack.core.Model;
import io.lstrack.core.Sensor;
import io.lstrack.core.Timeline;
import io.lstrack.core.Tracker;
import io.lstrack.core.testing.Trackers;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SplittableRandom;

/**
 * A random tracker whose sensors jitter, report far too early, fall silent, repeat themselves and
 * lie.
 */
record Scenario(Tracker tracker, int routers, List<Arrival> arrivals) {
  static final long GRACE_MS = 1_500;
  private static final int STEPS = 12;
  private static final long NOW = Instant.parse("2026-01-01T00:00:00Z").toEpochMilli();

  /**
   * Draws one.
   *
   * @param strays whether dates may be far off
   */
  static Scenario of(SplittableRandom random, boolean strays) {
    Tracker tracker = tracker(random, random.nextInt(4) == 0);
    int routers = 1 + random.nextInt(3);
    long periodMs = (long) tracker.timeline().periodMs();
    long lagMs = random.nextBoolean() ? 0 : Duration.ofDays(1_000).toMillis();
    List<Arrival> arrivals = new ArrayList<>();
    Set<String> dead = new HashSet<>();
    for (int step = 0; step < STEPS; step++) {
      List<String> agents = tracker.model().agents();
      String toggled = agents.get(random.nextInt(agents.size()));
      if (!dead.remove(toggled) && random.nextInt(3) == 0) {
        dead.add(toggled);
      }
      for (int site = 0; site < tracker.sites().size() && random.nextInt(8) > 0; site++) {
        for (String agent : tracker.sites().get(site).agents()) {
          if (!dead.contains(agent)) {
            Emitter emitter = new Emitter(random, site, random.nextInt(routers), strays, arrivals);
            emitter.report(tracker, agent, NOW + periodMs * step, lagMs);
          }
        }
      }
    }
    if (strays && random.nextInt(4) == 0) {
      // A device whose clock is not set starts with the others, or just before them.
      String sensor = tracker.model().sensors().get(0).name();
      for (int step = 0; step < 3; step++) {
        arrivals.add(
            new Arrival(
                NOW + periodMs * step - 100 * random.nextInt(30),
                0,
                0,
                Instant.ofEpochMilli(periodMs * step),
                Map.of(sensor, 9.0)));
      }
    }
    arrivals.add(new Arrival(NOW, 0, 0, Instant.ofEpochMilli(NOW - lagMs), Map.of("typo", 1.0)));
    arrivals.sort(Comparator.comparingLong(Arrival::at));
    return new Scenario(tracker, routers, arrivals);
  }

  /**
   * The same with a last step after all others, which ends the wait of any reading with a stray
   * date.
   */
  Scenario closed() {
    Timeline timeline = tracker.timeline();
    Instant time = timeline.timeOf(timeline.stepAt(Instant.ofEpochMilli(end())) + 20);
    List<Arrival> all = new ArrayList<>(arrivals);
    for (int site = 0; site < tracker.sites().size(); site++) {
      for (Sensor sensor : tracker.model().sensors()) {
        if (tracker.sites().get(site).agents().contains(sensor.agent())) {
          // A second report confirms the jump ahead.
          all.addAll(
              Collections.nCopies(
                  2, new Arrival(time.toEpochMilli(), site, 0, time, Map.of(sensor.name(), 1.0))));
        }
      }
    }
    return new Scenario(tracker, routers, all);
  }

  /** A time between ticks that keeps a long scenario quick. */
  long tickMs() {
    return Math.max(300, (end() - arrivals.get(0).at()) / 100);
  }

  /** After the last deadline, which an early reading starts only at its step's time. */
  long end() {
    long lastStep = NOW + (long) (STEPS * tracker.timeline().periodMs());
    return Math.max(arrivals.get(arrivals.size() - 1).at(), lastStep) + 3 * GRACE_MS;
  }

  static Tracker tracker(SplittableRandom random, boolean classic) {
    Model plain = Trackers.randomModel(random, 1 + random.nextInt(5), 4);
    Model model = classic || random.nextBoolean() ? plain : withExactAndConstantRows(random, plain);
    Duration period = Duration.ofSeconds(random.nextInt(4) == 0 ? 300 : 1);
    Tracker.Builder tracker =
        Trackers.random(random, model, period).grace(Duration.ofMillis(GRACE_MS));
    tracker.kafka(KafkaSettings.DEFAULTS.withPartitions(1 + random.nextInt(3)));
    tracker.hold(period.multipliedBy(random.nextInt(4) / 2));
    tracker.filter(
        random.nextBoolean()
            ? new Filter.None()
            : new Filter.Butterworth(0.2 / period.toSeconds(), 2));
    tracker.law(
        classic
            ? Law.classic().withGains(0.01, 2, 1).withRoundsPerStep(1 + random.nextInt(4))
            : random.nextBoolean() ? new Law.Calibrated(0.5) : Law.calibrated());
    if (!classic && random.nextInt(3) == 0) {
      // So many false alarms make every ending common.
      tracker.badData(new BadData(BadData.Action.REMOVE, 0.5, 2)).suspectThreshold(0.5);
    }
    List<String> agents = model.agents();
    if (agents.size() > 1 && random.nextInt(3) == 0) {
      int cut = 1 + random.nextInt(agents.size() - 1);
      tracker.sites(
          Map.of("east", agents.subList(0, cut), "west", agents.subList(cut, agents.size())));
    }
    return tracker.build();
  }

  /** The first row stays a plain sensor. An agent may be left with constant rows alone. */
  private static Model withExactAndConstantRows(SplittableRandom random, Model plain) {
    List<Sensor> rows = new ArrayList<>(plain.sensors());
    for (int r = 1; r < rows.size(); r++) {
      Sensor row = rows.get(r);
      row =
          random.nextInt(3) == 0 ? new Sensor(row.name(), row.agent(), 0, row.coefficients()) : row;
      rows.set(r, random.nextInt(4) == 0 ? row.withConstant(r) : row);
    }
    return new Model(plain.unknowns(), rows);
  }

  /** One agent's sensors in one step. They share a partition, so their repeats have an order. */
  private record Emitter(
      SplittableRandom random, int site, int partition, boolean strays, List<Arrival> arrivals) {

    void report(Tracker tracker, String agent, long at, long lagMs) {
      Map<String, Double> values = new LinkedHashMap<>();
      for (Sensor sensor : tracker.model().sensors()) {
        if (sensor.agent().equals(agent) && !sensor.isConstant() && random.nextInt(15) > 0) {
          values.put(sensor.name(), value());
        }
        if (!values.isEmpty() && random.nextInt(3) == 0) {
          emit(at, lagMs, values);
          values = new LinkedHashMap<>();
        }
      }
      emit(at, lagMs, values);
    }

    private Double value() {
      return switch (random.nextInt(40)) {
        case 0, 1 -> null;
        case 2 -> (Double) Double.NaN;
        case 3 -> (Double) 3.4e38;
        default -> (Double) random.nextGaussian();
      };
    }

    private void emit(long at, long lagMs, Map<String, Double> values) {
      Instant time = Instant.ofEpochMilli(at - lagMs + random.nextInt(-400, 400));
      long sent = at;
      if (strays && random.nextInt(40) == 0) {
        time = random.nextBoolean() ? Instant.EPOCH : time.plus(Duration.ofDays(400));
      } else if (lagMs == 0 && random.nextInt(15) == 0) {
        sent -= 75_000;
      }
      arrivals.add(new Arrival(sent + delay(), site, partition, time, values));
      if (random.nextInt(10) == 0) {
        Map<String, Double> again = new LinkedHashMap<>(values);
        again.replaceAll((sensor, value) -> random.nextBoolean() ? value : value());
        arrivals.add(new Arrival(at + delay(), site, partition, time, again));
      }
    }

    /** On a coarse grid, so that many arrivals fall right on a deadline. */
    private long delay() {

      return 100 * (random.nextInt(6) == 0 ? random.nextInt(-10, 40) : random.nextInt(4));
    }
  }
}
