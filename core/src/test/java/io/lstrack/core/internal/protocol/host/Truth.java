package io.lstrack.core.internal.protocol.host;

import io.lstrack.core.AgentEstimate;
import io.lstrack.core.AgentEstimate.Verdict;
import io.lstrack.core.Law;
import io.lstrack.core.Sensor;
import io.lstrack.core.Site;
import io.lstrack.core.Tracker;
import io.lstrack.core.internal.math.algebra.Vectors;
import io.lstrack.core.testing.ExactSolver;
import io.lstrack.core.testing.ReferenceFilter;
import io.lstrack.core.testing.ReferenceRemoval;
import io.lstrack.core.testing.ReferenceSolver;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Holds estimates against a central filter and solver, on the rows that each says it has used. */
final class Truth {
  /** The readings lie between 1 and 2, so leaving one out moves the solution by about 0.1. */
  private static final double CLASSIC_ERROR = 0.01;

  private final Tracker tracker;
  private final Map<Long, Map<String, Double>> readings;
  private final Map<Long, Map<String, Double>> filtered = new HashMap<>();
  private final Map<Map<String, Double>, double[]> solutions = new HashMap<>();
  private final Map<Map<String, Double>, Verdict> verdicts = new HashMap<>();

  /** Takes the readings by step. */
  Truth(Tracker tracker, Map<Long, Map<String, Double>> readings) {
    this.tracker = tracker;
    this.readings = readings;
    int hold = (int) (tracker.hold().toMillis() / tracker.timeline().periodMs());
    for (Sensor sensor : tracker.model().sensors()) {
      ReferenceFilter filter = new ReferenceFilter(tracker.filter(), hold);
      readings.forEach(
          (step, values) -> {
            double value =
                sensor.isConstant()
                    ? sensor.constant()
                    : filter.at(step, values.getOrDefault(sensor.name(), Double.NaN));
            if (!Double.isNaN(value)) {
              filtered.computeIfAbsent(step, any -> new HashMap<>()).put(sensor.name(), value);
            }
          });
    }
  }

  void check(AgentEstimate estimate) {
    Map<String, Double> all = filtered.get(estimate.step());
    Map<String, Double> used = new HashMap<>(all);
    Set<String> missing =
        estimate.missing().stream().flatMap(this::sensorsCalled).collect(Collectors.toSet());
    missing.forEach(used::remove);
    if (tracker.badData().isPresent()) {
      Set<String> removed =
          estimate.verdict().removed().stream()
              .flatMap(this::sensorsCalled)
              .collect(Collectors.toSet());
      require(missing.containsAll(removed), "what was removed is missing", estimate);
      missing.removeAll(removed);
      checkVerdict(estimate, missing, removed);
    }
    Set<String> leftOut = new HashSet<>();
    Set<String> heard = new HashSet<>();
    for (Sensor sensor : tracker.model().sensors()) {
      if (!missing.contains(sensor.name())) {
        require(all.containsKey(sensor.name()), "a sensor without a value is named", estimate);
        heard.add(sensor.agent());
      } else if (all.containsKey(sensor.name())) {
        leftOut.add(sensor.agent());
      }
    }
    require(Collections.disjoint(heard, leftOut), "only whole agents are left out", estimate);
    require(!leftOut.contains(estimate.agent()), "the agent uses its own readings", estimate);
    for (Site site : tracker.sites()) {
      boolean named = estimate.absentSites().contains(site.name());
      require(
          named ? Collections.disjoint(heard, site.agents()) : !leftOut.containsAll(site.agents()),
          "the absent sites are named",
          estimate);
    }
    double[] solution = solutions.computeIfAbsent(used, this::solve);
    double error = Vectors.distance(ReferenceSolver.values(estimate.values()), solution);
    double bound = tracker.law() instanceof Law.Classic ? CLASSIC_ERROR : 1e-10;
    require(error < bound, "it is the solution, and not off by " + error, estimate);
  }

  private void checkVerdict(AgentEstimate estimate, Set<String> unheard, Set<String> removed) {
    if (tracker.model().sensors().stream().noneMatch(Sensor::isExact)) {
      Map<String, Double> heard = new HashMap<>(filtered.get(estimate.step()));
      heard.keySet().removeAll(unheard);
      Verdict expected =
          verdicts.computeIfAbsent(heard, it -> ReferenceRemoval.verdict(tracker, it));
      require(
          Objects.equals(expected.consistent(), estimate.verdict().consistent())
              && removed.equals(Set.copyOf(expected.removed())),
          "the verdict is " + expected,
          estimate);
    }
  }

  void checkThatNoReadingIsPassedOver(List<AgentEstimate> estimates) {
    Set<List<Object>> published =
        estimates.stream()
            .map(it -> List.<Object>of(it.agent(), it.step()))
            .collect(Collectors.toSet());
    for (Sensor sensor : tracker.model().sensors()) {
      readings.forEach(
          (step, values) -> {
            List<Object> due = List.of(sensor.agent(), step);
            require(
                !values.containsKey(sensor.name()) || published.contains(due),
                "an agent publishes each step for which it has a reading",
                due);
          });
    }
  }

  /** A site that lacks an agent's rows names them as {@code agent#place} or {@code agent#*}. */
  private Stream<String> sensorsCalled(String name) {
    String[] parts = name.split("#");
    if (parts.length == 1) {
      return Stream.of(name);
    }
    Stream<String> all =
        tracker.model().sensors().stream()
            .filter(it -> it.agent().equals(parts[0]))
            .map(Sensor::name);
    return parts[1].equals("*") ? all : all.skip(Integer.parseInt(parts[1]) - 1).limit(1);
  }

  private double[] solve(Map<String, Double> used) {
    List<Sensor> present =
        tracker.model().sensors().stream().filter(it -> used.containsKey(it.name())).toList();
    if (present.stream().noneMatch(Sensor::isExact)) {
      return new ReferenceSolver(tracker.model(), used).solution();
    }
    return ExactSolver.solution(tracker.model(), used);
  }

  /** AssertJ is too slow for millions of checks. */
  private static void require(boolean holds, String what, Object where) {
    if (!holds) {
      throw new AssertionError("expected that " + what + ": " + where);
    }
  }
}
