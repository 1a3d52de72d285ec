package io.lstrack.core.internal.protocol.agent;

import static java.util.Objects.requireNonNull;

import io.lstrack.core.internal.protocol.Time;
import io.lstrack.core.internal.protocol.change.RevisionSchedule;
import io.lstrack.core.internal.protocol.change.Revisions;
import io.lstrack.core.internal.protocol.exchange.Message;
import io.lstrack.core.internal.protocol.exchange.Message.Portion;
import io.lstrack.core.internal.protocol.exchange.Message.Readings;
import io.lstrack.core.internal.protocol.exchange.NextSteps;
import io.lstrack.core.internal.protocol.exchange.Outbox;
import io.lstrack.core.internal.protocol.plan.Plan;
import io.lstrack.core.internal.protocol.plan.View;
import io.lstrack.core.internal.protocol.time.ReadingStore;
import io.lstrack.core.internal.protocol.time.StepScheduler;
import io.lstrack.core.internal.support.ByteReader;
import io.lstrack.core.internal.support.ByteWriter;
import java.util.List;
import java.util.OptionalLong;
import java.util.function.Consumer;
import java.util.function.IntFunction;

/**
 * One agent, in lockstep with its neighbours. It is always in one {@link Phase}, and this class
 * alone moves it from one to the next.
 */
public final class Agent {
  private static final long LATELY_MS = 1_000;

  private final Plan plan;
  private final int number;
  private final Consumer<Portion> nearby;
  private final ReadingStore store;
  private final RevisionSchedule schedule;
  private final StepScheduler scheduler;
  private final Estimator estimator;
  private Channel channel;
  private Phase phase = new Gathering();

  /**
   * Starts before the first step.
   *
   * @param nearby takes the portions that skip the broker, for neighbours on the same partition
   */
  public Agent(Revisions revisions, int number, ReadingStore store, Consumer<Portion> nearby) {
    plan = revisions.plan(0);
    this.number = number;
    this.store = store;
    this.nearby = nearby;
    schedule = new RevisionSchedule(revisions, number);
    scheduler = new StepScheduler(plan, number, store, schedule);
    estimator = new Estimator(revisions, number);
    channel = new Channel(plan, number, estimator.part(), plan.digest(), nearby);
  }

  /** Drops any attempt, and starts afresh with the agents that a new view connects it to. */
  public void follow(View view, long clock) {
    estimator.join(view.linksDown());
    scheduler.offerPastSteps(clock);
    channel = new Channel(plan, number, estimator.part(), view.digest(), nearby);
    phase = new Joining();
  }

  public void receive(Readings report, Outbox out) {
    scheduler.admit(report, out);
  }

  public void receive(Message.Revised news) {
    schedule.learn(news.revision());
    scheduler.reviseFrom(Time.NEVER);
  }

  public void receive(Portion portion) {
    channel.receive(portion);
  }

  /**
   * Goes through the phases until it has to wait for input.
   *
   * @param clock everything that arrived before this time has been received
   * @param rules those of the host, which attempts that begin now will follow
   */
  public void run(long clock, Rules rules, Outbox out) {
    Context context =
        new Context(number, scheduler, schedule, estimator, channel, clock, rules, out);
    for (Phase next = phase.receive(context); next != null; next = phase.receive(context)) {
      moveTo(next);
      while (phase instanceof Exchanging it && it.isOver()) {
        moveTo(it.next(context));
      }
      if (phase instanceof Exchanging it) {
        it.send(context);
      }
    }
  }

  private void moveTo(Phase next) {
    if (next.getClass() != phase.getClass()
        && !requireNonNull(Phase.MOVES.get(phase.getClass())).contains(next.getClass())) {
      throw new IllegalStateException(next.getClass() + " may not follow " + phase.getClass());
    }
    phase = next;
  }

  /** The step that it would run next, for the hellos of its site. */
  public NextSteps nextSteps(long clock) {
    long next = scheduler.lastStep() + 1;
    // The clock lags a little, so readings that have just come are due more than a grace later.
    long margin = plan.graceMs() + LATELY_MS;
    boolean busy = isActiveAt(clock + margin) || scheduler.lastArrival() >= clock - margin;
    return new NextSteps(next, busy ? next : Time.NEVER, next);
  }

  public AgentStatus status(long clock, Rules rules) {
    String name = plan.nameOf(number);
    if (phase instanceof Exchanging it) {
      List<String> awaited =
          channel.awaited(first -> it.entriesFrom(first, rules)).mapToObj(plan::nameOf).toList();
      return new AgentStatus(
          name, channel.exchange(), awaited, clock, it.deadline(), OptionalLong.empty());
    }
    return new AgentStatus(
        name, channel.exchange(), List.of(), clock, nextDeadline(), scheduler.doubtedStep(clock));
  }

  /** Whether it is in an attempt, or would begin one if the clock reached this time. */
  public boolean isActiveAt(long time) {
    return phase instanceof Exchanging || nextDeadline() <= time;
  }

  private long nextDeadline() {
    return scheduler.deadline(channel.heardDeadline());
  }

  /** An action that deletes the store's entries that neither this state nor a later one needs. */
  public Runnable cleaner(long clock) {
    long lastStep = scheduler.lastStep();
    return () -> store.deleteObsolete(lastStep, clock);
  }

  Phase phase() {
    return phase;
  }

  public void save(ByteWriter out) {
    schedule.save(out);
    scheduler.save(out);
    estimator.save(out);
    channel.save(out);
    phase.save(out);
  }

  /**
   * Takes on a saved state. The agent must be new, and must have been given its view.
   *
   * @param formats gives the rules of a format
   */
  public void load(ByteReader in, IntFunction<Rules> formats) {
    schedule.load(in);
    scheduler.load(in);
    estimator.load(in, formats);
    channel.load(in);
    phase = Phase.load(in, estimator);
  }
}
