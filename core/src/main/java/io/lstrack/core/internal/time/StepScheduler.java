package io.lstrack.core.internal.time;

import io.lstrack.core.internal.ByteReader;
import io.lstrack.core.internal.ByteWriter;
import io.lstrack.core.internal.Format;
import io.lstrack.core.internal.exchange.FirstReports;
import io.lstrack.core.internal.exchange.Message.Readings;
import io.lstrack.core.internal.exchange.Outbox;
import io.lstrack.core.internal.exchange.StepTally;
import io.lstrack.core.internal.exchange.StepTally.Timing;
import io.lstrack.core.internal.exchange.Tally;
import io.lstrack.core.internal.plan.Plan;
import io.lstrack.core.internal.time.ReadingStore.Due;
import io.lstrack.core.internal.time.UsedReadings.Used;
import java.util.ArrayList;
import java.util.List;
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

  /**
   * An agent's own part in an attempt.
   *
   * @param step the earliest step that it holds, which may not be the attempted one
   * @param steps the attempted step, and those after it that the agent offers too
   * @param firstReports only for a tracker's first step
   * @param past whether the agent has these steps behind it, so that its values are filtered
   */
  public record Closing(
      long step,
      long deadline,
      List<ClosedStep> steps,
      @Nullable FirstReports firstReports,
      boolean past) {}

  /** An agent's readings for one step, with their timing if it is not the attempt's first. */
  public record ClosedStep(StepReadings reports, @Nullable Timing timing) {}

  private final Plan plan;
  private final int agent;
  private final ReadingStore store;
  private final FirstStep firstStep;
  private final Switches switches;
  private final LaterSteps laterSteps;

  private final PastSteps pastSteps;
  private final Leftovers leftovers;

  private long lastStep = Time.BEFORE_ALL;

  /** The latest of the steps' first arrivals. It has its initial value until a step has run. */
  private long lastArrival = Time.BEFORE_ALL;

  // The same at all agents of a part between attempts.
  private boolean callsRoll;
  private long target = Time.BEFORE_ALL;
  private long agreedDeadline = Time.NEVER;

  /** As {@link #lastArrival}, but going on from the lowest in the last roll call. */
  private long agreedArrival = Time.BEFORE_ALL;

  // Caches of the store's contents. They are not part of the state.
  private @Nullable List<Due> firstDue;
  private @Nullable StepReadings gathered;
  private long noneArrivedBefore = Time.BEFORE_ALL;

  public StepScheduler(Plan plan, int agent, ReadingStore store, Switches switches) {
    this.plan = plan;
    this.agent = agent;
    this.store = store;
    firstStep = new FirstStep(plan);
    this.switches = switches;
    laterSteps = new LaterSteps(store, switches, plan.graceMs());
    leftovers = new Leftovers(switches);
    pastSteps = new PastSteps(switches);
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
    return Math.min(Math.min(agreedDeadline, heard), Math.min(past, ownDeadline()));
  }

  /**
   * The step of a report that starts no deadline yet because its date is doubted, if one was due
   * before this time.
   */
  public OptionalLong doubtedStep(long clock) {
    return ownDeadline() > clock
            && !firstDue().isEmpty()
            && firstDue().get(0).time() + plan.graceMs() <= clock
        ? OptionalLong.of(firstDue().get(0).step())
        : OptionalLong.empty();
  }

  public void admit(Readings report, Outbox out) {
    if (report.step() <= lastStep) {
      leftovers.reject(report, store.used().get(report.step()), null, out);
      return;
    }
    store.add(report);
    noneArrivedBefore = Math.min(noneArrivedBefore, report.arrival());
    if (firstDue != null && (firstDue.size() < 2 || report.due() <= firstDue.get(1).time())) {
      firstDue = null;
    }
    if (gathered != null && report.step() == target) {
      gathered.add(report);
    }
  }

  /**
   * Closes the attempted step, or returns null to wait.
   *
   * @param clock everything that arrived before it has been admitted
   * @param heard as for {@link #deadline}
   * @param format the version whose rules apply
   * @param maxSteps the most steps to offer
   */
  public @Nullable Closing tryClose(long clock, long heard, int format, int maxSteps) {
    long deadline = deadline(heard);
    boolean overdue = clock >= deadline;
    StepReadings reports = overdue ? gather(deadline) : completeInTime(clock, deadline, format);
    if (reports == null) {
      return null;
    }
    List<ClosedStep> steps = new ArrayList<>();
    steps.add(new ClosedStep(reports, null));
    if (isPast()) {
      long nextDue = firstDue().isEmpty() ? Time.NEVER : firstDue().get(0).time();
      long more = Math.min(maxSteps - 1, lastStep - target);
      steps.addAll(pastSteps.close(target, more, lastArrival, nextDue));
      long step = reports.isEmpty() ? Math.min(pastSteps.firstAfter(target), lastStep + 1) : target;
      return new Closing(step, deadline, steps, null, true);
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
            && format > Format.V1;
    return new Closing(
        reports.isEmpty() ? nextReportedStep(deadline) : target,
        deadline,
        steps,
        isFirst ? firstStep.summarise(store, target, deadline) : null,
        false);
  }

  /** The attempted step's readings, if they are all there and need not wait for the deadline. */
  private @Nullable StepReadings completeInTime(long clock, long deadline, int format) {
    if (gathered == null) {
      gathered = gather(Time.NEVER);
    }
    // A report that is still with a router arrived after the clock. The deadline that it could
    // start is therefore later than clock + grace.
    long surelyInTime = Math.min(deadline, clock + plan.graceMs());
    // Without a deadline there is nothing to run, and an agent with silent sensors would never
    // join.
    boolean mustWait =
        agreedDeadline != Time.NEVER || (deadline == Time.NEVER && format > Format.V1);
    return !mustWait && gathered.isComplete() && gathered.latest() < surelyInTime ? gathered : null;
  }

  /** The agent's part in an attempt that runs no step: a roll call, or one for a ballot. */
  public Closing closeNothing() {
    StepReadings arrival = pastSteps.arrivalAlone(target, hasRun() ? lastArrival : Time.NEVER);
    return new Closing(
        lastStep + 1, Time.NEVER, List.of(new ClosedStep(arrival, null)), null, true);
  }

  /** Notes that the readings from a step on are judged anew. */
  public void reviseFrom(long step) {
    gathered = null;
    if (step <= lastStep) {
      // It was cut off from those who decided, and has run these steps under the earlier settings.
      pastSteps.keep(Time.BEFORE_ALL, List.of());
    }
  }

  /** Has the next attempt be a roll call. */
  public void callRoll(long clock) {
    callsRoll = true;
    pastSteps.fallDue(Math.max(clock, lastArrival), plan.tracker().timeline());
  }

  public boolean callsRoll() {
    return callsRoll;
  }

  /** Goes on from the agent that a roll call has shown to be furthest behind. */
  public void resume(Tally rollCall) {
    callsRoll = false;
    long arrival = rollCall.first().earliest();
    agreedArrival = arrival == Time.NEVER ? Time.BEFORE_ALL : arrival;
    agreedDeadline = Time.NEVER;
    noneArrivedBefore = Time.BEFORE_ALL;
    aimAt(rollCall.step());
  }

  /** Keeps the filtered values of the attempt's steps, in case others fail to finish them. */
  public void keep(List<double[]> values) {
    if (plan.layout().isLinked() && !isPast()) {
      pastSteps.keep(target, values);
    }
  }

  /** Whether the attempt's first step obeyed the rule. If not, the next one will know more. */
  public boolean approves(Tally tally) {
    boolean inTime =
        tally.first().latest() < Math.min(tally.deadline(), tally.clock() + plan.graceMs());
    if (tally.step() == target && inTime) {
      return true;
    }
    agreedDeadline = tally.deadline();
    aimAt(tally.step());
    return false;
  }

  /** How many steps of an approved attempt obeyed the rule. */
  public int stepsThatStand(Tally tally) {
    return laterSteps.stepsThatStand(tally, agreedArrival);
  }

  /**
   * Whether an approved step is a first one whose time is not believed. If so, its reports and
   * those that follow on from it are rejected, and the search for a first step begins again.
   */
  public boolean rejectIfDoubted(Tally tally, Outbox out) {
    FirstReports all = tally.firstReports();
    if (all == null || !firstStep.isDoubted(all, tally.deadline())) {
      return false;
    }
    String detail =
        "the other sensors started at "
            + plan.tracker().timeline().timeOf(all.laterStart())
            + ", so its clock is taken to be wrong";
    store.scan(
        lastStep + 1,
        all.earlyEnd(),
        report -> {
          leftovers.reject(report, null, report.arrival() < tally.deadline() ? detail : null, out);
          return true;
        });
    moveBeyond(Math.max(lastStep, all.earlyEnd()), Time.BEFORE_ALL);
    return true;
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
    store.scan(
        lastStep + 1,
        last,
        report -> {
          leftovers.reject(
              report,
              report.step() < target ? null : used.get((int) (report.step() - target)),
              null,
              out);
          return true;
        });
    used.forEach(step -> store.used().add(step, tally.clock()));
    firstStep.noteSteps(tally);
    moveBeyond(last, last + 1);
  }

  private boolean isPast() {
    return target <= lastStep && target != Time.BEFORE_ALL;
  }

  private boolean hasRun() {
    return lastArrival != Time.BEFORE_ALL;
  }

  private void moveBeyond(long step, long nextTarget) {
    lastStep = step;
    store.discardUpTo(step);
    agreedDeadline = Time.NEVER;
    firstDue = null;
    aimAt(nextTarget);
  }

  private void aimAt(long step) {
    target = step;
    gathered = null;
  }

  /**
   * The earliest deadline that this agent's own reports start.
   *
   * <p>A report with a wrong date far ahead must not start one, or the steps before it would be
   * skipped. So if a report's step lies further ahead than the time since the last step explains,
   * by more than {@link Readings#lead}, it counts only once a second report is waiting too. If
   * later reports keep the steps going meanwhile, it never counts, and just waits for its step.
   */
  private long ownDeadline() {
    List<Due> due = firstDue();
    if (due.isEmpty()) {
      return Time.NEVER;
    }
    Due first = due.get(0);
    long start = first.time();
    if (hasRun() && !firstStep.outweighsTheStepsSoFar(agent, first, lastStep)) {
      long ahead = (long) ((first.step() - lastStep) * plan.tracker().timeline().periodMs());
      long confirmed = due.size() > 1 ? due.get(1).time() : Time.NEVER;
      start = Math.min(Math.max(start, lastArrival + ahead - first.lead()), confirmed);
    }
    return start + plan.graceMs();
  }

  private List<Due> firstDue() {
    if (firstDue == null) {
      firstDue = store.firstTwoDue(lastArrival - plan.graceMs(), lastStep);
    }
    return firstDue;
  }

  private StepReadings gather(long deadline) {
    if (isPast()) {
      return pastSteps.readings(target, lastArrival);
    }
    StepReadings reports = new StepReadings(switches.rosterAt(target));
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

  public void save(ByteWriter out, int format) {
    out.putLong(lastStep).putLong(lastArrival).putLong(target).putLong(agreedDeadline);
    if (format > Format.V1) {
      firstStep.save(out);
      pastSteps.save(out.putBoolean(callsRoll).putLong(agreedArrival));
    }
  }

  public void load(ByteReader in, int format) {
    lastStep = in.getLong();
    store.discardUpTo(lastStep);
    lastArrival = in.getLong();
    target = in.getLong();
    agreedDeadline = in.getLong();
    agreedArrival = lastArrival;
    if (format > Format.V1) {
      firstStep.load(in);
      callsRoll = in.getBoolean();
      agreedArrival = in.getLong();
      pastSteps.load(in);
    }
  }
}
