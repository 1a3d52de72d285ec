package io.lstrack.core.internal.protocol.agent;

import io.lstrack.core.AgentEstimate;
import io.lstrack.core.Sensor;
import io.lstrack.core.Tracker;
import io.lstrack.core.internal.math.filter.Conditioner;
import io.lstrack.core.internal.math.law.AgentLaw;
import io.lstrack.core.internal.math.law.ExactLaw;
import io.lstrack.core.internal.math.law.FactorFits;
import io.lstrack.core.internal.math.law.Solve;
import io.lstrack.core.internal.math.residuals.Evidence;
import io.lstrack.core.internal.math.residuals.Search;
import io.lstrack.core.internal.protocol.change.Ballot;
import io.lstrack.core.internal.protocol.change.Revisions;
import io.lstrack.core.internal.protocol.exchange.Audit;
import io.lstrack.core.internal.protocol.exchange.Tally;
import io.lstrack.core.internal.protocol.plan.Part;
import io.lstrack.core.internal.protocol.plan.Plan;
import io.lstrack.core.internal.protocol.time.Offer;
import io.lstrack.core.internal.support.ByteReader;
import io.lstrack.core.internal.support.ByteWriter;
import java.time.Instant;
import java.util.BitSet;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.IntFunction;
import org.jspecify.annotations.Nullable;

/**
 * What an agent carries from one attempt to the next: its rows, its law and its filters. The law
 * changes only when a solve is done, and the filters when a run is published, so an attempt that
 * fails leaves nothing to undo.
 */
final class Estimator {
  /**
   * The rounding error of one huge reading can stay in a law's state for good. So the law restarts
   * once the largest reading has fallen by this power of two, about a million.
   */
  private static final int RESTART_DROP = 20;

  private static final int NO_PEAK = Double.MIN_EXPONENT - 1;

  private final Revisions revisions;
  private final int agent;
  private Rules rules = Rules.CURRENT;
  private BitSet linksDown = new BitSet();

  // What follows from the revision of the next steps, and from the view.
  private int revision;
  private Plan plan;
  private Diagnosis diagnosis;
  private Part part;
  private AgentLaw law;

  private Conditioner filters;

  /** That of the last step that was filtered. */
  private int filtersRevision;

  private int peakSinceRestart = NO_PEAK;

  /** The steps that the last attempt solved. */
  private int lastRun = 1;

  Estimator(Revisions revisions, int agent) {
    this.revisions = revisions;
    this.agent = agent;
    plan = revisions.plan(0);
    diagnosis = new Diagnosis(plan, agent, 0);
    part = plan.parts().of(agent, linksDown);
    law = newLaw();
    filters = newFilters(0);
  }

  int agent() {
    return agent;
  }

  int revision() {
    return revision;
  }

  Plan plan() {
    return plan;
  }

  Part part() {
    return part;
  }

  AgentLaw law() {
    return law;
  }

  /** Null unless the agents trade factors. */
  @Nullable FactorFits factors() {
    return law.exact().map(ExactLaw::factors).orElse(null);
  }

  /** The largest binary exponent of any agent's weighted reading since the law's last restart. */
  int peak() {
    return peakSinceRestart;
  }

  /** The most steps to offer. Twice as many as last time bounds the work that a failure wastes. */
  int maxSteps() {
    return Math.min(2 * lastRun, law.maxSteps());
  }

  /** Follows these rules from the next attempt on. */
  void follow(Rules next) {
    if (next.format() != rules.format()) {
      boolean hadOwnLaw = rules.ownLaw(plan, agent).isPresent();
      rules = next;
      law = next.ownLaw(plan, agent).orElseGet(() -> hadOwnLaw ? newLaw() : law);
    }
  }

  /** Takes the rows of a revision for the next attempts. */
  void useRevision(int next) {
    if (next != revision) {
      revision = next;
      plan = revisions.plan(next);
      diagnosis = new Diagnosis(plan, agent, next);
      renew(AgentLaw.Cause.OWN_ROWS);
    }
  }

  /** Goes on in the part that is left when these links are down. */
  void join(BitSet down) {
    linksDown = down;
    renew(AgentLaw.Cause.NEIGHBOURS);
  }

  /** Forgets what the law has learnt of the others' rows, since some may have changed. */
  void forgetOthersRows() {
    renew(AgentLaw.Cause.OTHERS_ROWS);
  }

  /** Takes on the peak that a roll call has found, so that all agents restart alike. */
  void usePeak(int peak) {
    peakSinceRestart = peak;
  }

  private void renew(AgentLaw.Cause cause) {
    part = plan.parts().of(agent, linksDown);
    law = newLaw().succeeding(law, cause);
  }

  private AgentLaw newLaw() {
    return rules.ownLaw(plan, agent).orElseGet(() -> plan.laws().newLaw(agent, part, plan.rows()));
  }

  /** The run of an attempt at a step and those after it, with the agent's own tally. */
  Run begin(long first, Offer offer, long clock, Ballot ballot) {
    List<double[]> readings = offer.steps().stream().map(it -> it.reports().values()).toList();
    return new Run(
        agent,
        part,
        first,
        offer.past(),
        readings,
        copyOfFilters(),
        values ->
            new Tally(
                offer.step(),
                offer.deadline(),
                clock,
                offer.past() ? peakSinceRestart : peakOf(values.get(0)),
                offer.firstReports(),
                rules.format(),
                offer.tallies(agent, values),
                ballot));
  }

  /** How many of a run's steps can stay in it without the factors for their gaps being too many. */
  int affordableSteps(Run run) {
    FactorFits factors = factors();
    return factors == null ? run.size() : factors.affordable(run.lacking());
  }

  /** Whether the law that began a run cannot give accurate estimates for it. */
  boolean mustRetry(Run run) {
    return restarted(run.tally()).isPresent()
        || rules.retry(law, run.steps().get(0).lacking()).isPresent();
  }

  /** Takes a law that can, for the next attempt. */
  void prepareRetry(Run run) {
    Optional<AgentLaw> restarted = restarted(run.tally());
    peakSinceRestart = restarted.isPresent() ? NO_PEAK : peakSinceRestart;
    law = restarted.or(() -> rules.retry(law, run.steps().get(0).lacking())).orElseThrow();
  }

  private Optional<AgentLaw> restarted(Tally tally) {
    return peakSinceRestart - tally.peak() > RESTART_DROP
        ? law.restarted(tally.peak() == NO_PEAK)
        : Optional.empty();
  }

  /** Gives a run the outcome of a solve that is done, and goes on with the law that it leaves. */
  void accept(Solve solve, Run run) {
    if (!run.isPast()) {
      solve.requireStable(Math.max(peakSinceRestart, run.tally().peak()), timeOf(run.first()));
    }
    List<Step> awaiting = run.awaitingSum();
    for (int k = 0; k < awaiting.size(); k++) {
      awaiting.get(k).take(solve.sum(k));
    }
    law = solve.finish();
  }

  /**
   * Whether solved steps need an audit. They do for the test of bad data, and if exact rows repeat
   * each other, since only their owners can see whether they also agree.
   */
  boolean needsAudit() {
    return exactRowsMayRepeat() || plan.tracker().badData().isPresent();
  }

  /** The agent's own part in the audit of a solved step. */
  Audit.Finding finding(Step step) {
    return step.isAbsent()
        ? Audit.Finding.NONE
        : diagnosis.finding(step, law, exactRowsMayRepeat(), rules);
  }

  /** How a step's search for bad data goes on after an audit, or null if its solution stands. */
  @Nullable Search nextSearch(Search search, Evidence evidence) {
    Tracker tracker = plan.tracker();
    return tracker
        .badData()
        .map(test -> rules.next(search, evidence, test, tracker.suspectThreshold()))
        .orElse(null);
  }

  /** Begins the sums that an audit has called for: other solutions, and gradients. */
  Solve sumAgain(Run run) {
    ExactLaw exact = law.exact().orElseThrow();
    return exact.sum(
        run.awaitingSum().stream()
            .map(
                step ->
                    step.isSolved()
                        ? exact.termOfTotal(diagnosis.gradient(step, law))
                        : exact.termOfSolution(step.kept(), step.lacking()))
            .toList());
  }

  private boolean exactRowsMayRepeat() {
    return law.exact().filter(ExactLaw::exactRowsMayRepeat).isPresent();
  }

  /** Publishes a run's estimates and advances the filters, unless that has been done before. */
  void finish(Run run, Consumer<AgentEstimate> publisher) {
    if (!run.isPast()) {
      run.steps().forEach(step -> publisher.accept(diagnosis.estimate(step, law, part)));
      filters = run.filtersAfter(this::copyOfFilters);
      filtersRevision = revision;
    }
    peakSinceRestart = Math.max(peakSinceRestart, run.tally().peak());
    lastRun = run.size();
  }

  private Conditioner copyOfFilters() {
    return filtersRevision == revision
        ? filters.copy(rules.filters())
        : newFilters(revision).copy(rules.filters()).takeOver(filters);
  }

  private Conditioner newFilters(int theirRevision) {
    Plan theirs = revisions.plan(theirRevision);
    return new Conditioner(theirs.tracker(), theirs.rows().sensorsOf(agent));
  }

  private int peakOf(double[] values) {
    List<Sensor> sensors = plan.rows().sensorsOf(agent);
    int peak = NO_PEAK;
    for (int r = 0; r < values.length; r++) {
      double weighted = values[r] / sensors.get(r).sigma();
      peak = Double.isFinite(weighted) ? Math.max(peak, Math.getExponent(weighted)) : peak;
    }
    return peak;
  }

  private Instant timeOf(long step) {
    return plan.tracker().timeline().timeOf(step);
  }

  void save(ByteWriter out) {
    out.putByte(rules.format()).putInt(revision).putInt(peakSinceRestart).putInt(lastRun);
    law.save(out);
    filters.save(out.putInt(filtersRevision));
  }

  void load(ByteReader in, IntFunction<Rules> formats) {
    follow(formats.apply(in.getByte()));
    useRevision(in.getInt());
    peakSinceRestart = in.getInt();
    lastRun = in.getInt();
    law = law.load(in);
    filtersRevision = in.getInt();
    filters = newFilters(filtersRevision);
    filters.load(in);
  }

  Run loadRun(ByteReader in) {
    return Run.load(in, agent, part, copyOfFilters());
  }
}
