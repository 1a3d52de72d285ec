package io.lstrack.core.internal.protocol.agent;

import io.lstrack.core.AgentEstimate;
import io.lstrack.core.AgentEstimate.Diagnostics;
import io.lstrack.core.AgentEstimate.Status;
import io.lstrack.core.AgentEstimate.Verdict;
import io.lstrack.core.BadData;
import io.lstrack.core.BadInputException;
import io.lstrack.core.Law;
import io.lstrack.core.Sensor;
import io.lstrack.core.Tracker;
import io.lstrack.core.internal.math.algebra.Fit;
import io.lstrack.core.internal.math.algebra.Vectors;
import io.lstrack.core.internal.math.law.AgentLaw;
import io.lstrack.core.internal.math.law.Solution;
import io.lstrack.core.internal.math.residuals.Evidence;
import io.lstrack.core.internal.math.residuals.ResidualAnalysis;
import io.lstrack.core.internal.math.residuals.Residuals;
import io.lstrack.core.internal.protocol.exchange.Audit.Finding;
import io.lstrack.core.internal.protocol.plan.Part;
import io.lstrack.core.internal.protocol.plan.Plan;
import io.lstrack.core.internal.support.Limits;
import io.lstrack.core.internal.support.Names;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Collections;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/** Judges a law's result by an agent's own rows, and puts it into an estimate. */
final class Diagnosis {

  private final Plan plan;
  private final Tracker tracker;
  private final int agent;
  private final int revision;
  private final List<Sensor> sensors;
  private final ResidualAnalysis analysis;
  private final double accuracy;
  private final Warnings warnings;

  // The names of the last undetermined unknowns, which are often those of the model itself.
  private BitSet lastOpen = new BitSet();
  private List<String> lastOpenNames = List.of();

  Diagnosis(Plan plan, int agent, int revision) {
    this.revision = revision;
    this.plan = plan;
    this.agent = agent;
    tracker = plan.tracker();
    sensors = plan.rows().sensorsOf(agent);
    analysis =
        new ResidualAnalysis(
            tracker,
            agent,
            tracker.graph().agents().size(),
            sensors,
            plan.rows().weightedOf(agent));
    accuracy = tracker.law() instanceof Law.Calibrated law ? law.accuracy() : 1;
    warnings = new Warnings(plan.rows(), accuracy);
  }

  AgentEstimate estimate(Step step, AgentLaw law, Part part) {
    ResidualAnalysis.Solved solved = solved(step, law);
    Solution solution = solved.result().solution();
    int[] lacking = step.lacking();
    Verdict verdict = tracker.badData().map(test -> verdict(step, test)).orElse(null);
    List<String> words = solution == null ? List.of() : warnings.of(solution, step, verdict);
    Status status = lacking.length == 0 && words.isEmpty() ? Status.COMPLETE : Status.PARTIAL;
    if (solution == null || solution.hasLowerRank()) {
      status = solution == null ? Status.TRACKING : Status.UNDETERMINED;
    }
    return new AgentEstimate(
        plan.nameOf(agent),
        step.number(),
        tracker.timeline().timeOf(step.number()),
        status,
        Names.zip(tracker.model().unknowns(), solved.result().x()),
        plan.rows().namesOf(lacking),
        diagnostics(solved, step.kept(), part.neighboursOf(agent).length),
        words,
        lacking.length == 0 ? List.of() : part.absentSites(lacking),
        revision,
        verdict,
        solution == null ? List.of() : undetermined(solution.fit()),
        tracker.hold().isZero() ? List.of() : held(step));
  }

  /**
   * The agent's own part in a step's audit.
   *
   * @param exactRows whether those could contradict each other
   */
  Finding finding(Step step, AgentLaw law, boolean exactRows, Rules rules) {
    ResidualAnalysis.Solved solved = solved(step, law);
    return new Finding(
        exactRows ? analysis.unmetRows(solved.result(), step.kept(), accuracy) : new int[0],
        tracker.badData().isPresent()
            ? rules.evidence(plan, agent, analysis, solved)
            : Evidence.NONE);
  }

  /** The agent's own part of the gradient at a step's solution. */
  double[] gradient(Step step, AgentLaw law) {
    return analysis.gradient(solved(step, law).residuals());
  }

  private ResidualAnalysis.Solved solved(Step step, AgentLaw law) {
    if (!Double.isFinite(Vectors.norm(step.result(law).x()))) {
      throw new BadInputException(
          "the estimate overflowed at %s: choose units in which the unknowns are smaller"
              .formatted(tracker.timeline().timeOf(step.number())));
    }
    return step.solved(law, analysis);
  }

  private Verdict verdict(Step step, BadData test) {
    Evidence evidence = step.finding().evidence();
    return new Verdict(
        evidence.chiSquared(),
        evidence.degreesOfFreedom(),
        evidence.passes(test),
        plan.rows().namesOf(step.search().rows()),
        plan.rows().namesOf(step.search().doubted(evidence)));
  }

  private Diagnostics diagnostics(ResidualAnalysis.Solved step, double[] kept, int neighbours) {
    Solution solution = step.result().solution();
    Residuals residuals = step.residuals();
    Map<Integer, Double> rivals =
        step.search().choices().isEmpty() ? Map.of() : step.search().rivalsOf(agent);
    List<Map.Entry<String, Double>> suspects = new ArrayList<>();
    List<String> uncheckable = new ArrayList<>();
    for (int r = 0; r < kept.length; r++) {
      if (residuals.isUncheckable(r)) {
        uncheckable.add(sensors.get(r).name());
      }
      double size =
          rivals.isEmpty()
              ? residuals.normalised(r)
              : rivals.getOrDefault(r, residuals.normalised(r));
      if (Math.abs(size) > tracker.suspectThreshold() && !Double.isNaN(kept[r])) {
        suspects.add(Map.entry(sensors.get(r).name(), size));
      }
    }
    return new Diagnostics(
        step.result().disagreement() / Math.max(1, neighbours),
        Math.sqrt(residuals.squares()),
        worstFirst(suspects),
        List.copyOf(uncheckable),
        solution != null && tracker.standardErrors() ? standardErrors(solution.fit()) : Map.of());
  }

  private List<String> undetermined(Fit fit) {
    BitSet open = fit.basis().inverse().undetermined();
    if (!open.equals(lastOpen)) {
      lastOpen = open;
      lastOpenNames = open.stream().mapToObj(tracker.model().unknowns()::get).toList();
    }
    return lastOpenNames;
  }

  private List<String> held(Step step) {
    double[] kept = step.kept();
    return IntStream.range(0, kept.length)
        .filter(r -> step.isHeld(r) && !Double.isNaN(kept[r]) && !sensors.get(r).isConstant())
        .mapToObj(r -> sensors.get(r).name())
        .toList();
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
