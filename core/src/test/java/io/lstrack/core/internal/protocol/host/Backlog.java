package io.lstrack.core.internal.protocol.host;

import io.lstrack.core.AgentEstimate;
import io.lstrack.core.Sensor;
import io.lstrack.core.Tracker;
import io.lstrack.core.internal.protocol.exchange.Message.Portion;
import io.lstrack.core.internal.protocol.exchange.Tally;
import io.lstrack.core.internal.protocol.exchange.Wire;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.stream.Collectors;
import java.util.stream.LongStream;

/**
 * Mostly punctual sensors over many steps, so that attempts cover long runs, with a disturbance now
 * and then that cuts a run short or makes it begin again.
 *
 * @param disturbances by step
 */
record Backlog(Scenario scenario, Map<Long, Disturbance> disturbances) {
  private static final int STEPS = 50;

  enum Disturbance {
    /** One reading comes after its deadline. */
    LATE,
    /** Nobody reports. */
    GAP,
    /** Some sensors send null. */
    MISSING,
    /** One agent's sensors are silent for a while. */
    SILENT
  }

  static Backlog of(SplittableRandom random) {
    Tracker tracker = Scenario.tracker(random, false);
    long periodMs = (long) tracker.timeline().periodMs();
    int routers = 1 + random.nextInt(2);
    List<Arrival> arrivals = new ArrayList<>();
    Map<Long, Disturbance> disturbances = new HashMap<>();
    String silent = "";
    for (long step = 0; step < STEPS; step++) {
      Disturbance kind =
          step > 0 && random.nextInt(8) == 0 ? Disturbance.values()[random.nextInt(4)] : null;
      disturbances.put(step, kind);
      Sensor struck =
          tracker.model().sensors().get(random.nextInt(tracker.model().sensors().size()));
      silent = kind == Disturbance.SILENT ? struck.agent() : random.nextInt(6) == 0 ? "" : silent;
      for (Sensor sensor : tracker.model().sensors()) {
        if (kind == Disturbance.GAP || sensor.isConstant() || sensor.agent().equals(silent)) {
          continue;
        }
        boolean late = kind == Disturbance.LATE && sensor.equals(struck);
        boolean missing = kind == Disturbance.MISSING && random.nextBoolean();
        arrivals.add(
            new Arrival(
                step * periodMs + 100 * random.nextInt(3) + (late ? Scenario.GRACE_MS : 0),
                siteOf(tracker, sensor),
                random.nextInt(routers),
                tracker.timeline().timeOf(step),
                Collections.singletonMap(
                    sensor.name(), missing ? null : (Double) random.nextGaussian())));
      }
    }
    arrivals.sort(Comparator.comparingLong(Arrival::at));
    return new Backlog(new Scenario(tracker, routers, arrivals), disturbances);
  }

  long end() {
    return (long) (STEPS * scenario.tracker().timeline().periodMs()) + 3 * Scenario.GRACE_MS;
  }

  /** What met a run of several steps, in the portions that were sent. A crash shows as a repeat. */
  Set<String> metByRuns(FakeKafka kafka) {
    Set<String> met = new HashSet<>();
    Set<Long> removals =
        kafka.distinctEstimates().stream()
            .filter(it -> it.verdict() != null && !it.verdict().removed().isEmpty())
            .map(AgentEstimate::step)
            .collect(Collectors.toSet());
    for (FakeKafka.Log<byte[]> log : kafka.exchange.values()) {
      Set<List<Long>> sent = new HashSet<>();
      for (byte[] record : log.records) {
        if (Wire.decode(record) instanceof Portion portion
            && portion.note() instanceof Tally tally
            && tally.steps().size() > 2) {
          LongStream.rangeClosed(tally.step() + 1, tally.step() + tally.steps().size())
              .mapToObj(disturbances::get)
              .filter(Objects::nonNull)
              .forEach(kind -> met.add(kind.name()));
          if (!sent.add(List.of((long) portion.sender(), portion.exchange()))) {
            met.add("CRASH");
          }
          if (removals.contains(tally.step() + 1)) {
            met.add("REMOVAL");
          }
        }
      }
    }
    return met;
  }

  private static int siteOf(Tracker tracker, Sensor sensor) {
    return tracker.sites().get(0).agents().contains(sensor.agent()) ? 0 : 1;
  }
}
