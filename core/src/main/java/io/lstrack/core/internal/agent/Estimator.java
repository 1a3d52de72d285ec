package io.lstrack.core.internal.agent;

import io.lstrack.core.AgentEstimate;
import io.lstrack.core.BadInputException;
import io.lstrack.core.Sensor;
import io.lstrack.core.internal.ByteReader;
import io.lstrack.core.internal.ByteWriter;
import io.lstrack.core.internal.Format;
import io.lstrack.core.internal.SensorId;
import io.lstrack.core.internal.algebra.Vectors;
import io.lstrack.core.internal.exchange.Audit;
import io.lstrack.core.internal.exchange.Ballot;
import io.lstrack.core.internal.exchange.StepTally;
import io.lstrack.core.internal.exchange.Tally;
import io.lstrack.core.internal.filter.Conditioner;
import io.lstrack.core.internal.law.AgentLaw;
import io.lstrack.core.internal.law.CalibratedLaw;
import io.lstrack.core.internal.law.ClassicLaw;
import io.lstrack.core.internal.law.FactorFits;
import io.lstrack.core.internal.plan.Part;
import io.lstrack.core.internal.plan.Plan;
import io.lstrack.core.internal.plan.Revisions;
import io.lstrack.core.internal.time.StepReadings;
import io.lstrack.core.internal.time.StepScheduler.ClosedStep;
import io.lstrack.core.internal.time.StepScheduler.Closing;
import java.time.Instant;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.function.Consumer;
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
  private static final int[] NONE = {};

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

  private Conditioner conditioner;

  /** That of the last step that was filtered. */
  private int conditionerRevision;

  private int peakSinceRestart = NO_PEAK;
  private List<double[]> readings = List.of();
  private byte[] lawBefore = {};

  /** Whether the attempt's steps have been filtered and published before. */
  private boolean past;

  /** It only saves time, and is not part of the state. */
  private @Nullable Filtered filtered;

  /** The attempt's values by step, and the filters as they would be after them. */
  private record Filtered(List<double[]> values, Conditioner after) {}

  Estimator(Revisions revisions, int agent) {
    this.revisions = revisions;
    this.agent = agent;
    useRevision(0);
    conditioner = plan.newConditioner(agent);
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
      conditioner.useRuleOf(version);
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
    List<double[]> values = filter(first).values;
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
   * This agent's own audit of the solved steps, or null if they need none. They do if exact rows
   * repeat each other, since only their owners can see whether they also agree.
   */
  @Nullable Audit audit(long first, Tally tally) {
    if (!law.needsAudit()) {
      return null;
    }
    List<double[]> values = filter(first).values;
    return new Audit(
        IntStream.range(0, values.size())
            .mapToObj(
                i ->
                    isAbsent(tally, i)
                        ? NONE
                        : diagnosis.unmetRows(result(first, i, tally), values.get(i)))
            .toList());
  }

  /** Ends an approved attempt whose exchanges are done, and returns its filtered values. */
  List<double[]> finish(
      long first, Tally tally, @Nullable Audit audit, Consumer<AgentEstimate> publisher) {
    List<double[]> values = filter(first).values;
    conditioner = filter(first).after;
    conditionerRevision = past ? conditionerRevision : revision;
    for (int i = 0; i < values.size() && !past; i++) {
      int[] unmet = audit == null ? NONE : audit.unmet().get(i);
      int[] lacking = lacking(tally.steps().get(i));
      publisher.accept(
          diagnosis.estimate(
              first + i, result(first, i, tally), values.get(i), part, lacking, unmet));
    }
    peakSinceRestart = Math.max(peakSinceRestart, tally.peak());
    law.finish();
    return values;
  }

  private AgentLaw.Result result(long first, int i, Tally tally) {
    Instant time = plan.tracker().timeline().timeOf(first + i);
    int peak = Math.max(peakSinceRestart, tally.peak());
    AgentLaw.Result result = law.result(i, lacking(tally.steps().get(i)), peak, time);
    if (!Double.isFinite(Vectors.norm(result.x()))) {
      throw new BadInputException(
          "the estimate overflowed at "
              + time
              + ": choose units in which the unknowns are smaller");
    }
    return result;
  }

  private Filtered filter(long first) {
    if (past) {
      return new Filtered(readings, conditioner);
    }
    if (filtered == null) {
      Conditioner copy =
          revision == conditionerRevision
              ? conditioner.copy()
              : plan.newConditioner(agent).takeOver(conditioner);
      filtered = new Filtered(new ArrayList<>(), copy);
      for (double[] step : readings) {
        filtered.values.add(filtered.after.advance(first + filtered.values.size(), step));
      }
    }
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
    return tally.steps().stream().map(this::lacking).toList();
  }

  private int[] lacking(StepTally step) {
    return part.lacking(step.missing());
  }

  void save(ByteWriter out) {
    out.putInt(peakSinceRestart);
    if (format == Format.V1) {
      out.putDoubles(readings.isEmpty() ? new double[0] : readings.get(0));
    } else {
      out.putList(readings, out::putDoubles).putBoolean(past);
      out.putInt(revision).putInt(conditionerRevision);
    }
    law.save(out.putBytes(lawBefore));
    conditioner.save(out);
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
      conditionerRevision = in.getInt();
      conditioner = revisions.plan(conditionerRevision).newConditioner(agent);
    }
    lawBefore = in.getBytes();
    law.load(in);
    conditioner.load(in);
    if (spreading != null) {
      spreading.load(in);
    }
  }
}
