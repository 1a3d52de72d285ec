package io.lstrack.core.internal.agent;

import io.lstrack.core.AgentEstimate;
import io.lstrack.core.BadInputException;
import io.lstrack.core.Filter;
import io.lstrack.core.Sensor;
import io.lstrack.core.Tracker;
import io.lstrack.core.internal.ByteReader;
import io.lstrack.core.internal.ByteWriter;
import io.lstrack.core.internal.Format;
import io.lstrack.core.internal.SensorId;
import io.lstrack.core.internal.algebra.Vectors;
import io.lstrack.core.internal.exchange.Audit;
import io.lstrack.core.internal.exchange.Audit.Finding;
import io.lstrack.core.internal.exchange.Ballot;
import io.lstrack.core.internal.exchange.StepTally;
import io.lstrack.core.internal.exchange.Tally;
import io.lstrack.core.internal.law.AgentLaw;
import io.lstrack.core.internal.law.CalibratedLaw;
import io.lstrack.core.internal.law.ClassicLaw;
import io.lstrack.core.internal.law.FactorFits;
import io.lstrack.core.internal.plan.Part;
import io.lstrack.core.internal.plan.Plan;
import io.lstrack.core.internal.plan.Revisions;
import io.lstrack.core.internal.residuals.Removal;
import io.lstrack.core.internal.time.StepReadings;
import io.lstrack.core.internal.time.StepScheduler.ClosedStep;
import io.lstrack.core.internal.time.StepScheduler.Closing;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Takes an agent's law from an attempt's readings to its estimates, or back if the attempt fails.
 */
final class Estimator {
  /**
   * The rounding error of one huge reading can stay in a law's state for good. So the law restarts
   * once the largest reading has fallen by this power of two, about a million.
   */
  private static final int RESTART_DROP = 20;

  private static final int NO_PEAK = Double.MIN_EXPONENT - 1;

  private final Revisions revisions;
  private final int agent;

  // What follows from the revision of the attempt's steps, and from the view.
  private int revision;
  private Plan plan;
  private double[] sigmas;
  private Diagnosis diagnosis;
  private BitSet linksDown = new BitSet();

  private int format = Format.CURRENT;
  private Part part;
  private AgentLaw law;

  /** Null unless the agents trade factors. */
  private @Nullable Spreading spreading;

  private final Filters filters;
  private final Reviews reviews = new Reviews();
  private int peakSinceRestart = NO_PEAK;
  private List<double[]> readings = List.of();
  private byte[] lawBefore = {};

  /** Whether the attempt's steps have been filtered and published before. */
  private boolean past;

  /** It only saves time, and is not part of the state. */
  private Filters.@Nullable Trial filtered;

  Estimator(Revisions revisions, int agent) {
    this.revisions = revisions;
    this.agent = agent;
    useRevision(0);
    filters = new Filters(revisions, agent);
  }

  /** Takes the rows of a revision for the next attempts. Returns whether they are other ones. */
  boolean revise(int next) {
    if (next == revision) {
      return false;
    }
    AgentLaw earlier = law;
    useRevision(next);
    if (law instanceof ClassicLaw tracking) {
      tracking.takeOver((ClassicLaw) earlier);
    }
    return true;
  }

  private void useRevision(int next) {
    revision = next;
    plan = revisions.plan(next);
    sigmas = plan.sensorsOf(agent).stream().mapToDouble(Sensor::sigma).toArray();
    diagnosis = new Diagnosis(plan, agent, next);
    part = plan.partOf(agent, linksDown);
    law = newLaw();
  }

  /** Forgets what it has learnt of the others' rows, since some have changed. */
  void renew() {
    if (law instanceof CalibratedLaw) {
      law = newLaw();
    }
  }

  Part part() {
    return part;
  }

  AgentLaw law() {
    return law;
  }

  int format() {
    return format;
  }

  /** Follows the rules of a {@link Format} from the next attempt on. */
  void useRulesOf(int version) {
    if (version != format) {
      format = version;
      filters.useRuleOf(version);
      law = plan.lawUnder(version, agent, law);
    }
  }

  /** Goes on in another part. No attempt may be under way. */
  void join(BitSet down) {
    linksDown = down;
    part = plan.partOf(agent, down);
    renew();
    if (law instanceof ClassicLaw tracking) {
      tracking.forgetNeighbours();
    }
  }

  private AgentLaw newLaw() {
    FactorFits factors = plan.newFactors(agent, part);
    spreading = factors == null ? null : new Spreading(plan, agent, factors);
    return plan.newLaw(agent, part, factors);
  }

  /** The spreading of factors, if that is under way. */
  @Nullable Spreading spreading() {
    return spreading != null && spreading.isUnderWay() ? spreading : null;
  }

  /** The steps of an attempt that stand, as far as their factors are not too many. */
  Tally affordable(Tally tally) {
    return spreading == null ? tally : tally.cutTo(spreading.affordable(lacking(tally)));
  }

  /** Whether the steps need factors that must be spread first. If so, that begins. */
  boolean awaitsFactors(Tally tally) {
    if (spreading != null) {
      spreading.begin(lacking(tally), part.diameter());
    }
    return spreading() != null;
  }

  /** Takes on the peak that a roll call has found, so that all agents restart alike. */
  void resume(Tally rollCall) {
    peakSinceRestart = rollCall.peak();
  }

  /** The current attempt's readings by step, as reported. */
  List<double[]> readings() {
    return readings;
  }

  /** Starts an attempt at a step and those after it, and returns this agent's own tally. */
  Tally begin(long first, Closing closing, long clock, Ballot ballot) {
    ByteWriter before = new ByteWriter();
    law.save(before);
    lawBefore = before.toBytes();
    readings = closing.steps().stream().map(step -> step.reports().values()).toList();
    past = closing.past();
    filtered = null;
    reviews.begin(readings.size());
    List<double[]> values = values(first);
    law.observe(values, sigmas);
    List<StepTally> steps = new ArrayList<>();
    for (int i = 0; i < values.size(); i++) {
      ClosedStep step = closing.steps().get(i);
      StepReadings reports = step.reports();
      steps.add(
          new StepTally(
              reports.earliest(),
              reports.latest(),
              reports.isFresh(),
              past && reports.isEmpty()
                  ? new int[] {SensorId.absent(agent)}
                  : SensorId.gaps(agent, values.get(i)),
              step.timing()));
    }
    return new Tally(
        closing.step(),
        closing.deadline(),
        clock,
        past ? peakSinceRestart : peak(values.get(0)),
        closing.firstReports(),
        format,
        steps,
        ballot);
  }

  /** Drops all but the attempt's first steps. */
  void keep(int steps) {
    if (steps < readings.size()) {
      readings = readings.subList(0, steps);
      filtered = null;
      law.keep(steps);
      reviews.keep(steps);
    }
  }

  /** Leaves the law as it was before the attempt. */
  void abandon() {
    law.load(new ByteReader(lawBefore));
  }

  /**
   * Whether the attempt can give accurate estimates. If not, it is rolled back, and the law is
   * prepared for the next attempt.
   */
  boolean approves(Tally tally) {
    if (law.carriesRounding(tally.peak() == NO_PEAK)
        && peakSinceRestart - tally.peak() > RESTART_DROP) {
      abandon();
      law.restart();
      peakSinceRestart = NO_PEAK;
      return false;
    }
    List<int[]> lacking = lacking(tally);
    boolean goesOn = law.canGoOnWithout(lacking);
    if (!goesOn) {
      abandon();
    }
    law.adaptTo(lacking);
    return goesOn;
  }

  /**
   * This agent's own audit of the steps just solved, or null if they need none. They do for the
   * test of bad data, and if exact rows repeat: only their owners can see whether they also agree.
   */
  @Nullable Audit audit(long first, Tally tally) {
    Tracker tracker = plan.tracker();
    boolean exactRows = law.needsAudit();
    if (!exactRows && tracker.badData().isEmpty()) {
      return null;
    }
    List<Finding> findings = new ArrayList<>();
    for (int i : reviews.open()) {
      findings.add(
          isAbsent(tally, i)
              ? Finding.NONE
              : diagnosis.finding(result(first, i, tally), kept(first, i), exactRows));
    }
    return new Audit(
        findings, !(tracker.filter() instanceof Filter.None && tracker.hold().isZero()));
  }

  /** Acts on all agents' audit, and returns the steps that still stand. */
  Tally review(long first, Tally tally, Audit audit) {
    IntFunction<double[]> normalised =
        i ->
            isAbsent(tally, i)
                ? new double[0]
                : diagnosis.normalised(result(first, i, tally), kept(first, i));
    return affordable(tally.cutTo(reviews.conclude(audit, plan.tracker(), normalised)));
  }

  /** Whether the review has left steps to be solved again. */
  boolean mustSolveAgain() {
    return reviews.isPending();
  }

  void solveAgain(long first, Tally tally, int exchangesDone) {
    int[] steps = reviews.take();
    List<double[]> values = Arrays.stream(steps).mapToObj(i -> kept(first, i)).toList();
    List<int[]> lacking = Arrays.stream(steps).mapToObj(i -> lacking(tally, i)).toList();
    ((CalibratedLaw) law).solveAgain(steps, values, lacking, exchangesDone);
  }

  /** By the place of the agent's row, the normalised residuals of what a step has left out. */
  Map<Integer, Double> removed(int step) {
    return past ? Map.of() : reviews.removal(step).removedOf(agent);
  }

  /** Ends an approved attempt whose exchanges are done, and returns its filtered values. */
  List<double[]> finish(long first, Tally tally, Consumer<AgentEstimate> publisher) {
    List<double[]> values = values(first);
    boolean allGood = true;
    for (int i = 0; i < values.size() && !past; i++) {
      Removal removal = reviews.removal(i);
      allGood &= removal.placesOf(agent).length == 0;
      Diagnosis.Step step =
          new Diagnosis.Step(
              first + i, kept(first, i), lacking(tally, i), removal, reviews.finding(i));
      publisher.accept(diagnosis.estimate(step, result(first, i, tally), part));
    }
    if (!past) {
      // A bad reading must not stay in its filter's memory.
      filters.accept(
          allGood ? trial(first) : filters.tryOut(first, readings, reviews::removal, revision));
    }
    peakSinceRestart = Math.max(peakSinceRestart, tally.peak());
    law.finish();
    return values;
  }

  private AgentLaw.Result result(long first, int i, Tally tally) {
    Instant time = plan.tracker().timeline().timeOf(first + i);
    int peak = Math.max(peakSinceRestart, tally.peak());
    AgentLaw.Result result = law.result(i, lacking(tally, i), peak, time);
    if (!Double.isFinite(Vectors.norm(result.x()))) {
      throw new BadInputException(
          "the estimate overflowed at "
              + time
              + ": choose units in which the unknowns are smaller");
    }
    return result;
  }

  private List<double[]> values(long first) {
    return past ? readings : trial(first).values();
  }

  /** A step's values without those that have been left out. */
  private double[] kept(long first, int step) {
    return reviews.removal(step).applyTo(agent, values(first).get(step));
  }

  private Filters.Trial trial(long first) {
    filtered =
        filtered != null
            ? filtered
            : filters.tryOut(first, readings, step -> Removal.NONE, revision);
    return filtered;
  }

  private int peak(double[] values) {
    int peak = NO_PEAK;
    for (int r = 0; r < values.length; r++) {
      double weighted = values[r] / sigmas[r];
      peak = Double.isFinite(weighted) ? Math.max(peak, Math.getExponent(weighted)) : peak;
    }
    return peak;
  }

  private boolean isAbsent(Tally tally, int step) {
    return SensorId.isAbsent(agent, tally.steps().get(step).missing());
  }

  private List<int[]> lacking(Tally tally) {
    return IntStream.range(0, tally.steps().size()).mapToObj(i -> lacking(tally, i)).toList();
  }

  private int[] lacking(Tally tally, int step) {
    int[] missing = tally.steps().get(step).missing();
    return part.lacking(SensorId.union(missing, reviews.removal(step).sensors()));
  }

  void save(ByteWriter out) {
    out.putInt(peakSinceRestart);
    if (format == Format.V1) {
      out.putDoubles(readings.isEmpty() ? new double[0] : readings.get(0));
    } else {
      out.putList(readings, out::putDoubles).putBoolean(past);
      reviews.save(out.putInt(revision));
    }
    law.save(out.putBytes(lawBefore));
    filters.save(out, format);
    if (spreading != null) {
      spreading.save(out);
    }
  }

  void load(ByteReader in) {
    peakSinceRestart = in.getInt();
    readings = format == Format.V1 ? List.of(in.getDoubles()) : in.getList(in::getDoubles);
    if (format > Format.V1) {
      past = in.getBoolean();
      revise(in.getInt());
      reviews.load(in);
    } else {
      reviews.begin(1);
    }
    lawBefore = in.getBytes();
    law.load(in);
    filters.load(in, format);
    if (spreading != null) {
      spreading.load(in);
    }
  }
}
