package io.lstrack.cli.internal.batch;

import io.lstrack.core.Tracker;
import io.lstrack.core.internal.support.Names;
import io.lstrack.schemas.Estimate;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.regex.Pattern;

/** Counts what a run's estimates have said of bad data, and of unknowns that were left open. */
final class Verdicts {
  /** What a site calls a row of another whose model it lacks. */
  private static final Pattern BY_PLACE = Pattern.compile(".*#\\d+");

  private final Map<String, Long> steps = new TreeMap<>();
  private final Map<String, Long> removed = new TreeMap<>();
  private final Map<String, Long> doubted = new TreeMap<>(Names.ORDER);
  private final Map<String, Long> undetermined = new TreeMap<>(Names.ORDER);
  private final MeanChiSquared mean;

  /** Takes every tracker that is in force in some step or at some site. */
  Verdicts(List<Tracker> trackers) {
    mean = new MeanChiSquared(trackers);
  }

  /** Takes all agents' estimates of the next step. */
  void add(List<Estimate> estimates) {
    Estimate first = estimates.get(0);
    first.getUndetermined().forEach(unknown -> undetermined.merge(unknown, 1L, Long::sum));
    if (first.getChiSquared() != null) {
      steps.merge(word(first), 1L, Long::sum);
      mean.add(first);
      countByOwnersName(estimates, Estimate::getRemoved, removed);
      countByOwnersName(estimates, Estimate::getDoubted, doubted);
    }
  }

  /** All agents list the same rows in the same order, but only some may know their names. */
  private static void countByOwnersName(
      List<Estimate> estimates, Function<Estimate, List<String>> rows, Map<String, Long> counts) {
    List<String> first = rows.apply(estimates.get(0));
    for (int i = 0; i < first.size(); i++) {
      String name = first.get(i);
      for (Estimate other : estimates) {
        if (BY_PLACE.matcher(name).matches() && i < rows.apply(other).size()) {
          name = rows.apply(other).get(i);
        }
      }
      counts.merge(name, 1L, Long::sum);
    }
  }

  private static String word(Estimate estimate) {
    if (estimate.getConsistent() == null) {
      return "without spare readings";
    } else if (!estimate.getConsistent()) {
      return "inconsistent";
    }
    return estimate.getRemoved().isEmpty() ? "consistent" : "consistent after removal";
  }

  /** By verdict, in words. */
  Map<String, Long> steps() {
    return steps;
  }

  /** By sensor, in how many steps it was left out. */
  Map<String, Long> removed() {
    return removed;
  }

  /** By constant or exact row, in how many steps the others contradicted it. */
  Map<String, Long> doubted() {
    return doubted;
  }

  /** By unknown, in how many steps it was left open. */
  Map<String, Long> undetermined() {
    return undetermined;
  }

  /** The mean of chi-squared per degree of freedom, and what it suggests about the sigmas. */
  Optional<String> meanInWords() {
    return mean.inWords();
  }
}
