package io.lstrack.core.internal.protocol.host;

import io.lstrack.core.Filter;
import io.lstrack.core.Model;
import io.lstrack.core.Sensor;
import io.lstrack.core.Tracker;
import java.time.Duration;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.TreeMap;

/** Draws changes to a tracker. */
final class Changes {
  private Changes() {}

  /** Sensors come, go, move within their site, and get other sigmas, coefficients and ranges. */
  static Tracker of(SplittableRandom random, Tracker tracker, List<Sensor> spare) {
    Map<String, Sensor> sensors = new TreeMap<>();
    tracker.model().sensors().forEach(it -> sensors.put(it.name(), it));
    Set<String> kept = new HashSet<>();
    for (Sensor sensor : tracker.model().sensors()) {
      // Each agent must keep a row that takes readings.
      boolean isFirst = !sensor.isConstant() && kept.add(sensor.agent());
      switch (random.nextInt(isFirst ? 3 : 0, 9)) {
        case 0 -> sensors.remove(sensor.name());
        case 1, 2 -> sensors.put(sensor.name(), moved(random, sensor, tracker));
        case 3, 4 -> sensors.put(sensor.name(), reweighted(random, sensor));
        default -> {}
      }
    }
    spare.stream()
        .filter(it -> random.nextBoolean())
        .forEach(it -> sensors.putIfAbsent(it.name(), it));
    Tracker.Builder changed =
        tracker.toBuilder()
            .model(new Model(tracker.model().unknowns(), List.copyOf(sensors.values())));
    if (random.nextInt(4) == 0) {
      changed.filter(new Filter.MovingAverage(1 + random.nextInt(3)));
      changed.hold(Duration.ofMillis((long) (random.nextInt(2) * tracker.timeline().periodMs())));
    }
    return changed.build();
  }

  /** The tracker without some sensors, which a change can then add. */
  static Tracker thinned(SplittableRandom random, Tracker tracker) {
    Set<String> kept = new HashSet<>();
    List<Sensor> sensors =
        tracker.model().sensors().stream()
            .filter(it -> it.isConstant() || kept.add(it.agent()) || random.nextInt(3) > 0)
            .toList();
    return tracker.toBuilder().model(new Model(tracker.model().unknowns(), sensors)).build();
  }

  private static Sensor moved(SplittableRandom random, Sensor it, Tracker tracker) {
    List<String> agents = tracker.sites().get(SiteScenario.siteOf(tracker, it.agent())).agents();
    String agent = agents.get(random.nextInt(agents.size()));
    return new Sensor(
        it.name(), agent, it.sigma(), it.min(), it.max(), it.coefficients(), it.constant(), 0);
  }

  private static Sensor reweighted(SplittableRandom random, Sensor it) {
    if (it.isConstant()) {
      return it;
    }
    Map<String, Double> coefficients = new HashMap<>(it.coefficients());
    coefficients.put("x0", (double) random.nextInt(1, 3));
    double max = random.nextBoolean() ? 1.8 : Double.POSITIVE_INFINITY;
    return new Sensor(it.name(), it.agent(), random.nextInt(1, 4), it.min(), max, coefficients);
  }
}
