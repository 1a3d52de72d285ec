package io.lstrack.cli.internal.batch;

import io.lstrack.core.AgentEstimate.Verdict;
import io.lstrack.core.Law;
import io.lstrack.core.Tracker;
import io.lstrack.core.check.DirectSolve;
import io.lstrack.core.check.DirectSolve.Solution;
import io.lstrack.core.internal.support.Names;
import io.lstrack.core.readings.Row;
import io.lstrack.schemas.Estimate;
import java.io.PrintWriter;
import java.time.Instant;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Queue;
import org.jspecify.annotations.Nullable;

/**
 * Goes through a file's readings beside the agents, and compares each estimate with a direct solve.
 */
public final class Verifier {
  private final Tracker tracker;
  private final DirectSolve direct;
  private final Iterator<Row> rows;
  private final Queue<Map.Entry<Long, Tracker>> changes = new ArrayDeque<>();
  private ClaimCheck claims;
  private @Nullable Row next;
  private long compared;
  private long withoutEstimate;
  private long withoutReadings;
  private long otherVerdicts;
  private long otherUndetermined;
  private double last;
  private double worst = -1;
  private double worstOptimality;
  private String worstPlace = "";

  /** The rows come in order of steps. */
  public Verifier(Tracker tracker, Iterable<Row> readings) {
    this.tracker = tracker;
    direct = new DirectSolve(tracker);
    claims = new ClaimCheck(tracker);
    rows = readings.iterator();
    next = rows.hasNext() ? rows.next() : null;
  }

  /** Notes a change, later than any before. */
  void apply(Instant time, Tracker changed) {
    changes.add(Map.entry(tracker.timeline().stepAt(time), changed));
  }

  /** Takes all agents' estimates of the next step, and returns the worst difference among them. */
  public @Nullable Double compare(List<Estimate> estimates) {
    long step = estimates.get(0).getStep();
    skipUpTo(step);
    Optional<Solution> solution = solve(step);
    if (solution.isEmpty()) {
      withoutReadings++;
      return null;
    }
    compared++;
    Verdict verdict = solution.get().verdict().orElse(null);
    otherVerdicts +=
        verdict == null || estimates.stream().allMatch(it -> claims.hasVerdict(it, verdict))
            ? 0
            : 1;
    // The classic law does not say which unknowns are undetermined.
    if (tracker.law() instanceof Law.Calibrated) {
      List<String> open = solution.get().undetermined();
      otherUndetermined += estimates.stream().allMatch(it -> claims.leavesOpen(it, open)) ? 0 : 1;
    }
    last = 0;
    for (Estimate estimate : estimates) {
      double difference = solution.get().difference(estimate.getValues(), tracker.law());
      last = Math.max(last, difference);
      worstOptimality =
          Math.max(worstOptimality, solution.get().optimalityError(estimate.getValues()));
      // This order puts NaN above all numbers, where a plain comparison would overlook it.
      if (Double.compare(difference, worst) > 0) {
        worst = difference;
        worstPlace = estimate.getTime() + ", agent " + Names.quote(estimate.getAgent());
      }
    }
    return last;
  }

  /** Says what was found, once the run has reached the end of the file. */
  public void printSummary(PrintWriter err) {
    skipUpTo(Long.MAX_VALUE);
    if (compared == 0) {
      err.println("Verified: nothing, since no step ran.");
    } else {
      err.printf(
          Locale.ROOT,
          "Verified %d step%s. Worst relative difference from a direct solve%s: %.1e, at %s."
              + " In the last step: %.1e.%n",
          compared,
          compared == 1 ? "" : "s",
          tracker.law() instanceof Law.Classic ? ", in the fitted values" : "",
          worst,
          worstPlace,
          last);
    }
    if (compared > 0 && tracker.law() instanceof Law.Calibrated law) {
      err.printf(
          Locale.ROOT,
          "Worst relative error in the conditions for a least-squares solution: %.1e.%s%n",
          worstOptimality,
          worstOptimality <= law.accuracy()
              ? ""
              : " That is above the accuracy: do not trust these estimates.");
    }
    if (compared > 0 && tracker.badData().isPresent()) {
      err.println(
          otherVerdicts == 0
              ? "The direct solve reaches the same verdict on bad data in every step."
              : "The direct solve reaches another verdict on bad data in "
                  + Results.stepsInWords(otherVerdicts)
                  + ".");
    }
    if (otherUndetermined > 0) {
      err.println(
          "The direct solve leaves other unknowns undetermined in "
              + Results.stepsInWords(otherUndetermined)
              + ".");
    }
    if (withoutEstimate + withoutReadings > 0) {
      err.printf(
          Locale.ROOT,
          "Not verified: %d steps have readings but no estimate, and %d have an estimate but no"
              + " readings.%n",
          withoutEstimate,
          withoutReadings);
    }
  }

  private void skipUpTo(long step) {
    while (next != null && next.step() < step) {
      withoutEstimate += solve(next.step()).isPresent() ? 1 : 0;
    }
  }

  private Optional<Solution> solve(long step) {
    List<Map<String, @Nullable Double>> observations = new ArrayList<>();
    while (next != null && next.step() == step) {
      observations.add(next.values());
      next = rows.hasNext() ? rows.next() : null;
    }
    while (!changes.isEmpty() && changes.element().getKey() <= step) {
      Tracker changed = changes.remove().getValue();
      direct.apply(changed);
      claims = new ClaimCheck(changed);
    }
    return direct.solve(tracker.timeline().timeOf(step), observations);
  }
}
