package io.lstrack.core.internal.protocol.agent;

import io.lstrack.core.internal.protocol.exchange.Note;
import io.lstrack.core.internal.protocol.exchange.Poll;
import io.lstrack.core.internal.protocol.exchange.Tally;
import io.lstrack.core.internal.protocol.time.Offer;
import io.lstrack.core.internal.protocol.time.StepScheduler;
import io.lstrack.core.internal.support.ByteWriter;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The agent is between attempts, and sends nothing. It waits until the next step's readings are all
 * there or overdue, and {@link Tallying} follows. If it or a neighbour has news of a change of the
 * settings, {@link Polling} follows at once.
 */
record Gathering() implements Phase {
  static final int LETTER = 'G';

  @Override
  public @Nullable Phase receive(Context context) {
    boolean otherRows = takeSettings(context);
    List<Note> heard = context.channel().notesSoFar();
    if (otherRows
        || context.schedule().hasUnheardVote()
        || heard.stream().anyMatch(Poll.class::isInstance)) {
      return Polling.begin(context, false);
    }
    Offer offer =
        context
            .scheduler()
            .offer(
                context.clock(),
                context.channel().heardDeadline(),
                context.rules().steps(),
                maxSteps(context, heard));
    return offer == null ? null : Tallying.begin(context, offer);
  }

  /**
   * Gives the next attempt the host's rules, and the rows of its step. Returns whether those rows
   * are new, which the other agents must then learn in a poll.
   */
  static boolean takeSettings(Context context) {
    Estimator estimator = context.estimator();
    int before = estimator.revision();
    estimator.follow(context.rules());
    estimator.useRevision(context.schedule().revisionAt(context.scheduler().target()));
    return estimator.revision() != before;
  }

  /** A run never crosses a change, and no more steps can stand than a neighbour has offered. */
  private static int maxSteps(Context context, List<Note> heard) {
    long alike = context.schedule().stepsAlike(context.scheduler().target());
    int most = (int) Math.min(context.estimator().maxSteps(), alike);
    for (Note note : heard) {
      most = note instanceof Tally theirs ? Math.min(most, theirs.steps().size()) : most;
    }
    return most;
  }

  /** Ends an attempt whose steps are solved: publishes their estimates, and moves beyond them. */
  static Gathering after(Run run, Context context) {
    StepScheduler scheduler = context.scheduler();
    context.estimator().finish(run, context.out()::publish);
    if (!run.isPast()) {
      scheduler.keepForOthers(run.values());
      for (Step step : run.steps()) {
        if (!step.search().choices().isEmpty()) {
          Map<Integer, Double> removed = step.search().removedOf(context.agent());
          scheduler.rejectBad(step.number(), step.readings(), removed, context.out());
        }
      }
    }
    scheduler.finish(run.tally(), run.readings(), context.out());
    return new Gathering();
  }

  @Override
  public void save(ByteWriter out) {
    out.putByte(LETTER);
  }
}
