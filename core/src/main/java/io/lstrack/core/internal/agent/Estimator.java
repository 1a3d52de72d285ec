package io.lstrack.core.internal.agent;

import io.lstrack.core.AgentEstimate;
import io.lstrack.core.BadInputException;
import io.lstrack.core.Sensor;
import io.lstrack.core.internal.ByteReader;
import io.lstrack.core.internal.ByteWriter;
import io.lstrack.core.internal.Format;
import io.lstrack.core.internal.algebra.Vectors;
import io.lstrack.core.internal.exchange.Audit;
import io.lstrack.core.internal.exchange.StepTally;
import io.lstrack.core.internal.exchange.Tally;
import io.lstrack.core.internal.filter.Conditioner;
import io.lstrack.core.internal.law.AgentLaw;
import io.lstrack.core.internal.plan.Part;
import io.lstrack.core.internal.plan.Plan;
import io.lstrack.core.internal.plan.SensorId;
import io.lstrack.core.internal.time.StepReadings;
import io.lstrack.core.internal.time.StepScheduler.ClosedStep;
import io.lstrack.core.internal.time.StepScheduler.Closing;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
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

  private final Plan plan;
  private final int agent;
  private final double[] sigmas;
  private final Diagnosis diagnosis;
  private int format = Format.CURRENT;
  private Part part;
  private AgentLaw law;
  private Conditioner conditioner;
  private int peakSinceRestart = NO_PEAK;
  private List<double[]> readings = List.of();
  private byte[] lawBefore = {};

  /** Whether the attempt's steps have been filtered and published before. */
  private boolean past;

  /** It only saves time, and is not part of the state. */
  private @Nullable Filtered filtered;

  /** The attempt's values by step, and the filters as they would be after them. */
  private record Filtered(List<double[]> values, Conditioner after) {}

  Estimator(Plan plan, int agent, Part part) {
    this.plan = plan;
    this.agent = agent;
    this.part = part;
    sigmas = plan.sensorsOf(agent).stream().mapToDouble(Sensor::sigma).toArray();
    law = plan.newLaw(agent);
    conditioner = plan.newConditioner(agent);
    diagnosis = new Diagnosis(plan, agent);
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
  void join(Part other) {
    part = other;
    law = plan.lawIn(other, agent, law);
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
  Tally begin(long first, Closing closing, long clock) {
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
                  : missing(values.get(i)),
              step.timing()));
    }
    return new Tally(
        closing.step(),
        closing.deadline(),
        clock,
        past ? peakSinceRestart : peak(values.get(0)),
        closing.firstReports(),
        format,
        steps);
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
    List<BitSet> missingRows = tally.steps().stream().map(this::missingRows).toList();
    boolean goesOn = law.canGoOnWithout(missingRows);
    if (!goesOn) {
      abandon();
    }
    law.adaptTo(missingRows);
    return goesOn;
  }

  /**
   * This agent's own audit of the solved steps, or null if they need none. They do if exact rows
   * repeat each other, since only their owners can see whether they also agree.
   */
  @Nullable Audit audit(long first, Tally tally) {
    if (!plan.exactRowsRepeat()) {
      return null;
    }
    List<double[]> values = filter(first).values;
    return new Audit(
        IntStream.range(0, values.size())
            .mapToObj(i -> diagnosis.unmetRows(result(first, i, tally), values.get(i)))
            .toList());
  }

  /** Ends an approved attempt whose exchanges are done, and returns its filtered values. */
  List<double[]> finish(
      long first, Tally tally, @Nullable Audit audit, Consumer<AgentEstimate> publisher) {
    List<double[]> values = filter(first).values;
    conditioner = filter(first).after;
    for (int i = 0; i < values.size() && !past; i++) {
      int[] unmet = audit == null ? NONE : audit.unmet().get(i);
      int[] named = tally.steps().get(i).missing();
      publisher.accept(
          diagnosis.estimate(
              first + i, result(first, i, tally), values.get(i), part, named, unmet));
    }
    peakSinceRestart = Math.max(peakSinceRestart, tally.peak());
    law.finish();
    return values;
  }

  private AgentLaw.Result result(long first, int i, Tally tally) {
    Instant time = plan.tracker().timeline().timeOf(first + i);
    int peak = Math.max(peakSinceRestart, tally.peak());
    AgentLaw.Result result = law.result(i, missingRows(tally.steps().get(i)), peak, time);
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
      filtered = new Filtered(new ArrayList<>(), conditioner.copy());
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

  private int[] missing(double[] values) {
    int[] ids = new int[values.length];
    int count = 0;
    for (int place = 0; place < values.length; place++) {
      if (Double.isNaN(values[place])) {
        ids[count++] = SensorId.of(agent, place);
      }
    }
    return Arrays.copyOf(ids, count);
  }

  private BitSet missingRows(StepTally step) {
    return part.missingRows(step.missing());
  }

  void save(ByteWriter out) {
    out.putInt(peakSinceRestart);
    if (format == Format.V1) {
      out.putDoubles(readings.isEmpty() ? new double[0] : readings.get(0));
    } else {
      out.putList(readings, out::putDoubles).putBoolean(past);
    }
    law.save(out.putBytes(lawBefore));
    conditioner.save(out);
  }

  void load(ByteReader in) {
    peakSinceRestart = in.getInt();
    readings = format == Format.V1 ? List.of(in.getDoubles()) : in.getList(in::getDoubles);
    past = format > Format.V1 && in.getBoolean();
    lawBefore = in.getBytes();
    law.load(in);
    conditioner.load(in);
  }
}
