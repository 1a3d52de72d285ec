package io.lstrack.core.check;

import io.lstrack.core.AgentEstimate.Verdict;
import io.lstrack.core.BadData;
import io.lstrack.core.BadInputException;
import io.lstrack.core.Law;
import io.lstrack.core.Sensor;
import io.lstrack.core.Tracker;
import io.lstrack.core.internal.math.algebra.ExactGroups;
import io.lstrack.core.internal.math.algebra.Factorisation;
import io.lstrack.core.internal.math.algebra.Optimality;
import io.lstrack.core.internal.math.algebra.PseudoInverse;
import io.lstrack.core.internal.math.algebra.Vectors;
import io.lstrack.core.internal.math.algebra.WeightedRows;
import io.lstrack.core.internal.math.filter.Conditioner;
import io.lstrack.core.internal.math.filter.FilterRules;
import io.lstrack.core.internal.math.law.Result;
import io.lstrack.core.internal.math.residuals.Evidence;
import io.lstrack.core.internal.math.residuals.ResidualAnalysis;
import io.lstrack.core.internal.math.residuals.Residuals;
import io.lstrack.core.internal.math.residuals.Search;
import io.lstrack.core.internal.support.Limits;
import io.lstrack.core.internal.support.Names;
import io.lstrack.core.internal.support.Recent;
import java.time.Instant;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * A central solver that sees all readings, to hold estimates against. It applies the tracker's
 * ranges, offsets, filter, hold and test for bad data, and factorises the rows that are present. So
 * it shares neither the agents' protocol nor their correction for missing rows. It is not
 * thread-safe.
 */
public final class DirectSolve {
  private static final int CACHE_SIZE = 3;

  private Tracker tracker;
  private List<Sensor> sensors;
  private WeightedRows rows;
  private Conditioner conditioner;
  private Recent<BitSet, Factorised> recent = new Recent<>(CACHE_SIZE);

  private long lastStep = Long.MIN_VALUE;

  private record Factorised(WeightedRows present, Factorisation fit) {}

  /** A step's minimum-norm least-squares solution. */
  public static final class Solution {
    private final List<String> unknowns;
    private final double[] x;

    private final WeightedRows present;
    private final Optimality optimality;
    private final BitSet open;
    private @Nullable Verdict verdict;

    private Solution(List<String> unknowns, Factorised factorised, double[] b) {
      this.unknowns = unknowns;
      present = factorised.present;
      open = factorised.fit.inverse().undetermined();
      x = factorised.fit.inverse().times(b);
      optimality = Optimality.of(present, b, factorised.fit.inverse(), x);
    }

    /** By unknown, in the model's order. */
    public Map<String, Double> values() {
      return Names.zip(unknowns, x);
    }

    /** The unknowns that the rows present leave open. */
    public List<String> undetermined() {
      return open.stream().mapToObj(unknowns::get).toList();
    }

    /** What the test for bad data says, if the tracker has one. */
    public Optional<Verdict> verdict() {
      return Optional.ofNullable(verdict);
    }

    /**
     * An estimate's difference from this solution, relative and in the 2-norm. The classic law
     * promises some least-squares solution and not the shortest, so it is judged by its fitted
     * values {@code A x}. The result is NaN if the estimate lacks an unknown that counts.
     */
    public double difference(Map<String, Double> estimate, Law law) {
      double[] found = Names.unzip(unknowns, estimate);
      return law instanceof Law.Classic
          ? relative(weightedFit(found), weightedFit(x))
          : relative(found, x);
    }

    /**
     * How far an estimate is from meeting the conditions for a least-squares solution, relative to
     * the size of their terms. It is near 1e-16 for a solution. They are tested on the model's own
     * rows, so unlike {@link #difference} this also shows a fault in the factorisation.
     */
    public double optimalityError(Map<String, Double> estimate) {
      return optimality.violation(Names.unzip(unknowns, estimate));
    }

    private double[] weightedFit(double[] values) {
      return Vectors.quotient(present.matrix().times(values), present.sigmas());
    }

    private static double relative(double[] found, double[] wanted) {
      double size = Vectors.norm(wanted);
      return Vectors.distance(found, wanted) / (size > 0 ? size : 1);
    }
  }

  /** Starts before the first step. */
  public DirectSolve(Tracker tracker) {
    this.tracker = tracker;
    sensors = tracker.model().sensors();
    rows = WeightedRows.of(tracker.model());
    conditioner = new Conditioner(tracker, sensors);
  }

  /** Takes a changed tracker's sensors, filter and hold for all later steps. */
  public void apply(Tracker changed) {
    tracker = changed;
    sensors = changed.model().sensors();
    rows = WeightedRows.of(changed.model());
    conditioner = new Conditioner(changed, sensors).takeOver(conditioner);
    recent = new Recent<>(CACHE_SIZE);
  }

  /**
   * Solves the step nearest to a time, unless its observations hold no usable reading. Steps must
   * come in order, since the filters remember them.
   */
  public Optional<Solution> solve(
      Instant time, List<? extends Map<String, ? extends @Nullable Double>> observations) {
    long step = tracker.timeline().stepAt(time);
    if (step <= lastStep) {
      throw new BadInputException(
          "steps must come in order, but " + time + " is not after the last one");
    }
    lastStep = step;
    double[] readings = sensors.stream().mapToDouble(s -> readingOf(s, observations)).toArray();
    if (Arrays.stream(readings).allMatch(Double::isNaN)) {
      return Optional.empty();
    }
    BadData test = tracker.badData().orElse(null);
    if (test == null) {
      return Optional.of(solveOver(conditioner.advance(step, readings)));
    }
    double[] values = conditioner.copy(FilterRules.CURRENT).advance(step, readings);
    ResidualAnalysis analysis = new ResidualAnalysis(tracker, 0, 1, sensors, rows);
    Search search = Search.START;
    while (true) {
      double[] kept = search.applyTo(0, values);
      Solution solution = solveOver(kept);
      Result result = resultOf(solution, kept);
      Residuals residuals = analysis.residuals(result, kept);
      Evidence evidence =
          analysis.evidence(
              new ResidualAnalysis.Solved(
                  values,
                  row -> Double.isNaN(readings[row]),
                  search,
                  result,
                  residuals,
                  analysis.gradient(residuals)));
      Search next = search.next(evidence, test, tracker.suspectThreshold());
      if (next == null) {
        solution.verdict =
            new Verdict(
                evidence.chiSquared(),
                evidence.degreesOfFreedom(),
                evidence.passes(test),
                namesOf(search.rows()),
                namesOf(search.doubted(evidence)));
        conditioner.advanceWithout(search.placesOf(0), step, readings);
        return Optional.of(solution);
      }
      search = next;
    }
  }

  private List<String> namesOf(int[] rows) {
    return Arrays.stream(rows).mapToObj(row -> sensors.get(row).name()).toList();
  }

  private Solution solveOver(double[] values) {
    double[] b = Arrays.stream(values).map(it -> Double.isNaN(it) ? 0 : it).toArray();
    return new Solution(tracker.model().unknowns(), factorise(values), b);
  }

  /** The solution as one agent with all rows would have it. */
  private Result resultOf(Solution solution, double[] values) {
    Factorisation fit = factorise(values).fit;
    PseudoInverse inverse = fit.inverse();
    double[] magnitudes = Arrays.stream(solution.x).map(Math::abs).toArray();
    ExactGroups groups = new ExactGroups(rows, inverse.scales());
    return new Result(
        solution.x,
        0,
        new io.lstrack.core.internal.math.law.Solution(
            fit, 0, false, inverse.error(), 0, magnitudes, groups));
  }

  private Factorised factorise(double[] values) {
    BitSet missing = new BitSet();
    IntStream.range(0, values.length).filter(r -> Double.isNaN(values[r])).forEach(missing::set);
    return recent.get(
        missing,
        unused -> {
          WeightedRows present = rows.without(missing);
          return new Factorised(present, Factorisation.usedOnce(present));
        });
  }

  /**
   * A sensor's first reading or null counts, and NaN stands for none. Readings that the tracker
   * would reject are passed over.
   */
  private static double readingOf(
      Sensor sensor, List<? extends Map<String, ? extends @Nullable Double>> observations) {
    for (Map<String, ? extends @Nullable Double> observation : observations) {
      Double value = observation.get(sensor.name());
      if (value != null && isAcceptable(value, sensor)) {
        return value;
      }
      if (value == null && observation.containsKey(sensor.name())) {
        break;
      }
    }
    return Double.NaN;
  }

  private static boolean isAcceptable(double value, Sensor sensor) {
    return !sensor.isConstant()
        && Double.isFinite(value)
        && value >= sensor.min()
        && value <= sensor.max()
        && Math.abs(value) <= Limits.largestReading(sensor.sigma());
  }
}
