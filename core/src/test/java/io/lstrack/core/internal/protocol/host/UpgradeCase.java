package io.lstrack.core.internal.protocol.host;

import io.lstrack.core.AgentEstimate;
import io.lstrack.core.BadData;
import io.lstrack.core.Filter;
import io.lstrack.core.Law;
import io.lstrack.core.Model;
import io.lstrack.core.Sensor;
import io.lstrack.core.Shape;
import io.lstrack.core.Simulation;
import io.lstrack.core.Tracker;
import io.lstrack.core.internal.protocol.plan.Plan;
import io.lstrack.core.testing.Trackers;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/**
 * The trackers that releases were killed in, with their readings. Recorded states depend on all of
 * this, so a case never changes; add another.
 */
enum UpgradeCase {
  CALIBRATED,
  CLASSIC,
  REMOVAL,
  FILTERED_REMOVAL,
  OWN_ROWS,
  LINKED,
  LINKED_OWN_ROWS,
  CHANGE,
  CLASSIC_CHANGE;

  static final int STEPS = 30;
  static final long END = 40_000;

  /** The time at which a change is given, or a link loses records. */
  static final long EVENT = 8_000;

  static final long CHANGE_STEP = 14;

  private static final double[][] ROWS = {
    {1, 2, 0}, {0, 1, 3}, {2, 0, 1}, {1, 1, 1}, {3, 1, 2}, {1, -1, 0},
    {0, 2, -1}, {2, 1, 0}, {-1, 0, 2}, {1, 3, 1}, {2, -1, 2}, {1, 0, -2}
  };

  boolean isLinked() {
    return this == LINKED || this == LINKED_OWN_ROWS;
  }

  boolean changes() {
    return this == CHANGE || this == CLASSIC_CHANGE;
  }

  private boolean hasOwnRows() {
    return this == OWN_ROWS || this == LINKED_OWN_ROWS;
  }

  private boolean removes() {
    return this == REMOVAL || this == FILTERED_REMOVAL || hasOwnRows();
  }

  Tracker tracker() {
    Tracker.Builder tracker =
        Trackers.of(Trackers.model(3, 0.3, ROWS)).graph(Shape.PATH).bandwidth(2);
    if (this == CLASSIC || this == CLASSIC_CHANGE) {
      tracker.law(Law.classic().withGains(0.002, 20, 1).withRoundsPerStep(3));
    }
    if (removes()) {
      tracker.badData(BadData.of(BadData.Action.REMOVE));
    }
    if (this == FILTERED_REMOVAL || !removes()) {
      tracker.filter(new Filter.Exponential(Duration.ofSeconds(1))).hold(Duration.ofSeconds(1));
    }
    if (hasOwnRows() || isLinked()) {
      tracker.sites(Map.of("east", List.of("a0", "a1"), "west", List.of("a2")));
    }
    if (isLinked()) {
      tracker.clusters(Map.of("east", Map.of("bootstrap.servers", "unused:1")));
    }
    return tracker.build();
  }

  /** The tracker with another sigma for its second sensor. */
  Tracker changed() {
    Model model = tracker().model();
    List<Sensor> sensors =
        model.sensors().stream()
            .map(
                it ->
                    it.name().equals("s1")
                        ? new Sensor("s1", it.agent(), 0.6, it.coefficients())
                        : it)
            .toList();
    return tracker().toBuilder().model(new Model(model.unknowns(), sensors)).build();
  }

  /** One for all sites, or one for each. */
  List<Tracker> files() {
    return hasOwnRows() ? Trackers.ownRows(tracker()) : List.of(tracker());
  }

  FakeCluster start(int snapshotBytes) {
    List<Plan> plans = files().stream().map(Plan::of).toList();
    return new FakeCluster(site -> plans.get(site % plans.size()), 1, snapshotBytes, arrivals());
  }

  /** What a tracker gives that is never stopped, by step and agent. */
  List<AgentEstimate> expected() {
    Simulation simulation = new Simulation(files());
    if (changes()) {
      simulation.apply(Instant.ofEpochSecond(CHANGE_STEP), changed());
    }
    return IntStream.range(0, STEPS)
        .mapToObj(step -> simulation.observe(Instant.ofEpochSecond(step), readings(step)))
        .flatMap(outcome -> outcome.estimates().stream())
        .toList();
  }

  /** Steps come five at a time, so that attempts cover several. */
  private List<Arrival> arrivals() {
    Tracker tracker = tracker();
    List<Arrival> arrivals = new ArrayList<>();
    for (int step = 0; step < STEPS; step++) {
      for (int site = 0; site < tracker.sites().size(); site++) {
        List<String> agents = tracker.sites().get(site).agents();
        Map<String, Double> values = readings(step);
        tracker.model().sensors().stream()
            .filter(it -> !agents.contains(it.agent()))
            .forEach(it -> values.remove(it.name()));
        long at = 5_000L * (step / 5) + 4_000;
        arrivals.add(new Arrival(at, site, 0, Instant.ofEpochSecond(step), values));
      }
    }
    return arrivals;
  }

  /** The state hardly moves. Two sensors have gaps, and two others may be grossly wrong. */
  private Map<String, Double> readings(int step) {
    Double[] values = new Double[ROWS.length];
    for (int r = 0; r < ROWS.length; r++) {
      double noise = 0.02 * ((7 * step + 5 * r * r) % 11 - 5);
      boolean bad = removes() && ((r == 3 && step % 2 == 1) || (r == 7 && step % 3 == 1));
      values[r] = ROWS[r][0] + 2 * ROWS[r][1] - 0.01 * step * ROWS[r][2] + noise;
      values[r] += bad ? 10.0 * r : 0;
    }
    values[0] = step % 4 >= 2 ? null : values[0];
    Map<String, Double> readings = Trackers.readings(values);
    if (step % 7 == 5) {
      readings.remove("s5");
    }
    return readings;
  }
}
