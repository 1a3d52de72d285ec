package io.lstrack.cli.internal.dashboard;

import io.lstrack.cli.internal.dashboard.LatestEstimates.Latest;
import io.lstrack.core.AgentEstimate.Verdict;
import io.lstrack.core.internal.support.WarningCounts;
import io.lstrack.schemas.Estimate;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * The diagnostics of a site's latest estimates, put together.
 *
 * @param publishedMs when the newest reached its topic
 * @param verdict null without bad-data
 * @param suspects worst first
 * @param disagreement the largest
 * @param residual the 2-norm over all agents
 * @param warnings those of all agents, each once
 */
record Summary(
    long step,
    long timeMs,
    long publishedMs,
    String status,
    List<String> missing,
    List<String> undetermined,
    List<String> absentSites,
    int revision,
    @Nullable Verdict verdict,
    List<Suspect> suspects,
    int uncheckable,
    double disagreement,
    double residual,
    List<String> warnings) {

  /** A sensor that its agent suspects. */
  record Suspect(String sensor, String agent, double normalisedResidual) {}

  static Optional<Summary> of(LatestEstimates.View view) {
    List<Estimate> all = view.byAgent().values().stream().map(Latest::estimate).toList();
    return view.newest()
        .map(
            newest ->
                new Summary(
                    newest.estimate().getStep(),
                    newest.estimate().getTime().toEpochMilli(),
                    newest.publishedMs(),
                    newest.estimate().getStatus().name(),
                    newest.estimate().getMissing(),
                    newest.estimate().getUndetermined(),
                    newest.estimate().getAbsentSites(),
                    newest.estimate().getRevision(),
                    verdictOf(newest.estimate()),
                    suspects(all),
                    all.stream().mapToInt(it -> it.getUncheckable().size()).sum(),
                    all.stream().mapToDouble(Estimate::getDisagreement).max().orElseThrow(),
                    all.stream().mapToDouble(Estimate::getResidual).reduce(0, Math::hypot),
                    warnings(all)));
  }

  private static @Nullable Verdict verdictOf(Estimate it) {
    return it.getChiSquared() == null
        ? null
        : new Verdict(
            it.getChiSquared(),
            it.getDegreesOfFreedom(),
            it.getConsistent(),
            it.getRemoved(),
            it.getDoubted());
  }

  private static List<String> warnings(List<Estimate> all) {
    return new WarningCounts().add(all.stream().flatMap(it -> it.getWarnings().stream()).toList());
  }

  private static List<Suspect> suspects(List<Estimate> all) {
    return all.stream()
        .flatMap(
            estimate ->
                estimate.getSuspects().stream()
                    .map(
                        it ->
                            new Suspect(
                                it.getSensor(), estimate.getAgent(), it.getNormalisedResidual())))
        .sorted(Comparator.comparingDouble(it -> -Math.abs(it.normalisedResidual)))
        .toList();
  }
}
