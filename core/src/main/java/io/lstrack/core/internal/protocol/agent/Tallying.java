package io.lstrack.core.internal.protocol.agent;

import io.lstrack.core.internal.math.law.Solve;
import io.lstrack.core.internal.protocol.change.Ballot;
import io.lstrack.core.internal.protocol.exchange.Message.Portion;
import io.lstrack.core.internal.protocol.exchange.Poll;
import io.lstrack.core.internal.protocol.exchange.Tally;
import io.lstrack.core.internal.protocol.time.Offer;
import io.lstrack.core.internal.protocol.time.StepScheduler;
import io.lstrack.core.internal.support.ByteReader;
import io.lstrack.core.internal.support.ByteWriter;

/**
 * The first exchanges of an attempt. The agent floods a {@link Tally} of its steps and waits for
 * its neighbours'. Meanwhile the law already runs on those steps, in the hope that they will stand.
 *
 * <p>Then all agents decide alike. {@link Solving} follows for the steps that stand, or first
 * {@link Spreading}. If none does, the solve is dropped and {@link Gathering} follows. A
 * neighbour's poll turns the attempt into {@link Polling} at any time.
 */
record Tallying(Estimator estimator, Run run, Solve solve, int exchangesLeft)
    implements Exchanging {
  static final int LETTER = 'T';

  static Tallying begin(Context context, Offer offer) {
    Estimator estimator = context.estimator();
    StepScheduler scheduler = context.scheduler();
    Ballot ballot = context.schedule().cast(false, scheduler.lastStep() + 1);
    Run run = estimator.begin(scheduler.target(), offer, context.clock(), ballot);
    Solve solve = estimator.law().begin(run.values());
    return new Tallying(estimator, run, solve, estimator.part().diameter());
  }

  /** A law with fewer exchanges than the diameter has no values for the last ones. */
  @Override
  public void send(Context context) {
    double[] values = solve.isDone() ? Channel.NO_VALUES : solve.outgoing();
    context.channel().send(run.tally(), values, run.size(), context.out());
  }

  /** A neighbour may still be running more steps than this agent. */
  @Override
  public int entriesFrom(Portion first, Rules rules) {
    if (first.note() instanceof Tally theirs) {
      return solve.isDone() ? 0 : theirs.steps().size() * solve.entriesPerStep();
    }
    return asPoll().entriesFrom(first, rules);
  }

  @Override
  public Exchanging after(Exchange theirs) {
    if (!theirs.notes(Poll.class).isEmpty()) {
      return asPoll().after(theirs);
    }
    Flood<Tally> flood =
        new Flood<>(run.tally(), exchangesLeft).after(theirs.notes(Tally.class), Tally::merge);
    keep(flood.note());
    if (!solve.isDone()) {
      solve.advance(theirs.values());
    }
    return new Tallying(estimator, run, solve, flood.exchangesLeft());
  }

  private Polling asPoll() {
    return new Polling(estimator, new Flood<>(Poll.of(run.tally()), exchangesLeft), false);
  }

  @Override
  public boolean isOver() {
    return exchangesLeft == 0;
  }

  @Override
  public Phase next(Context context) {
    StepScheduler scheduler = context.scheduler();
    Tally all = run.tally();
    if (all.format() == Tally.MIXED) {
      // Some agents began before an upgrade. In the next attempt all follow the new rules.
      return new Gathering();
    } else if (!scheduler.obeysRule(all)) {
      scheduler.retry(all);
      return new Gathering();
    } else if (scheduler.doubts(all)) {
      scheduler.rejectDoubted(all, context.out());
      return new Gathering();
    } else if (!all.first().fresh()) {
      // A step of nothing but nulls gives no estimate.
      scheduler.finish(all.cutTo(1), run.readings(), context.out());
      return new Gathering();
    }
    keep(all.cutTo(scheduler.stepsThatStand(all)));
    keep(all.cutTo(estimator.affordableSteps(run)));
    if (estimator.mustRetry(run)) {
      estimator.prepareRetry(run);
      return new Gathering();
    }
    return Spreading.ifNeeded(estimator, run, solve);
  }

  private void keep(Tally shorter) {
    run.follow(shorter);
    solve.keep(run.size());
  }

  @Override
  public long deadline() {
    return run.tally().deadline();
  }

  @Override
  public void save(ByteWriter out) {
    run.save(out.putByte(LETTER));
    solve.save(out);
    out.putInt(exchangesLeft);
  }

  static Tallying load(ByteReader in, Estimator estimator) {
    return new Tallying(
        estimator, estimator.loadRun(in), estimator.law().loadSolve(in), in.getInt());
  }
}
