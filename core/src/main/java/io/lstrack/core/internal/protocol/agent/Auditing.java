package io.lstrack.core.internal.protocol.agent;

import io.lstrack.core.Filter;
import io.lstrack.core.Tracker;
import io.lstrack.core.internal.protocol.exchange.Audit;
import io.lstrack.core.internal.protocol.exchange.Message.Portion;
import io.lstrack.core.internal.support.ByteReader;
import io.lstrack.core.internal.support.ByteWriter;
import java.util.Iterator;
import java.util.List;

/**
 * The agent holds the solutions against its own rows, floods an {@link Audit} of what it finds, and
 * waits for its neighbours'. That takes each step's {@link Search} for bad data one move further.
 *
 * <p>If a search needs another solution, or the agents' gradient, {@link Solving} follows, or first
 * {@link Spreading}. If it needs only scores, this phase follows again. When every solution stands,
 * the estimates are published and {@link Gathering} follows.
 */
record Auditing(Estimator estimator, Run run, Flood<Audit> flood) implements Exchanging {
  static final int LETTER = 'A';

  static Auditing begin(Estimator estimator, Run run) {
    Tracker tracker = estimator.plan().tracker();
    List<Audit.Finding> findings = run.unaudited().stream().map(estimator::finding).toList();
    boolean remembers = !(tracker.filter() instanceof Filter.None && tracker.hold().isZero());
    Audit own = new Audit(findings, remembers);
    return new Auditing(estimator, run, new Flood<>(own, estimator.part().diameter()));
  }

  @Override
  public void send(Context context) {
    context.channel().send(flood.note(), Channel.NO_VALUES, run.size(), context.out());
  }

  @Override
  public int entriesFrom(Portion first, Rules rules) {
    return 0;
  }

  @Override
  public Auditing after(Exchange theirs) {
    return new Auditing(estimator, run, flood.after(theirs.notes(Audit.class), Audit::merge));
  }

  @Override
  public boolean isOver() {
    return flood.isOver();
  }

  @Override
  public Phase next(Context context) {
    Audit all = flood.note();
    Iterator<Audit.Finding> findings = all.steps().iterator();
    for (Step step : run.unaudited()) {
      Audit.Finding finding = findings.next();
      step.review(finding, estimator.nextSearch(step.search(), finding.evidence()));
      if (!step.isSolved() && all.remembers()) {
        // Under a filter or a hold, a removal changes the values of all later steps.
        run.cutTo((int) (step.number() - run.first()) + 1);
        break;
      }
    }
    run.cutTo(estimator.affordableSteps(run));
    if (!run.awaitingSum().isEmpty()) {
      return Spreading.ifNeeded(estimator, run, null);
    }
    return run.unaudited().isEmpty() ? Gathering.after(run, context) : begin(estimator, run);
  }

  @Override
  public long deadline() {
    return run.tally().deadline();
  }

  @Override
  public void save(ByteWriter out) {
    run.save(out.putByte(LETTER));
    flood.write(out);
  }

  static Auditing load(ByteReader in, Estimator estimator) {
    return new Auditing(estimator, estimator.loadRun(in), Flood.read(in, Audit.class));
  }
}
