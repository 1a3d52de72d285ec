package io.lstrack.core.internal.protocol.agent;

import io.lstrack.core.internal.math.law.Solve;
import io.lstrack.core.internal.protocol.exchange.Message.Portion;
import io.lstrack.core.internal.support.ByteReader;
import io.lstrack.core.internal.support.ByteWriter;
import org.jspecify.annotations.Nullable;

/**
 * The law's remaining exchanges for the steps that stand, or all of them for the sums that an audit
 * has called for. The agent sends its estimates and waits for its neighbours'. {@link Auditing}
 * follows if the steps need that. Otherwise their estimates are published, and {@link Gathering}
 * follows.
 */
record Solving(Estimator estimator, Run run, Solve solve) implements Exchanging {
  static final int LETTER = 'S';

  /**
   * Goes on now that the rows of each step are known.
   *
   * @param begun the solve that ran beside the tally; null if an audit has reopened the steps
   */
  static Solving begin(Estimator estimator, Run run, @Nullable Solve begun) {
    if (begun == null) {
      return new Solving(estimator, run, estimator.sumAgain(run));
    }
    begun.adaptTo(run.lacking());
    return new Solving(estimator, run, begun);
  }

  @Override
  public void send(Context context) {
    context.channel().send(null, solve.outgoing(), run.size(), context.out());
  }

  @Override
  public int entriesFrom(Portion first, Rules rules) {
    return run.awaitingSum().size() * solve.entriesPerStep();
  }

  @Override
  public Solving after(Exchange theirs) {
    solve.advance(theirs.values());
    return this;
  }

  @Override
  public boolean isOver() {
    return solve.isDone();
  }

  @Override
  public Phase next(Context context) {
    estimator.accept(solve, run);
    return estimator.needsAudit() ? Auditing.begin(estimator, run) : Gathering.after(run, context);
  }

  @Override
  public long deadline() {
    return run.tally().deadline();
  }

  @Override
  public void save(ByteWriter out) {
    run.save(out.putByte(LETTER));
    solve.save(out);
  }

  static Solving load(ByteReader in, Estimator estimator) {
    return new Solving(estimator, estimator.loadRun(in), estimator.law().loadSolve(in));
  }
}
