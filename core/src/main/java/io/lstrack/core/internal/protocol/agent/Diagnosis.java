package io.lstrack.core.internal.protocol.agent;

import io.lstrack.core.AgentEstimate;
import io.lstrack.core.AgentEstimate.Diagnostics;
import io.lstrack.core.AgentEstimate.Status;
import io.lstrack.core.AgentEstimate.Verdict;
import io.lstrack.core.BadData;
import io.lstrack.core.Law;
import io.lstrack.core.Sensor;
import io.lstrack.core.Tracker;
import io.lstrack.core.internal.math.algebra.Fit;
import io.lstrack.core.internal.math.law.Result;
import io.lstrack.core.internal.math.law.Solution;
import io.lstrack.core.internal.math.residuals.Evidence;
import io.lstrack.core.internal.math.residuals.Removal;
import io.lstrack.core.internal.math.residuals.ResidualAnalysis;
import io.lstrack.core.internal.protocol.exchange.Audit.Finding;
import io.lstrack.core.internal.protocol.plan.Part;
import io.lstrack.core.internal.protocol.plan.Plan;
import io.lstrack.core.internal.support.Limits;
import io.lstrack.core.internal.support.Names;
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
import org.jspecify.annotations.Nullable;

/** Judges a law's result by an agent's own rows, and puts it into an estimate. */
final class Diagnosis {
  private static final int MAX_NAMES_IN_WARNING = 5;

  private final Plan plan;
  private final Tracker tracker;
  private final int agent;
  private final int revision;
  private final List<Sensor> sensors;
  private final ResidualAnalysis analysis;
  private final double accuracy;

  Diagnosis(Plan plan, int agent, int revision) {
    this.revision = revision;
    this.plan = plan;
    this.agent = agent;
    tracker = plan.tracker();
    sensors = plan.rows().sensorsOf(agent);
    analysis = new ResidualAnalysis(agent, sensors, plan.rows().matrixOf(agent));
    accuracy = tracker.law() instanceof Law.Calibrated law ? law.accuracy() : 1;
  }

  /** The estimate for one of a run's steps. */
  AgentEstimate estimate(Run run, int step, Result result, Part part) {
    Solution solution = result.solution();
    int[] lacking = run.lacking(step);
    Verdict verdict = tracker.badData().map(test -> verdict(run, step, test)).orElse(null);
    List<String> warnings =
        solution == null ? List.of() : warnings(solution, run.finding(step).unmet(), verdict);
    Status status = lacking.length == 0 && warnings.isEmpty() ? Status.COMPLETE : Status.PARTIAL;
    if (solution == null || solution.hasLowerRank()) {
      status = solution == null ? Status.TRACKING : Status.UNDETERMINED;
    }
    return new AgentEstimate(
        plan.nameOf(agent),
        run.first() + step,
        tracker.timeline().timeOf(run.first() + step),
        status,
        Names.zip(tracker.model().unknowns(), result.x()),
        plan.rows().namesOf(lacking),
        diagnostics(run.kept(step), run.removal(step), result, part.neighboursOf(agent).length),
        warnings,
        lacking.length == 0 ? List.of() : part.absentSites(lacking),
        revision,
        verdict);
  }

  /**
   * The agent's own part in a step's audit.
   *
   * @param exactRows whether those could contradict each other
   */
  Finding finding(Result result, double[] values, boolean exactRows) {
    int agents = tracker.graph().agents().size();
    return new Finding(
        exactRows ? analysis.unmetRows(result, values, accuracy) : new int[0],
        tracker.badData().isPresent() ? analysis.evidence(result, values, agents) : Evidence.NONE);
  }

  double[] normalised(Result result, double[] values) {
    return analysis.residuals(result, values).normalised();
  }

  private Verdict verdict(Run run, int step, BadData test) {
    Evidence evidence = run.finding(step).evidence();
    return new Verdict(
        evidence.chiSquared(),
        evidence.degreesOfFreedom(),
        evidence.passes(test),
        plan.rows().namesOf(run.removal(step).sensors()));
  }

  private List<String> warnings(Solution solution, int[] unmet, @Nullable Verdict verdict) {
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
              .mapToObj(id -> Names.quote(plan.rows().nameOf(id)))
              .collect(
                  Collectors.joining(
                      ", ",
                      "exact rows contradict each other, and are met as nearly as possible: ",
                      more > 0 ? " and " + more + " more" : "")));
    }
    if (verdict != null && Boolean.FALSE.equals(verdict.consistent())) {
      warnings.add(
          "the readings fail the chi-squared test: some are bad, or the model or its sigmas are"
              + " wrong");
    }
    return List.copyOf(warnings);
  }

  private Diagnostics diagnostics(double[] values, Removal removal, Result result, int neighbours) {
    Solution solution = result.solution();
    ResidualAnalysis.Residuals residuals = analysis.residuals(result, values);
    List<Map.Entry<String, Double>> suspects = new ArrayList<>();
    List<String> uncheckable = new ArrayList<>();
    for (int r = 0; r < values.length && solution != null; r++) {
      if (Double.isNaN(values[r])) {
        continue;
      }
      if (solution.isCritical(r)) {
        uncheckable.add(sensors.get(r).name());
      }
      double normalised = removal.blamed().getOrDefault(r, residuals.normalised()[r]);
      // If leaving out the worst did not help, they are not to be blamed.
      if (Math.abs(normalised) > tracker.suspectThreshold() && !removal.failed()) {
        suspects.add(Map.entry(sensors.get(r).name(), normalised));
      }
    }
    return new Diagnostics(
        result.disagreement() / Math.max(1, neighbours),
        Math.sqrt(residuals.squares()),
        worstFirst(suspects),
        List.copyOf(uncheckable),
        solution != null && tracker.standardErrors() ? standardErrors(solution.fit()) : Map.of());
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
