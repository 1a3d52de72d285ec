package io.lstrack.core.internal.math.residuals;

import static java.util.Objects.requireNonNull;

import io.lstrack.core.BadData;
import io.lstrack.core.Sensor;
import io.lstrack.core.Tracker;
import io.lstrack.core.internal.math.SensorId;
import io.lstrack.core.internal.math.algebra.SparseRow;
import io.lstrack.core.internal.math.algebra.WeightedRows;
import io.lstrack.core.internal.math.law.Result;
import io.lstrack.core.internal.math.law.Solution;
import io.lstrack.core.internal.support.GroupOwners;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Holds a step's solution against one agent's rows, and gives its part in the test for bad data.
 */
public final class ResidualAnalysis {
  private final int agent;
  private final int agents;
  private final List<Sensor> sensors;
  private final WeightedRows rows;
  private final double threshold;

  /** Null unless the tracker leaves bad data out. */
  private final @Nullable Candidates candidates;

  /**
   * One step as an agent has solved it.
   *
   * @param values what its rows read, with NaN for a missing one, before any is left out
   * @param isHeld by place, whether a value is held from an earlier step
   * @param gradient the sum of all agents' {@link #gradient}s, if the search has needed it
   */
  public record Solved(
      double[] values,
      IntPredicate isHeld,
      Search search,
      Result result,
      Residuals residuals,
      double @Nullable [] gradient) {}

  /** Takes the rows of one of so many agents. */
  public ResidualAnalysis(
      Tracker tracker, int agent, int agents, List<Sensor> sensors, WeightedRows rows) {
    this.agent = agent;
    this.agents = agents;
    this.sensors = sensors;
    this.rows = rows;
    threshold = tracker.suspectThreshold();
    candidates =
        tracker
            .badData()
            .filter(test -> test.action() == BadData.Action.REMOVE)
            .map(test -> new Candidates(agent, sensors, test, threshold))
            .orElse(null);
  }

  /** Takes what the rows read, with NaN for one that is missing or left out. */
  public Residuals residuals(Result result, double[] values) {
    return new Residuals(rows, result, values);
  }

  /**
   * The agent's part of {@code Σ aᵀ r / σ²} over the plain rows. At a solution that sum over all
   * rows is zero, so the multipliers of the stiff rows follow from it.
   */
  public double[] gradient(Residuals residuals) {
    double[] gradient = new double[rows.matrix().width()];
    for (int r = 0; r < sensors.size(); r++) {
      if (residuals.kind(r) == Residuals.Kind.PLAIN) {
        rows.matrix().get(r).addTo(gradient, residuals.weighted(r) / rows.sigmas()[r]);
      }
    }
    return gradient;
  }

  /** The agent's part in the test, with scores if the search asks for them. */
  public Evidence evidence(Solved step) {
    Solution solution = requireNonNull(step.result.solution());
    double[] squares = new double[agents];
    double[] redundancies = new double[agents];
    squares[agent] = step.residuals.squares();
    redundancies[agent] = step.residuals.redundancy();
    List<Candidate> scored = List.of();
    int cleared = 0;
    if (candidates != null && step.search.stage() == Search.Stage.SCORING) {
      scored = candidates.score(solution, step.residuals, multipliers(step, solution), step.isHeld);
      cleared = cleared(step.search.contenders(), scored);
    }
    return new Evidence(
        squares,
        redundancies,
        solution.fit().basis().inverse().rank(),
        candidates != null && candidates.haveStiffRows(step.residuals),
        misses(step),
        exposed(step),
        nearTheBest(scored),
        cleared);
  }

  /** The exact rows that miss their values by more than the accuracy explains. */
  public int[] unmetRows(Result result, double[] values, double accuracy) {
    double[] x = result.x();
    Solution solution = requireNonNull(result.solution());
    double[] rounding = solution.exactGroups().spread(solution.rounding());
    return IntStream.range(0, values.length)
        .filter(
            r -> {
              SparseRow row = rows.matrix().get(r);
              double explained = accuracy * row.absoluteDot(x) + row.absoluteDot(rounding);
              return sensors.get(r).isExact() && Math.abs(values[r] - row.dot(x)) > explained;
            })
        .map(r -> SensorId.of(agent, r))
        .toArray();
  }

  private double[] multipliers(Solved step, Solution solution) {
    double[] multipliers =
        step.gradient == null
            ? new double[sensors.size()]
            : solution.multipliers(step.gradient, sensors.size());
    for (int r = 0; r < multipliers.length; r++) {
      if (step.residuals.kind(r) == Residuals.Kind.PLAIN) {
        multipliers[r] = step.residuals.weighted(r) / rows.sigmas()[r];
      }
    }
    return multipliers;
  }

  /** A bit for each of the agent's own contenders that is not among those with a positive score. */
  private int cleared(List<Candidate> contenders, List<Candidate> positive) {
    int cleared = 0;
    for (int i = 0; i < contenders.size(); i++) {
      int[] ids = contenders.get(i).rows();
      if (SensorId.agent(ids[0]) == agent
          && positive.stream().noneMatch(it -> Arrays.equals(it.rows(), ids))) {
        cleared |= 1 << i;
      }
    }
    return cleared;
  }

  /** No other can be the best of all agents, or its contender. */
  private List<Candidate> nearTheBest(List<Candidate> scored) {
    if (scored.isEmpty()) {
      return scored;
    }
    double best = Candidate.best(scored).score();
    return scored.stream().filter(it -> it.isWithin(threshold * threshold, best)).toList();
  }

  private SortedMap<Integer, Double> misses(Solved step) {
    if (step.search.choices().isEmpty()) {
      return Collections.emptySortedMap();
    }
    SortedMap<Integer, Double> misses = new TreeMap<>();
    for (int r : step.search.placesOf(agent)) {
      if (Candidates.isOfTheModel(sensors.get(r))) {
        double miss = rows.matrix().get(r).dot(step.result.x()) - step.values[r];
        misses.put(SensorId.of(agent, r), miss);
      }
    }
    return misses;
  }

  /**
   * A device that has lost several parts is likely to be wrong as a whole. It could not go whole if
   * some unknown rests on one of its rows alone, and that unknown is then wrong too.
   */
  private int[] exposed(Solved step) {
    if (step.search.choices().size() < 2) {
      return new int[0];
    }
    List<String> hit =
        step.search.choices().stream()
            .map(choice -> choice.candidate().rows()[0])
            .filter(id -> SensorId.agent(id) == agent)
            .map(id -> outermostGroupOf(SensorId.place(id)))
            .filter(group -> !group.isEmpty())
            .toList();
    return IntStream.range(0, sensors.size())
        .filter(
            r ->
                step.residuals.isUncheckable(r)
                    && Collections.frequency(hit, outermostGroupOf(r)) > 1)
        .map(r -> SensorId.of(agent, r))
        .toArray();
  }

  private String outermostGroupOf(int place) {
    return GroupOwners.outermost(sensors.get(place).group());
  }

  /** The innermost group that holds all these rows, if there is one. */
  public static Optional<String> groupOf(List<Sensor> some) {
    List<String> common = new ArrayList<>(Candidates.levelsOf(some.get(0)));
    some.forEach(sensor -> common.retainAll(Candidates.levelsOf(sensor)));
    return common.stream().reduce((outer, inner) -> inner);
  }
}
