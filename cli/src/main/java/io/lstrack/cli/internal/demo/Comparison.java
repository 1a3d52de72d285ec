package io.lstrack.cli.internal.demo;

import io.lstrack.core.Tracker;
import io.lstrack.core.check.DirectSolve;
import io.lstrack.core.check.DirectSolve.Solution;
import io.lstrack.schemas.Estimate;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Objects;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** The latest steps of each law, beside their direct solves. It is thread-safe. */
final class Comparison {
  private static final int KEPT_STEPS = 60 * Example.STEPS_PER_SECOND;

  private final List<Tracker> laws;
  private final List<DirectSolve> direct;
  private final NavigableMap<Long, Step> steps = new TreeMap<>();
  private final long[] lastSteps;
  private final long[] doneSteps;

  private record Step(double truth, List<Answers> byLaw) {}

  /**
   * What the dashboard draws of one unknown.
   *
   * @param rows one per step: its time, the true value, then for each law the worst agent's value
   *     and error, or nulls where the law is behind
   */
  record Plot(String unknown, List<List<@Nullable Double>> rows) {}

  /** What one law's agents have said of a step. */
  private static final class Answers {
    final Solution direct;
    int agents;
    double error;
    Map<String, Double> worst = Map.of();
    List<String> removed = List.of();

    Answers(Solution direct) {
      this.direct = direct;
    }
  }

  /** Compares these trackers, which have the same model. */
  Comparison(List<Tracker> laws) {
    this.laws = laws;
    direct = laws.stream().map(DirectSolve::new).toList();
    lastSteps = new long[laws.size()];
    doneSteps = new long[laws.size()];
  }

  synchronized void expect(
      long step, Map<String, @Nullable Double> readings, Map<String, Double> truth) {
    Instant time = laws.get(0).timeline().timeOf(step);
    List<Answers> byLaw =
        direct.stream()
            .map(it -> new Answers(it.solve(time, List.of(readings)).orElseThrow()))
            .toList();
    steps.put(step, new Step(Objects.requireNonNull(truth.get(Example.BAD_SENSORS_TANK)), byLaw));
    steps.headMap(Arrays.stream(lastSteps).min().orElseThrow() - KEPT_STEPS).clear();
  }

  synchronized void accept(int law, Estimate estimate) {
    Tracker tracker = laws.get(law);
    Step step = Objects.requireNonNull(steps.get(estimate.getStep()));
    Answers answers = step.byLaw.get(law);

    double error = answers.direct.difference(estimate.getValues(), tracker.law());
    if (error >= answers.error) {
      answers.error = error;
      answers.worst = estimate.getValues();
    }
    answers.removed = estimate.getRemoved();
    if (++answers.agents == tracker.graph().agents().size()) {
      lastSteps[law] = estimate.getStep();
      doneSteps[law]++;
    }
  }

  /** The number of steps that all of a law's agents have published. */
  synchronized long done(int law) {
    return doneSteps[law];
  }

  /** The worst agent's error in each of the last so many steps that are done, oldest first. */
  synchronized double[] errors(int law, long most) {
    return steps.subMap(lastSteps[law] - most, false, lastSteps[law], true).values().stream()
        .mapToDouble(step -> step.byLaw.get(law).error)
        .toArray();
  }

  /** The sensors that a law has left out of its last step. */
  synchronized List<String> removed(int law) {
    Step last = steps.get(lastSteps[law]);
    return last == null ? List.of() : last.byLaw.get(law).removed;
  }

  synchronized Plot plot() {
    List<List<@Nullable Double>> rows = new ArrayList<>();
    String name = Example.BAD_SENSORS_TANK;
    long last = Arrays.stream(lastSteps).max().orElseThrow();
    steps
        .subMap(last - KEPT_STEPS, false, last, true)
        .forEach(
            (number, step) -> {
              List<@Nullable Double> row = new ArrayList<>();
              row.add((double) laws.get(0).timeline().timeOf(number).toEpochMilli());
              row.add(step.truth);
              for (int law = 0; law < laws.size(); law++) {
                boolean done = number <= lastSteps[law];
                row.add(done ? step.byLaw.get(law).worst.get(name) : null);
                row.add(done ? step.byLaw.get(law).error : null);
              }
              rows.add(row);
            });
    return new Plot(name, rows);
  }
}
