package io.lstrack.core.internal.agent;

import static java.util.Objects.requireNonNull;

import io.lstrack.core.AgentEstimate;
import io.lstrack.core.AgentEstimate.Diagnostics;
import io.lstrack.core.AgentEstimate.Status;
import io.lstrack.core.Law;
import io.lstrack.core.Sensor;
import io.lstrack.core.Tracker;
import io.lstrack.core.internal.Limits;
import io.lstrack.core.internal.Names;
import io.lstrack.core.internal.SensorId;
import io.lstrack.core.internal.algebra.Fit;
import io.lstrack.core.internal.algebra.SparseMatrix;
import io.lstrack.core.internal.algebra.SparseRow;
import io.lstrack.core.internal.algebra.Vectors;
import io.lstrack.core.internal.law.AgentLaw.Result;
import io.lstrack.core.internal.law.AgentLaw.Solution;
import io.lstrack.core.internal.plan.Part;
import io.lstrack.core.internal.plan.Plan;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Collections;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * Judges a law's result by an agent's own rows, and puts it into an estimate. A weighted residual
 * has the variance {@code 1 − h}, with {@code h} the row's leverage. Divided by the root of that it
 * is standard normal, and a single bad reading has the largest.
 */
final class Diagnosis {
  /** Below this, {@code 1 − h} is mostly rounding. */
  private static final double MIN_REDUNDANCY = 1e-9;

  private static final int MAX_NAMES_IN_WARNING = 5;

  private final Plan plan;
  private final Tracker tracker;
  private final int agent;
  private final int revision;
  private final List<Sensor> sensors;
  private final SparseMatrix rows;
  private final double accuracy;

  // The last fit's scales, and by row what it reads at most if each unknown is as large as those.
  private double[] scales;
  private double[] rowSizes;

  Diagnosis(Plan plan, int agent, int revision) {
    this.revision = revision;
    this.plan = plan;
    this.agent = agent;
    tracker = plan.tracker();
    sensors = plan.sensorsOf(agent);
    rows = plan.rowsOf(agent);
    accuracy = tracker.law() instanceof Law.Calibrated law ? law.accuracy() : 1;
    scales = new double[0];
    rowSizes = new double[sensors.size()];
  }

  /**
   * A step's estimate.
   *
   * @param values what the agent's rows read, with NaN for a missing one
   * @param lacking the sensors and agents that the step was solved without
   * @param unmet the exact rows of all agents that the result does not meet
   */
  AgentEstimate estimate(
      long step, Result result, double[] values, Part part, int[] lacking, int[] unmet) {
    Solution solution = result.solution();
    List<String> warnings = solution == null ? List.of() : warnings(solution, unmet);
    Status status = lacking.length == 0 && warnings.isEmpty() ? Status.COMPLETE : Status.PARTIAL;
    if (solution == null || solution.hasLowerRank()) {
      status = solution == null ? Status.TRACKING : Status.UNDETERMINED;
    }
    return new AgentEstimate(
        plan.nameOf(agent),
        step,
        tracker.timeline().timeOf(step),
        status,
        Names.zip(tracker.model().unknowns(), result.x()),
        lacking.length == 0 ? List.of() : part.missing(lacking).mapToObj(plan::sensorName).toList(),
        diagnostics(result, values, part.neighboursOf(agent).length),
        warnings,
        lacking.length == 0 ? List.of() : part.absentSites(lacking),
        revision);
  }

  /** The agent's exact rows that miss their values by more than the accuracy explains. */
  int[] unmetRows(Result result, double[] values) {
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

  private List<String> warnings(Solution solution, int[] unmet) {
    List<String> warnings = new ArrayList<>(0);
    if (solution.error() > accuracy) {
      warnings.add(
          String.format(
              Locale.ROOT,
              "the relative error may be about %.0e, above the accuracy of %.0e: the rows present"
                  + " are ill-conditioned, or the accuracy is beyond rounding",
              solution.error(),
              accuracy));
    }
    if (unmet.length > 0) {
      int more = unmet.length - MAX_NAMES_IN_WARNING;
      warnings.add(
          Arrays.stream(unmet)
              .limit(MAX_NAMES_IN_WARNING)
              .mapToObj(id -> Names.quote(plan.sensorName(id)))
              .collect(
                  Collectors.joining(
                      ", ",
                      "exact rows contradict each other, and are met as nearly as possible: ",
                      more > 0 ? " and " + more + " more" : "")));
    }
    return List.copyOf(warnings);
  }

  private Diagnostics diagnostics(Result result, double[] values, int neighbours) {
    Solution solution = result.solution();
    double rounding = solution == null ? 0 : relativeRounding(solution);
    double squares = 0;
    List<Map.Entry<String, Double>> suspects = new ArrayList<>();
    List<String> uncheckable = new ArrayList<>();
    for (int r = 0; r < values.length; r++) {
      if (Double.isNaN(values[r])) {
        continue;
      }
      Sensor sensor = sensors.get(r);
      double residual = values[r] - rows.get(r).dot(result.x());
      // A tiny sigma would blow up a residual that is mere rounding.
      boolean counts = !sensor.isExact() && Math.abs(residual) > rounding * rowSizes[r];
      double weighted = counts ? residual / sensor.sigma() : 0;
      squares += weighted * weighted;
      if (solution != null && solution.isCritical(r)) {
        uncheckable.add(sensor.name());
      } else if (solution != null && weighted != 0) {
        double redundancy = 1 - solution.leverage(r);
        double normalised = weighted / Math.sqrt(redundancy);
        if (redundancy > MIN_REDUNDANCY && Math.abs(normalised) > tracker.suspectThreshold()) {
          suspects.add(Map.entry(sensor.name(), normalised));
        }
      }
    }
    return new Diagnostics(
        result.disagreement() / Math.max(1, neighbours),
        Math.sqrt(squares),
        worstFirst(suspects),
        List.copyOf(uncheckable),
        solution != null && tracker.standardErrors() ? standardErrors(solution.fit()) : Map.of());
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

  private static Map<String, Double> worstFirst(List<Map.Entry<String, Double>> suspects) {
    if (suspects.isEmpty()) {
      return Map.of();
    }
    suspects.sort(Comparator.comparingDouble(suspect -> -Math.abs(suspect.getValue())));
    Map<String, Double> ordered = new LinkedHashMap<>();
    suspects.stream()
        .limit(Limits.SUSPECTS)
        .forEachOrdered(suspect -> ordered.put(suspect.getKey(), suspect.getValue()));
    return Collections.unmodifiableMap(ordered);
  }

  private Map<String, Double> standardErrors(Fit fit) {
    List<String> unknowns = tracker.model().unknowns();
    BitSet undetermined = fit.basis().inverse().undetermined();
    Map<String, Double> errors = new LinkedHashMap<>();
    for (int j = 0; j < unknowns.size(); j++) {
      if (!undetermined.get(j)) {
        errors.put(unknowns.get(j), fit.standardError(j));
      }
    }
    return Collections.unmodifiableMap(errors);
  }
}
