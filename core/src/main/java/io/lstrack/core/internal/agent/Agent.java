package io.lstrack.core.internal.agent;

import static java.util.Objects.requireNonNull;

import io.lstrack.core.BadInputException;
import io.lstrack.core.internal.ByteReader;
import io.lstrack.core.internal.ByteWriter;
import io.lstrack.core.internal.Format;
import io.lstrack.core.internal.Names;
import io.lstrack.core.internal.exchange.Audit;
import io.lstrack.core.internal.exchange.Ballot;
import io.lstrack.core.internal.exchange.Message;
import io.lstrack.core.internal.exchange.Message.Portion;
import io.lstrack.core.internal.exchange.Message.Readings;
import io.lstrack.core.internal.exchange.NextSteps;
import io.lstrack.core.internal.exchange.Note;
import io.lstrack.core.internal.exchange.Outbox;
import io.lstrack.core.internal.exchange.Spread;
import io.lstrack.core.internal.exchange.Tally;
import io.lstrack.core.internal.exchange.Wire;
import io.lstrack.core.internal.law.AgentLaw;
import io.lstrack.core.internal.plan.Address;
import io.lstrack.core.internal.plan.Fingerprint;
import io.lstrack.core.internal.plan.Layout;
import io.lstrack.core.internal.plan.Part;
import io.lstrack.core.internal.plan.Plan;
import io.lstrack.core.internal.plan.Revisions;
import io.lstrack.core.internal.plan.View;
import io.lstrack.core.internal.time.BadReadings;
import io.lstrack.core.internal.time.ReadingStore;
import io.lstrack.core.internal.time.StepScheduler;
import io.lstrack.core.internal.time.StepScheduler.Closing;
import io.lstrack.core.internal.time.Switches;
import io.lstrack.core.internal.time.Time;
import java.util.Arrays;
import java.util.List;
import java.util.OptionalLong;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * One agent, in lockstep with its neighbours. It goes through these states:
 *
 * <ol>
 *   <li><em>Gathering</em> readings, until the scheduler says that a step's are all there or
 *       overdue. That begins an attempt at this step, and at those after it that are ready too.
 *   <li><em>Exchanging with a tally</em>, as many times as the graph's diameter. Then all agents
 *       decide alike how many of the steps stand. If none does, the attempt is rolled back.
 *   <li><em>Spreading</em> factors, if agents know only their own rows and the steps need new ones.
 *   <li><em>Exchanging</em> until the law is done.
 *   <li><em>Exchanging an audit</em>, as many times as the diameter, if the steps need one. Those
 *       that it finds bad readings in are solved again. Then it publishes, and gathers again.
 * </ol>
 *
 * <p>Exchanges beyond the law's own hold no values. A change of view ends any state, and begins a
 * roll call.
 */
public final class Agent {
  private static final int LONG_RUN = 4;
  private static final long LATELY_MS = 1_000;

  private final Plan plan;
  private final int number;
  private final Consumer<Portion> nearby;
  private final ReadingStore store;
  private final Switches switches;
  private final StepScheduler scheduler;
  private final Estimator estimator;
  private Surroundings surroundings;
  private PortionBuffer received;
  private double[] differences = {};

  /** Null while gathering. */
  private @Nullable Tally tally;

  private @Nullable Audit audit;

  /** The exchanges that this attempt has completed. */
  private int exchangesDone;

  /** The steps that the last attempt solved. Offering at most twice as many bounds the waste. */
  private int lastRun = 1;

  /**
   * What follows from the agent's view.
   *
   * @param fingerprint that of its portions
   * @param shortCut the partition that a long run's portions reach without the broker, if any
   */
  private record Surroundings(
      long fingerprint, int diameter, List<Address> destinations, @Nullable Address shortCut) {
    static Surroundings of(int agent, Part part, long fingerprint, Layout layout) {
      Address own = layout.addressOf(agent);
      // On one partition, a single record would set off the whole backlog.
      boolean spread = part.agents().anyMatch(other -> !layout.addressOf(other).equals(own));
      return new Surroundings(
          fingerprint,
          part.diameter(),
          layout.destinationsOf(agent, part.neighboursOf(agent)),
          spread ? own : null);
    }
  }

  /** Takes the portions for neighbours on its own partition to {@code nearby}, where that pays. */
  public Agent(Revisions revisions, int number, ReadingStore store, Consumer<Portion> nearby) {
    plan = revisions.plan(0);
    this.number = number;
    this.store = store;
    this.nearby = nearby;
    switches = new Switches(revisions, number);
    scheduler = new StepScheduler(plan, number, store, switches);
    estimator = new Estimator(revisions, number);
    Part whole = estimator.part();
    surroundings = Surroundings.of(number, whole, plan.digest(), plan.layout());
    received = new PortionBuffer(whole.neighboursOf(number));
  }

  /** Abandons any attempt, and starts afresh with the agents that a new view connects it to. */
  public void follow(View view, long clock) {
    if (tally != null) {
      estimator.abandon();
    }
    tally = null;
    audit = null;
    estimator.join(view.linksDown());
    Part part = estimator.part();
    scheduler.callRoll(clock);
    surroundings = Surroundings.of(number, part, view.digest(), plan.layout());
    received = new PortionBuffer(part.neighboursOf(number));
  }

  public NextSteps nextSteps(long clock) {
    long next = scheduler.lastStep() + 1;
    // The clock lags a little, so readings that have just come are due more than a grace later.
    long margin = plan.graceMs() + LATELY_MS;
    boolean busy = isActiveAt(clock + margin) || scheduler.lastArrival() >= clock - margin;
    return new NextSteps(next, busy ? next : Time.NEVER, next);
  }

  public void receive(Readings report, Outbox out) {
    scheduler.admit(report, out);
  }

  public void receive(Message.Revised news) {
    switches.learn(news.revision());
    scheduler.reviseFrom(Time.NEVER);
  }

  public void receive(Portion portion) {
    // A link can lose portions, and then a new view follows.
    if (received.isFarAhead(portion) && !plan.layout().isLinked()) {
      throw new BadInputException(
          "agent %s is far ahead of its neighbour %s, whose state must have been deleted. %s"
              .formatted(
                  Names.quote(plan.nameOf(portion.sender())),
                  Names.quote(plan.nameOf(number)),
                  Fingerprint.RESET_ALL));
    }
    received.put(portion);
  }

  /**
   * Starts attempts and completes exchanges, until it has to wait for input.
   *
   * @param format the version whose rules apply to attempts that begin now
   */
  public void run(long clock, int format, Outbox out) {
    while (tally == null ? begin(clock, format) : completeExchange(tally)) {
      proceed(requireNonNull(tally), out);
    }
  }

  private boolean begin(long clock, int format) {
    estimator.useRulesOf(format);
    long target = scheduler.target();
    // A change of rows makes an attempt of its own, in which the others learn of it.
    boolean urgent = estimator.revise(switches.revisionAt(target)) || switches.isUrgent();
    long maxSteps = Math.min(Math.min(2L * lastRun, law().maxSteps()), switches.stepsAlike(target));
    for (Tally theirs : received.notes(Tally.class)) {
      // No more can stand than a neighbour has offered.
      maxSteps = Math.min(maxSteps, theirs.steps().size());
      urgent |= theirs.ballot().urgent();
    }
    Closing closing =
        urgent || scheduler.callsRoll()
            ? scheduler.closeNothing()
            : scheduler.tryClose(clock, heardDeadline(), format, (int) maxSteps);
    if (closing != null) {
      exchangesDone = 0;
      Ballot ballot = switches.cast(urgent, scheduler.callsRoll(), scheduler.lastStep() + 1);
      tally = estimator.begin(target, closing, clock, ballot);
    }
    return closing != null;
  }

  private boolean completeExchange(Tally own) {
    if (!received.isFull(this::entriesFrom)) {
      return false;
    }
    Spreading spreading = estimator.spreading();
    if (spreading != null) {
      spreading.receive(received.values(), surroundings.diameter);
      received.next();
      return true;
    }
    Tally merged = own;
    for (Tally theirs : received.notes(Tally.class)) {
      merged = merged.merge(theirs);
    }
    for (Audit theirs : received.notes(Audit.class)) {
      audit = audit == null ? null : audit.merge(theirs);
    }
    keep(merged);
    if (!isBeyondTheLaw()) {
      double[] x = law().x();
      differences = differences.length < x.length ? new double[x.length] : differences;
      received.sumDifferences(
          x, law().firstSent(), law().firstSent() + entries(law().openSteps()), differences);
      law().advance(differences);
    }
    received.next();
    exchangesDone++;
    return true;
  }

  private void proceed(Tally merged, Outbox out) {
    int diameter = surroundings.diameter;
    // Once factors have been spread, the same tally is decided again, and then goes through.
    boolean decides = exchangesDone == diameter && estimator.spreading() == null;
    tally = decides ? decide(merged, out) : merged;
    while (tally != null && !startExchange(tally, out)) {
      conclude(tally, out);
    }
  }

  /** Sends the agent's part of the next exchange. Returns false if none is left. */
  private boolean startExchange(Tally standing, Outbox out) {
    boolean longRun = standing.steps().size() >= LONG_RUN;
    Spreading spreading = estimator.spreading();
    if (spreading != null) {
      double[] news = spreading.news();
      send(new Spread(news.length), news, 0, news.length, longRun, out);
      return true;
    }
    if (estimator.mustSolveAgain()) {
      estimator.solveAgain(scheduler.target(), standing, exchangesDone);
    }
    int diameter = surroundings.diameter;
    int solved = Math.max(diameter, law().exchanges());
    if (exchangesDone == solved) {
      audit = estimator.audit(scheduler.target(), standing);
    }
    boolean more = exchangesDone < solved + (audit == null ? 0 : diameter);
    if (more) {
      int start = law().firstSent();
      Note note = exchangesDone < diameter ? standing : audit;
      send(note, law().x(), start, start + entries(law().openSteps()), longRun, out);
    }
    return more;
  }

  private void conclude(Tally solved, Outbox out) {
    long first = scheduler.target();
    Tally standing = audit == null ? solved : estimator.review(first, solved, audit);
    audit = null;
    keep(standing);
    if (estimator.mustSolveAgain()) {
      estimator.awaitsFactors(standing);
      return;
    }
    List<double[]> used = estimator.readings();
    scheduler.keep(estimator.finish(first, standing, out::publish));
    for (int i = 0; i < used.size(); i++) {
      new BadReadings(store, switches).reject(first + i, used.get(i), estimator.removed(i), out);
    }
    scheduler.finish(standing, used, out);
    lastRun = used.size();
    tally = null;
  }

  /** The part of the attempt that stands, or null if it has been rolled back. */
  private @Nullable Tally decide(Tally agreed, Outbox out) {
    if (scheduler.callsRoll() || agreed.ballot().urgent()) {
      estimator.abandon();
      estimator.renew();
      if (scheduler.callsRoll()) {
        estimator.resume(agreed);
        scheduler.resume(agreed);
      }
      scheduler.reviseFrom(switches.count(agreed.ballot(), out));
      return null;
    }
    if (agreed.format() == Tally.MIXED
        || !scheduler.approves(agreed)
        || scheduler.rejectIfDoubted(agreed, out)) {
      estimator.abandon();
      return null;
    }
    if (!agreed.first().fresh()) {
      estimator.abandon();
      scheduler.finish(agreed.cutTo(1), estimator.readings(), out);
      return null;
    }
    Tally standing = estimator.affordable(agreed.cutTo(scheduler.stepsThatStand(agreed)));
    keep(standing);
    return estimator.awaitsFactors(standing) || estimator.approves(standing) ? standing : null;
  }

  private void keep(Tally shorter) {
    tally = shorter;
    estimator.keep(shorter.steps().size());
  }

  /** Sends a range of values, cut into portions. */
  private void send(
      @Nullable Note note, double[] values, int from, int to, boolean longRun, Outbox out) {
    int start = from;
    int part = 0;
    do {
      int next = start + Math.min(to - start, plan.entriesPerRecord());
      Portion portion =
          new Portion(
              surroundings.fingerprint,
              number,
              received.exchange(),
              part,
              part++ == 0 ? note : null,
              Arrays.copyOfRange(values, start, next));
      for (Address address : surroundings.destinations) {
        if (longRun && address.equals(surroundings.shortCut)) {
          nearby.accept(portion);
        } else {
          out.send(address, portion);
        }
      }
      start = next;
    } while (start < to);
  }

  /** Until the tally is done, a neighbour may still be running more steps than this agent. */
  private int entriesFrom(Portion first) {
    return first.note() instanceof Spread spread
        ? spread.numbers()
        : entries(first.note() instanceof Tally theirs ? theirs.steps().size() : law().openSteps());
  }

  private int entries(int steps) {
    return isBeyondTheLaw() ? 0 : steps * law().sentPerStep();
  }

  private boolean isBeyondTheLaw() {
    return exchangesDone >= law().exchanges();
  }

  private AgentLaw law() {
    return estimator.law();
  }

  /** The earliest deadline that a neighbour has sent for the next attempt. */
  private long heardDeadline() {
    long deadline = Time.NEVER;
    for (Tally theirs : received.notes(Tally.class)) {
      deadline = Math.min(deadline, theirs.deadline());
    }
    return deadline;
  }

  public AgentStatus status(long clock) {
    List<String> awaited =
        tally == null
            ? List.of()
            : received.awaited(this::entriesFrom).mapToObj(plan::nameOf).toList();
    return new AgentStatus(
        plan.nameOf(number),
        received.exchange(),
        awaited,
        clock,
        deadline(),
        tally == null ? scheduler.doubtedStep(clock) : OptionalLong.empty());
  }

  /** Whether it is in an attempt, or would begin one if the clock reached this time. */
  public boolean isActiveAt(long time) {
    return tally != null || deadline() <= time;
  }

  private long deadline() {
    return tally != null ? tally.deadline() : scheduler.deadline(heardDeadline());
  }

  /** An action that deletes the store's entries that neither this state nor a later one needs. */
  public Runnable cleaner(long clock) {
    long lastStep = scheduler.lastStep();
    return () -> store.deleteObsolete(lastStep, clock);
  }

  /**
   * Writes the state, in the layout of the version whose rules the agent follows.
   *
   * @param format the host's, which an attempt that is under way may not have reached
   */
  public void save(ByteWriter out, int format) {
    if (tally == null) {
      estimator.useRulesOf(format);
    }
    if (format > Format.V1) {
      out.putByte(estimator.format()).putInt(lastRun);
      Wire.write(audit, out);
      switches.save(out);
    }
    scheduler.save(out, estimator.format());
    estimator.save(out);
    received.save(out);
    Wire.write(tally, out.putInt(exchangesDone));
  }

  public void load(ByteReader in, int format) {
    estimator.useRulesOf(format > Format.V1 ? in.getByte() : format);
    if (format > Format.V1) {
      lastRun = in.getInt();
      audit = (Audit) Wire.readNote(in);
      switches.load(in);
    }
    scheduler.load(in, estimator.format());
    estimator.load(in);
    received.load(in);
    exchangesDone = in.getInt();
    tally = (Tally) Wire.readNote(in);
  }
}
