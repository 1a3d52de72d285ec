package io.lstrack.core.internal.protocol.agent;

import io.lstrack.core.AgentEstimate.Verdict;
import io.lstrack.core.Sensor;
import io.lstrack.core.internal.math.SensorId;
import io.lstrack.core.internal.math.law.Solution;
import io.lstrack.core.internal.math.residuals.Candidate;
import io.lstrack.core.internal.math.residuals.Choice;
import io.lstrack.core.internal.math.residuals.ResidualAnalysis;
import io.lstrack.core.internal.math.residuals.Search;
import io.lstrack.core.internal.protocol.plan.Rows;
import io.lstrack.core.internal.support.Names;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Puts into words what makes an estimate less than it seems. */
record Warnings(Rows rows, double accuracy) {
  private static final int MAX_NAMES = 5;

  List<String> of(Solution solution, Step step, @Nullable Verdict verdict) {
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
    int[] unmet = step.finding().unmet();
    if (unmet.length > 0) {
      warnings.add(
          "exact rows contradict each other, and are met as nearly as possible: " + namesOf(unmet));
    }
    if (verdict != null && Boolean.FALSE.equals(verdict.consistent())) {
      warnings.add(
          "the readings fail the chi-squared test: some are bad, or the model or its sigmas are"
              + " wrong");
    }
    Search search = step.search();
    for (Choice doubt : search.doubts()) {
      warnings.add(miss(doubt, search.misses(), "is in doubt"));
      addRivals(doubt, warnings);
    }
    for (Choice choice : search.choices()) {
      if (choice.candidate().kind() == Candidate.Kind.CONSTANT) {
        warnings.add(miss(choice, step.finding().evidence().misses(), "was left out"));
      }
      addRivals(choice, warnings);
    }
    int[] exposed = step.finding().evidence().exposed();
    if (exposed.length > 0) {
      warnings.add(
          "several parts of a group were left out, and the estimate rests on others that nothing"
              + " can check: "
              + namesOf(exposed));
    }
    return List.copyOf(warnings);
  }

  private String miss(Choice choice, Map<Integer, Double> misses, String fate) {
    int[] ids = Arrays.stream(choice.candidate().rows()).filter(misses::containsKey).toArray();
    List<String> amounts = new ArrayList<>();
    for (int id : ids) {
      String amount = String.format(Locale.ROOT, "%.3g", misses.get(id));
      amounts.add((ids.length == 1 ? "it" : Names.quote(rows.nameOf(id))) + " by " + amount);
    }
    return "%s %s: the other rows miss %s"
        .formatted(nameOf(choice.candidate()), fate, list(amounts));
  }

  private void addRivals(Choice choice, List<String> warnings) {
    if (!choice.rivals().isEmpty()) {
      warnings.add(
          "the readings cannot tell whether the fault is in %s, which was chosen, or in %s"
              .formatted(
                  nameOf(choice.candidate()),
                  list(choice.rivals().stream().map(this::nameOf).toList())));
    }
  }

  /** A group goes by its own name, unless it is another site's and the model lacks it. */
  private String nameOf(Candidate candidate) {
    int[] ids = candidate.rows();
    List<Sensor> sensors = rows.sensorsOf(SensorId.agent(ids[0]));
    if (ids.length == 1 || SensorId.place(ids[ids.length - 1]) >= sensors.size()) {
      return ids.length == 1 ? namesOf(ids) : "the group of " + namesOf(ids);
    }
    List<Sensor> some = Arrays.stream(ids).map(SensorId::place).mapToObj(sensors::get).toList();
    return ResidualAnalysis.groupOf(some).map(Names::quote).orElseGet(() -> namesOf(ids));
  }

  private String namesOf(int[] ids) {
    return list(Arrays.stream(ids).mapToObj(id -> Names.quote(rows.nameOf(id))).toList());
  }

  private static String list(List<String> items) {
    int more = items.size() - MAX_NAMES;
    return String.join(", ", items.subList(0, Math.min(items.size(), MAX_NAMES)))
        + (more > 0 ? " and " + more + " more" : "");
  }
}
