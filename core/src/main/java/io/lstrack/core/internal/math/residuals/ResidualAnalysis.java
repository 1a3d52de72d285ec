package io.lstrack.core.internal.math.residuals;

import static java.util.Objects.requireNonNull;

import io.lstrack.core.Sensor;
import io.lstrack.core.internal.math.SensorId;
import io.lstrack.core.internal.math.algebra.SparseMatrix;
import io.lstrack.core.internal.math.algebra.SparseRow;
import io.lstrack.core.internal.math.algebra.Vectors;
import io.lstrack.core.internal.math.law.Result;
import io.lstrack.core.internal.math.law.Solution;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Holds results against one agent's rows. A weighted residual has the variance {@code 1 − h}, with
 * {@code h} the row's leverage. Divided by the root of that it is standard normal, and a single bad
 * reading has the largest.
 */
public final class ResidualAnalysis {
  /** Below this, {@code 1 − h} is mostly rounding. */
  private static final double MIN_REDUNDANCY = 1e-9;

  private final int agent;
  private final List<Sensor> sensors;
  private final SparseMatrix rows;

  // The last fit's scales, and by row what it reads at most if each unknown is as large as those.
  private double[] scales = {};
  private double[] rowSizes;

  /**
   * The residuals of the agent's rows in one step.
   *
   * @param squares the sum of the squared weighted ones
   * @param normalised by row; 0 where there is nothing to tell by
   */
  public record Residuals(double squares, double[] normalised) {}

  /** Takes the rows without their weights. */
  public ResidualAnalysis(int agent, List<Sensor> sensors, SparseMatrix rows) {
    this.agent = agent;
    this.sensors = sensors;
    this.rows = rows;
    rowSizes = new double[sensors.size()];
  }

  /** Takes what the rows read, with NaN for a missing one. */
  public Residuals residuals(Result result, double[] values) {
    Solution solution = result.solution();
    double rounding = solution == null ? 0 : relativeRounding(solution);
    double squares = 0;
    double[] normalised = new double[values.length];
    for (int r = 0; r < values.length; r++) {
      double residual = values[r] - rows.get(r).dot(result.x());
      // A tiny sigma would blow up a residual that is mere rounding.
      if (!sensors.get(r).isExact() && Math.abs(residual) > rounding * rowSizes[r]) {
        double weighted = residual / sensors.get(r).sigma();
        squares += weighted * weighted;
        double redundancy = solution == null ? 0 : redundancy(solution, r);
        normalised[r] = redundancy > MIN_REDUNDANCY ? weighted / Math.sqrt(redundancy) : 0;
      }
    }
    return new Residuals(squares, normalised);
  }

  /** The agent's part in the test for bad data, as one of so many agents. */
  public Evidence evidence(Result result, double[] values, int agents) {
    Residuals residuals = residuals(result, values);
    double[] squares = new double[agents];
    double[] redundancies = new double[agents];
    squares[agent] = Math.min(residuals.squares, Double.MAX_VALUE);
    List<Evidence.Outlier> outliers = new ArrayList<>();
    double largest = 0;
    for (int r = 0; r < values.length; r++) {
      if (!Double.isNaN(values[r]) && !sensors.get(r).isExact()) {
        redundancies[agent] += Math.max(0, redundancy(requireNonNull(result.solution()), r));
      }
      double size = Math.min(Math.abs(residuals.normalised[r]), Double.MAX_VALUE);
      if (size > largest && !sensors.get(r).isConstant()) {
        largest = size;
        outliers.add(new Evidence.Outlier(SensorId.of(agent, r), size));
      }
    }
    return new Evidence(squares, redundancies, outliers);
  }

  /** The exact rows that miss their values by more than the accuracy explains. */
  public int[] unmetRows(Result result, double[] values, double accuracy) {
    double[] x = result.x();
    Solution solution = requireNonNull(result.solution());
    double[] rounding = solution.exactGroups().spread(solution.rounding());
    return IntStream.range(0, values.length)
        .filter(
            r -> {
              SparseRow row = rows.get(r);
              double explained = accuracy * row.absoluteDot(x) + row.absoluteDot(rounding);
              return sensors.get(r).isExact() && Math.abs(values[r] - row.dot(x)) > explained;
            })
        .map(r -> SensorId.of(agent, r))
        .toArray();
  }

  private static double redundancy(Solution solution, int row) {
    return solution.isCritical(row) ? 0 : 1 - solution.leverage(row);
  }

  /** Relative to the unknowns' scales, and so to {@link #rowSizes}. */
  private double relativeRounding(Solution solution) {
    double[] current = solution.exactGroups().scales();
    if (!Arrays.equals(scales, current)) {
      scales = current;
      rowSizes = rows.list().stream().mapToDouble(row -> row.absoluteDot(current)).toArray();
    }
    return Vectors.largest(solution.rounding(), scales);
  }
}
