package io.lstrack.core.internal.agent;

import io.lstrack.core.AgentEstimate;
import io.lstrack.core.AgentEstimate.Diagnostics;
import io.lstrack.core.AgentEstimate.Status;
import io.lstrack.core.AgentEstimate.Verdict;
import io.lstrack.core.BadData;
import io.lstrack.core.Law;
import io.lstrack.core.Sensor;
import io.lstrack.core.Tracker;
import io.lstrack.core.internal.Limits;
import io.lstrack.core.internal.Names;
import io.lstrack.core.internal.algebra.Fit;
import io.lstrack.core.internal.exchange.Audit.Finding;
import io.lstrack.core.internal.law.AgentLaw.Result;
import io.lstrack.core.internal.law.AgentLaw.Solution;
import io.lstrack.core.internal.plan.Part;
import io.lstrack.core.internal.plan.Plan;
import io.lstrack.core.internal.residuals.Evidence;
import io.lstrack.core.internal.residuals.Removal;
import io.lstrack.core.internal.residuals.ResidualAnalysis;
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

  /**
   * What a step was solved on, and what its audit found.
   *
   * @param values what the agent's rows read, with NaN for a missing one
   * @param lacking the sensors and agents that it was solved without
   */
  record Step(long number, double[] values, int[] lacking, Removal removal, Finding finding) {}

  Diagnosis(Plan plan, int agent, int revision) {
    this.revision = revision;
    this.plan = plan;
    this.agent = agent;
    tracker = plan.tracker();
    sensors = plan.sensorsOf(agent);
    analysis = new ResidualAnalysis(agent, sensors, plan.rowsOf(agent));
    accuracy = tracker.law() instanceof Law.Calibrated law ? law.accuracy() : 1;
  }

  AgentEstimate estimate(Step step, Result result, Part part) {
    Solution solution = result.solution();
    int[] lacking = step.lacking;
    Verdict verdict = tracker.badData().map(test -> verdict(step, test)).orElse(null);
    List<String> warnings =
        solution == null ? List.of() : warnings(solution, step.finding.unmet(), verdict);
    Status status = lacking.length == 0 && warnings.isEmpty() ? Status.COMPLETE : Status.PARTIAL;
    if (solution == null || solution.hasLowerRank()) {
      status = solution == null ? Status.TRACKING : Status.UNDETERMINED;
    }
    return new AgentEstimate(
        plan.nameOf(agent),
        step.number,
        tracker.timeline().timeOf(step.number),
        status,
        Names.zip(tracker.model().unknowns(), result.x()),
        lacking.length == 0 ? List.of() : part.missing(lacking).mapToObj(plan::sensorName).toList(),
        diagnostics(step, result, part.neighboursOf(agent).length),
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

  private Verdict verdict(Step step, BadData test) {
    Evidence evidence = step.finding.evidence();
    return new Verdict(
        evidence.chiSquared(),
        evidence.degreesOfFreedom(),
        evidence.passes(test),
        Arrays.stream(step.removal.sensors()).mapToObj(plan::sensorName).toList());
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
              .mapToObj(id -> Names.quote(plan.sensorName(id)))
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

  private Diagnostics diagnostics(Step step, Result result, int neighbours) {
    Solution solution = result.solution();
    ResidualAnalysis.Residuals residuals = analysis.residuals(result, step.values);
    List<Map.Entry<String, Double>> suspects = new ArrayList<>();
    List<String> uncheckable = new ArrayList<>();
    for (int r = 0; r < step.values.length && solution != null; r++) {
      if (Double.isNaN(step.values[r])) {
        continue;
      }
      if (solution.isCritical(r)) {
        uncheckable.add(sensors.get(r).name());
      }
      double normalised = step.removal.blamed().getOrDefault(r, residuals.normalised()[r]);
      // If leaving out the worst did not help, they are not to be blamed.
      if (Math.abs(normalised) > tracker.suspectThreshold() && !step.removal.failed()) {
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
