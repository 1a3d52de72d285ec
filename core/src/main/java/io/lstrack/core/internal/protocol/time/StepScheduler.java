package io.lstrack.core.internal.protocol.time;

import static java.util.Objects.requireNonNull;

import io.lstrack.core.internal.protocol.Time;
import io.lstrack.core.internal.protocol.change.RevisionSchedule;
import io.lstrack.core.internal.protocol.exchange.FirstReports;
import io.lstrack.core.internal.protocol.exchange.Message.Readings;
import io.lstrack.core.internal.protocol.exchange.Outbox;
import io.lstrack.core.internal.protocol.exchange.Poll;
import io.lstrack.core.internal.protocol.exchange.StepTally;
import io.lstrack.core.internal.protocol.exchange.Tally;
import io.lstrack.core.internal.protocol.plan.Plan;
import io.lstrack.core.internal.protocol.time.Offer.ClosedStep;
import io.lstrack.core.internal.protocol.time.ReadingStore.Due;
import io.lstrack.core.internal.protocol.time.UsedReadings.Used;
import io.lstrack.core.internal.support.ByteReader;
import io.lstrack.core.internal.support.ByteWriter;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;
import org.jspecify.annotations.Nullable;

/**
 * Decides which step an agent runs next, and on which readings. A <em>report</em> is one agent's
 * share of an observation, and to <em>close</em> is to fix the readings for an attempt.
 *
 * <p>The rule speaks only of the observations and their arrival, so no delay or fault can change
 * the outcome. <em>The deadline is {@code grace} after the first report, of any agent, for a step
 * that has not run. The next step is the earliest with a report before the deadline, and it runs on
 * exactly those reports.</em>
 *
 * <p>An agent cannot see the others' reports, and should not wait for the deadline once its own
 * sensors have all reported. So it closes on what it knows, and the tally shows afterwards whether
 * everybody obeyed the rule. If not, all try again with the step and the deadline that the tally
 * showed.
 *
 * <p>After a change of view the agents may be at different steps. The first attempt in the new view
 * is therefore a <em>roll call</em>, which runs nothing and finds the lowest. Those who are beyond
 * it go along as {@link PastSteps} says.
 */
public final class StepScheduler {
  /**
   * For so long after a step's last reading and a grace, its readings are kept to recognise repeats
   * by. Later repeats are rejected as late.
   */
  private static final long REPEATS_MS = 60_000;

  private final Plan plan;
  private final int agent;
  private final ReadingStore store;
  private final FirstStep firstStep;
  private final RevisionSchedule schedule;
  private final LaterSteps laterSteps;

  private final PastSteps pastSteps;
  private final UnusedReadings unused;

  private long lastStep = Time.BEFORE_ALL;

  /** The latest time at which one of the steps that ran began to arrive. */
  private long lastArrival = Time.BEFORE_ALL;

  // Between attempts, these three are the same at all agents of a part.
  private long target = Time.BEFORE_ALL;
  private long agreedDeadline = Time.NEVER;

  /** Like {@link #lastArrival}, but each roll call sets it back to the earliest of any agent. */
  private long agreedArrival = Time.BEFORE_ALL;

  // Caches of the store's contents. They are not part of the state.
  private @Nullable OwnDeadline own;
  private @Nullable StepReadings gathered;
  private long noneArrivedBefore = Time.BEFORE_ALL;

  public StepScheduler(Plan plan, int agent, ReadingStore store, RevisionSchedule schedule) {
    this.plan = plan;
    this.agent = agent;
    this.store = store;
    firstStep = new FirstStep(plan);
    this.schedule = schedule;
    laterSteps = new LaterSteps(store, schedule, plan.graceMs());
    unused = new UnusedReadings(store, schedule);
    pastSteps = new PastSteps(schedule);
  }

  /** The last step that ran. */
  public long lastStep() {
    return lastStep;
  }

  /** The latest first arrival of any step that ran. */
  public long lastArrival() {
    return lastArrival;
  }

  /** The step being attempted. */
  public long target() {
    return target;
  }

  /**
   * The time at which the agent will close without complete readings, or {@link Time#NEVER} if it
   * knows of nothing to run.
   *
   * @param heard the earliest deadline that a neighbour has sent for this attempt
   */
  public long deadline(long heard) {
    long past = isPast() ? pastSteps.dueFrom(target) + plan.graceMs() : Time.NEVER;
    return Math.min(Math.min(agreedDeadline, heard), Math.min(past, own().time()));
  }

  /**
   * The step of a report that starts no deadline yet because its date is doubted, if one was due
   * before this time.
   */
  public OptionalLong doubtedStep(long clock) {
    return own().time() > clock && own().firstDue() + plan.graceMs() <= clock
        ? OptionalLong.of(own().firstStep())
        : OptionalLong.empty();
  }

  /** Keeps a report for its step, or rejects it if that step has run. */
  public void admit(Readings report, Outbox out) {
    if (report.step() <= lastStep) {
      unused.reject(report, store.used().get(report.step()), null, out);
      return;
    }
    store.add(report);
    noneArrivedBefore = Math.min(noneArrivedBefore, report.arrival());
    if (own != null && report.due() <= own.secondDue()) {
      own = null;
    }
    if (gathered != null && report.step() == target) {
      gathered.add(report);
    }
  }

  /**
   * Closes the attempted step, and those after it that are ready. Returns null if it must wait.
   *
   * @param clock everything that arrived before it has been admitted
   * @param heard as for {@link #deadline}
   * @param maxSteps the most steps to offer
   */
  public @Nullable Offer offer(long clock, long heard, StepRules rules, int maxSteps) {
    long deadline = deadline(heard);
    boolean overdue = clock >= deadline;
    StepReadings reports = overdue ? gather(deadline) : completeInTime(clock, deadline, rules);
    if (reports == null) {
      return null;
    }
    List<ClosedStep> steps = new ArrayList<>();
    steps.add(new ClosedStep(reports, null));
    if (isPast()) {

      long more = Math.min(maxSteps - 1, lastStep - target);
      steps.addAll(pastSteps.close(target, more, lastArrival, own().firstDue()));
      long step = reports.isEmpty() ? Math.min(pastSteps.firstAfter(target), lastStep + 1) : target;
      return new Offer(step, deadline, steps, null, true);
    }
    if (maxSteps > 1 && target != Time.BEFORE_ALL) {
      steps.addAll(
          laterSteps.close(
              target, maxSteps - 1, reports.isEmpty(), clock, lastArrival - plan.graceMs()));
    }
    // Only an agreed deadline gives every agent the same reports to sum up.
    boolean isFirst =
        overdue
            && agreedArrival == Time.BEFORE_ALL
            && deadline == agreedDeadline
            && rules.doubtsFirstStep();
    return new Offer(
        reports.isEmpty() ? nextReportedStep(deadline) : target,
        deadline,
        steps,
        isFirst ? firstStep.summarise(store, target, deadline) : null,
        false);
  }

  /** The attempted step's readings, if they are all there and need not wait for the deadline. */
  private @Nullable StepReadings completeInTime(long clock, long deadline, StepRules rules) {
    if (gathered == null) {
      gathered = gather(Time.NEVER);
    }
    // A report that is still with a router arrived after the clock. The deadline that it could
    // start is therefore later than clock + grace.
    long surelyInTime = Math.min(deadline, clock + plan.graceMs());
    // After a failed attempt all wait for the deadline that it showed.
    boolean mustWait =
        agreedDeadline != Time.NEVER || (deadline == Time.NEVER && rules.needsDeadline());
    return !mustWait && gathered.isComplete() && gathered.latest() < surelyInTime ? gathered : null;
  }

  /** Notes that other settings judge the readings from a step on. */
  public void reviseFrom(long step) {
    gathered = null;
    if (step <= lastStep) {
      // It was cut off from those who decided, and has run these steps under the earlier settings.
      pastSteps.keep(Time.BEFORE_ALL, List.of());
    }
  }

  /** Prepares for a new view, in which others may still have to run the last steps. */
  public void offerPastSteps(long clock) {
    pastSteps.fallDue(Math.max(clock, lastArrival), plan.tracker().timeline());
  }

  /** Goes on from the agent that a roll call has shown to be furthest behind. */
  public void resume(Poll rollCall) {
    long arrival = rollCall.lastArrival();
    agreedArrival = arrival == Time.NEVER ? Time.BEFORE_ALL : arrival;
    agreedDeadline = Time.NEVER;
    noneArrivedBefore = Time.BEFORE_ALL;
    aimAt(rollCall.nextStep());
  }

  /** Keeps the filtered values of the attempt's steps, in case others fail to finish them. */
  public void keepForOthers(List<double[]> values) {
    if (plan.layout().isLinked()) {
      pastSteps.keep(target, values);
    }
  }

  /** Whether the attempt's first step is the one that the rule gives, on the rule's readings. */
  public boolean obeysRule(Tally tally) {
    return tally.step() == target
        && tally.first().latest() < Math.min(tally.deadline(), tally.clock() + plan.graceMs());
  }

  /** Aims the next attempt at the step and the deadline that a failed one has shown. */
  public void retry(Tally tally) {
    agreedDeadline = tally.deadline();
    aimAt(tally.step());
  }

  /** How many of an attempt's steps obey the rule, given that the first does. */
  public int stepsThatStand(Tally tally) {
    return laterSteps.stepsThatStand(tally, agreedArrival);
  }

  /** Whether the step is a tracker's first, and its time is not believed. */
  public boolean doubts(Tally tally) {
    FirstReports all = tally.firstReports();
    return all != null && firstStep.isDoubted(all, tally.deadline());
  }

  /** Rejects a doubted step and those near it. The search for a first step then begins again. */
  public void rejectDoubted(Tally tally, Outbox out) {
    FirstReports all = requireNonNull(tally.firstReports());
    String cause =
        "the other sensors started at %s, so its clock is taken to be wrong"
            .formatted(plan.tracker().timeline().timeOf(all.laterStart()));
    unused.rejectAll(lastStep + 1, all.earlyEnd(), tally.deadline(), cause, out);
    moveBeyond(Math.max(lastStep, all.earlyEnd()), Time.BEFORE_ALL);
  }

  /**
   * Rejects the readings that a step has left out as bad data.
   *
   * @param readings the step's, by place
   * @param removed normalised residuals, by place
   */
  public void rejectBad(long step, double[] readings, Map<Integer, Double> removed, Outbox out) {
    new BadReadings(store, schedule).reject(step, readings, removed, out);
  }

  /**
   * Moves past the steps that stand, and rejects all that they and the skipped ones left unused.
   */
  public void finish(Tally tally, List<double[]> readings, Outbox out) {
    for (StepTally step : tally.steps()) {
      agreedArrival = Math.max(agreedArrival, step.earliest());
    }
    if (isPast()) {
      moveBeyond(lastStep, target + tally.steps().size());
      return;
    }
    List<Used> used = new ArrayList<>();
    for (StepTally step : tally.steps()) {
      long until = step.latest() + plan.graceMs() + REPEATS_MS;
      used.add(new Used(target + used.size(), until, readings.get(used.size())));
      lastArrival = Math.max(lastArrival, step.earliest());
    }
    long last = target + used.size() - 1;
    unused.rejectBeside(lastStep + 1, used, out);
    used.forEach(step -> store.used().add(step, tally.clock()));
    firstStep.noteSteps(tally);
    moveBeyond(last, last + 1);
  }

  private boolean isPast() {
    return target <= lastStep && target != Time.BEFORE_ALL;
  }

  /** Whether any step has run. */
  public boolean hasRun() {
    return lastArrival != Time.BEFORE_ALL;
  }

  private void moveBeyond(long step, long nextTarget) {
    lastStep = step;
    store.discardUpTo(step);
    agreedDeadline = Time.NEVER;
    own = null;
    aimAt(nextTarget);
  }

  private void aimAt(long step) {
    target = step;
    gathered = null;
  }

  private OwnDeadline own() {
    if (own == null) {
      List<Due> due = store.firstTwoDue(lastArrival - plan.graceMs(), lastStep);
      own = OwnDeadline.of(due, plan.graceMs(), this::believedFrom);
    }
    return own;
  }

  /** When so much time has passed since the last step that a report's date is explained. */
  private long believedFrom(Due report) {
    if (!hasRun() || firstStep.outweighsTheStepsSoFar(agent, report, lastStep)) {
      return Time.BEFORE_ALL;
    }
    long ahead = (long) ((report.step() - lastStep) * plan.tracker().timeline().periodMs());
    return lastArrival + ahead - report.lead();
  }

  private StepReadings gather(long deadline) {
    if (isPast()) {
      return pastSteps.readings(target, lastArrival);
    }
    StepReadings reports = new StepReadings(schedule.sensorsAt(target));
    store.scan(
        target,
        target,
        report -> {
          if (report.arrival() < deadline) {
            reports.add(report);
          }
          return report.arrival() < deadline;
        });
    return reports;
  }

  private long nextReportedStep(long deadline) {
    long[] first = {Time.NEVER};
    if (deadline > noneArrivedBefore) {
      noneArrivedBefore = Time.NEVER;
      store.scan(
          Math.max(target, lastStep) + 1,
          Time.NEVER,
          report -> {
            noneArrivedBefore = Math.min(noneArrivedBefore, report.arrival());
            first[0] = report.arrival() < deadline ? report.step() : Time.NEVER;
            return first[0] == Time.NEVER;
          });
      // A scan that stopped early has not seen the rest.
      noneArrivedBefore = first[0] == Time.NEVER ? noneArrivedBefore : Time.BEFORE_ALL;
    }
    return first[0];
  }

  public void save(ByteWriter out) {
    out.putLong(lastStep).putLong(lastArrival).putLong(target).putLong(agreedDeadline);
    firstStep.save(out);
    pastSteps.save(out.putLong(agreedArrival));
  }

  public void load(ByteReader in) {
    lastStep = in.getLong();
    store.discardUpTo(lastStep);
    lastArrival = in.getLong();
    target = in.getLong();
    agreedDeadline = in.getLong();
    firstStep.load(in);
    agreedArrival = in.getLong();
    pastSteps.load(in);
  }
}
