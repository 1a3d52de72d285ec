package io.lstrack.core.internal.protocol.legacy;

import static java.util.Objects.requireNonNull;

import io.lstrack.core.BadData;
import io.lstrack.core.Sensor;
import io.lstrack.core.internal.math.SensorId;
import io.lstrack.core.internal.math.algebra.SparseMatrix;
import io.lstrack.core.internal.math.algebra.Vectors;
import io.lstrack.core.internal.math.law.Solution;
import io.lstrack.core.internal.math.residuals.Candidate;
import io.lstrack.core.internal.math.residuals.Choice;
import io.lstrack.core.internal.math.residuals.Evidence;
import io.lstrack.core.internal.math.residuals.ResidualAnalysis;
import io.lstrack.core.internal.math.residuals.Search;
import io.lstrack.core.internal.protocol.exchange.Audit;
import io.lstrack.core.internal.protocol.plan.Plan;
import io.lstrack.core.internal.support.ByteReader;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The test for bad data as format 2 ran it. One bound on rounding served all rows, the largest
 * normalised residual went, and constant and exact rows were believed.
 */
final class Format2Removal {
  private static final double MIN_REDUNDANCY = 1e-9;
  private static final double TIE = 1e-6;

  private Format2Removal() {}

  static Evidence evidence(Plan plan, int agent, ResidualAnalysis.Solved step) {
    List<Sensor> sensors = plan.rows().sensorsOf(agent);
    SparseMatrix rows = plan.rows().matrixOf(agent);
    double[] values = step.search().applyTo(agent, step.values());
    Solution solution = requireNonNull(step.result().solution());
    double[] scales = solution.exactGroups().scales();
    double rounding = Vectors.largest(solution.rounding(), scales);
    double[] squares = new double[plan.tracker().graph().agents().size()];
    double[] redundancies = new double[squares.length];
    List<Candidate> outliers = new ArrayList<>();
    double largest = 0;
    for (int r = 0; r < values.length; r++) {
      if (Double.isNaN(values[r]) || sensors.get(r).isExact()) {
        continue;
      }
      double redundancy = solution.isCritical(r) ? 0 : 1 - solution.leverage(r);
      redundancies[agent] += Math.max(0, redundancy);
      double residual = values[r] - rows.get(r).dot(step.result().x());
      if (Math.abs(residual) > rounding * rows.get(r).absoluteDot(scales)) {
        double weighted = residual / sensors.get(r).sigma();
        squares[agent] += weighted * weighted;
        double normalised = redundancy > MIN_REDUNDANCY ? weighted / Math.sqrt(redundancy) : 0;
        double size = Math.min(Math.abs(normalised), Double.MAX_VALUE);
        if (size > largest && !sensors.get(r).isConstant()) {
          largest = size;
          outliers.add(Audit.releasedOutlier(SensorId.of(agent, r), size));
        }
      }
    }
    squares[agent] = Math.min(squares[agent], Double.MAX_VALUE);
    return Evidence.of(squares, redundancies, outliers);
  }

  static @Nullable Search next(Search search, Evidence evidence, BadData test, double threshold) {
    if (test.action() == BadData.Action.FLAG
        || search.stage() == Search.Stage.ENDED
        || !evidence.fails(test)) {
      return null;
    }
    int removed = search.choices().size();
    double largest = evidence.best().stream().mapToDouble(Candidate::size).max().orElse(0);
    if (removed >= test.most()
        || removed + 2 > evidence.degreesOfFreedom()
        || largest <= threshold) {
      return Search.of(Search.Stage.ENDED, List.of());
    }
    List<Choice> choices = new ArrayList<>(search.choices());
    evidence.best().stream()
        .filter(it -> largest - it.size() <= TIE * largest)
        .min(Comparator.comparingInt(it -> it.rows()[0]))
        .ifPresent(worst -> choices.add(new Choice(worst, List.of())));
    return Search.of(Search.Stage.TESTING, choices);
  }

  /** Reads what a snapshot says that a step has left out so far. */
  static Search read(ByteReader in, int agent) {
    int[] sensors = in.getInts();
    boolean failed = in.getBoolean();
    Map<Integer, Double> sizes = new HashMap<>();
    for (int left = in.getInt(); left > 0; left--) {
      sizes.put(SensorId.of(agent, in.getInt()), in.getDouble());
    }
    return Search.of(
        failed ? Search.Stage.ENDED : Search.Stage.TESTING,
        Arrays.stream(sensors)
            .mapToObj(id -> Audit.releasedOutlier(id, sizes.getOrDefault(id, 0.0)))
            .map(outlier -> new Choice(outlier, List.of()))
            .toList());
  }
}
