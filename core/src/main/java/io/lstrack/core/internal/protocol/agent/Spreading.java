package io.lstrack.core.internal.protocol.agent;

import static java.util.Objects.requireNonNull;

import io.lstrack.core.internal.math.law.FactorFits;
import io.lstrack.core.internal.math.law.FactorKey;
import io.lstrack.core.internal.math.law.Solve;
import io.lstrack.core.internal.protocol.exchange.Message.Portion;
import io.lstrack.core.internal.protocol.exchange.Spread;
import io.lstrack.core.internal.support.ByteReader;
import io.lstrack.core.internal.support.ByteWriter;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * With own rows, the steps need factors that the agents do not hold yet. The agent sends the pieces
 * that are new to it, in {@link FactorWaves}, and waits for its neighbours'. {@link Solving}
 * follows.
 *
 * @param begun the solve that ran beside the tally; null if an audit has reopened the steps
 */
record Spreading(Estimator estimator, Run run, @Nullable Solve begun, FactorWaves waves)
    implements Exchanging {
  static final int LETTER = 'F';

  /** This phase if a factor is lacking, and else the one that follows it. */
  static Exchanging ifNeeded(Estimator estimator, Run run, @Nullable Solve begun) {
    FactorFits factors = estimator.factors();
    List<FactorKey> wanted = factors == null ? List.of() : factors.wantedFor(run.lacking());
    if (factors == null || wanted.isEmpty()) {
      return Solving.begin(estimator, run, begun);
    }
    factors.makeRoomFor(run.lacking());
    FactorWaves waves = wavesOf(estimator);
    waves.begin(wanted);
    return new Spreading(estimator, run, begun, waves);
  }

  private static FactorWaves wavesOf(Estimator estimator) {
    return new FactorWaves(
        estimator.plan(),
        estimator.agent(),
        requireNonNull(estimator.factors()),
        estimator.part().diameter());
  }

  @Override
  public void send(Context context) {
    double[] news = waves.news();
    context.channel().send(new Spread(news.length), news, run.size(), context.out());
  }

  @Override
  public int entriesFrom(Portion first, Rules rules) {
    return first.note() instanceof Spread theirs ? theirs.numbers() : 0;
  }

  @Override
  public Spreading after(Exchange theirs) {
    waves.receive(theirs.values());
    return this;
  }

  @Override
  public boolean isOver() {
    return waves.isOver();
  }

  @Override
  public Phase next(Context context) {
    return Solving.begin(estimator, run, begun);
  }

  @Override
  public long deadline() {
    return run.tally().deadline();
  }

  @Override
  public void save(ByteWriter out) {
    run.save(out.putByte(LETTER));
    out.putOptional(begun, solve -> solve.save(out));
    waves.save(out);
  }

  static Spreading load(ByteReader in, Estimator estimator) {
    Run run = estimator.loadRun(in);
    Solve begun = in.getOptional(() -> estimator.law().loadSolve(in));
    FactorWaves waves = wavesOf(estimator);
    waves.load(in);
    return new Spreading(estimator, run, begun, waves);
  }
}
