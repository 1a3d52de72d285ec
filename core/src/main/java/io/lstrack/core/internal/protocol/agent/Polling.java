package io.lstrack.core.internal.protocol.agent;

import io.lstrack.core.internal.protocol.Time;
import io.lstrack.core.internal.protocol.change.RevisionSchedule;
import io.lstrack.core.internal.protocol.exchange.Message;
import io.lstrack.core.internal.protocol.exchange.Message.Portion;
import io.lstrack.core.internal.protocol.exchange.Poll;
import io.lstrack.core.internal.protocol.exchange.Tally;
import io.lstrack.core.internal.protocol.plan.Address;
import io.lstrack.core.internal.protocol.plan.Plan;
import io.lstrack.core.internal.protocol.time.StepScheduler;
import io.lstrack.core.internal.support.ByteReader;
import io.lstrack.core.internal.support.ByteWriter;
import java.util.List;
import java.util.Optional;

/**
 * An attempt that runs no step. The agent floods a {@link Poll}, and waits for its neighbours'.
 * Then all count the votes on changes alike, and {@link Gathering} follows.
 *
 * @param rollCall whether this is the first attempt in a view. The agents then also go back to the
 *     lowest step that any of them has yet to run.
 */
record Polling(Estimator estimator, Flood<Poll> flood, boolean rollCall) implements Exchanging {
  static final int LETTER = 'P';

  static Polling begin(Context context, boolean rollCall) {
    Estimator estimator = context.estimator();
    StepScheduler scheduler = context.scheduler();
    long next = scheduler.lastStep() + 1;
    Poll own =
        new Poll(
            next,
            scheduler.hasRun() ? scheduler.lastArrival() : Time.NEVER,
            estimator.peak(),
            context.schedule().cast(rollCall, next));
    return new Polling(estimator, new Flood<>(own, estimator.part().diameter()), rollCall);
  }

  @Override
  public void send(Context context) {
    context.channel().send(flood.note(), Channel.NO_VALUES, 0, context.out());
  }

  /** A neighbour that has not heard of the poll yet sends estimates, but they are of no use. */
  @Override
  public int entriesFrom(Portion first, Rules rules) {
    int exchange = estimator.part().diameter() - flood.exchangesLeft();
    int steps = first.note() instanceof Tally theirs ? theirs.steps().size() : 1;
    return steps * rules.entriesBesidePoll(estimator.plan(), estimator.law(), exchange);
  }

  @Override
  public Polling after(Exchange theirs) {
    List<Poll> polls =
        theirs.notes().stream()
            .filter(note -> note instanceof Poll || note instanceof Tally)
            .map(Poll::of)
            .toList();
    return new Polling(estimator, flood.after(polls, Poll::merge), rollCall);
  }

  @Override
  public boolean isOver() {
    return flood.isOver();
  }

  @Override
  public Phase next(Context context) {
    Poll all = flood.note();
    estimator.forgetOthersRows();
    if (rollCall) {
      estimator.usePeak(all.peak());
      context.scheduler().resume(all);
    }
    Optional<RevisionSchedule.Decision> decision = context.schedule().count(all.ballot());
    decision.ifPresent(it -> record(it, context));
    context.scheduler().reviseFrom(decision.map(it -> it.step()).orElse(Time.NEVER));
    return new Gathering();
  }

  /** The first agent of each site writes a decision to the model topic, where users see it. */
  private void record(RevisionSchedule.Decision decision, Context context) {
    Plan plan = estimator.plan();
    int site = plan.layout().siteOf(context.agent());
    if (plan.nameOf(context.agent()).equals(plan.tracker().sites().get(site).agents().get(0))) {
      Message.Switch message = new Message.Switch(decision.revision(), decision.step());
      context.out().send(Address.modelOf(site), message);
    }
  }

  @Override
  public long deadline() {
    return Time.NEVER;
  }

  @Override
  public void save(ByteWriter out) {
    flood.write(out.putByte(LETTER));
    out.putBoolean(rollCall);
  }

  static Polling load(ByteReader in, Estimator estimator) {
    return new Polling(estimator, Flood.read(in, Poll.class), in.getBoolean());
  }
}
