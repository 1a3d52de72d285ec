package io.lstrack.core.internal.protocol;

import io.lstrack.core.AgentEstimate;
import io.lstrack.core.AgentEstimate.Diagnostics;
import io.lstrack.core.AgentEstimate.Status;
import io.lstrack.core.BadInputException;
import io.lstrack.core.internal.ByteReader;
import io.lstrack.core.internal.ByteWriter;
import io.lstrack.core.internal.algebra.Fit;
import io.lstrack.core.internal.algebra.Vectors;
import io.lstrack.core.internal.filter.Conditioner;
import io.lstrack.core.internal.law.AgentLaw;
import io.lstrack.core.internal.law.CalibratedLaw;
import io.lstrack.core.internal.law.ClassicLaw;
import io.lstrack.core.internal.protocol.Gate.Closing;
import java.time.Instant;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/** Takes an agent's law from a step's readings to its estimate, or back if the attempt fails. */
final class Estimator {
  /**
   * A law that carries state also carries the rounding of its largest reading, which biases it for
   * good. It starts afresh once the readings have fallen by so many binary orders, about a million.
   */
  private static final int RESTART_DROP = 20;

  private static final int NO_PEAK = Double.MIN_EXPONENT - 1;

  private final Plan plan;
  private final int agent;
  private final AgentLaw law;
  private final Conditioner conditioner;
  private final Diagnosis diagnosis;

  private int peakSinceRestart = NO_PEAK;
  private double[] readings = {};
  private byte[] lawBefore = {};

  Estimator(Plan plan, int agent) {
    this.plan = plan;
    this.agent = agent;
    law = plan.newLaw(agent);
    conditioner = new Conditioner(plan.tracker(), plan.sensorsOf(agent));
    diagnosis = new Diagnosis(plan, agent);
  }

  AgentLaw law() {
    return law;
  }

  /** The current attempt's readings, as reported. */
  double[] readings() {
    return readings;
  }

  /** Starts an attempt, and returns this agent's own tally. */
  Tally begin(long step, Closing closing, long clock) {
    ByteWriter before = new ByteWriter();
    law.save(before);
    lawBefore = before.toBytes();
    readings = closing.reports().values();
    double[] weighted = conditioner.preview(step, readings);
    law.observe(weighted);
    return new Tally(
        closing.step(),
        closing.deadline(),
        clock,
        closing.reports().earliest(),
        closing.reports().latest(),
        Arrays.stream(readings).anyMatch(Double::isFinite),
        Arrays.stream(weighted)
            .filter(Double::isFinite)
            .mapToInt(Math::getExponent)
            .max()
            .orElse(NO_PEAK),
        IntStream.range(0, weighted.length)
            .filter(place -> Double.isNaN(weighted[place]))
            .map(place -> SensorId.of(agent, place))
            .toArray());
  }

  /** Leaves the law as it was before the attempt. */
  void abandon() {
    law.load(new ByteReader(lawBefore));
  }

  /**
   * Whether the attempt can give an accurate estimate. If not, it is abandoned and the next can.
   */
  boolean approves(Tally tally) {
    // Zeros say nothing of the readings' size, and the classic law is slow to get back its state.
    boolean telling = tally.peak() > NO_PEAK || law instanceof CalibratedLaw;
    if (law.carriesState() && telling && peakSinceRestart - tally.peak() > RESTART_DROP) {
      abandon();
      law.restart();
      peakSinceRestart = NO_PEAK;
      return false;
    }
    if (law instanceof CalibratedLaw calibrated) {
      Fit fit = calibrated.fit(missingRows(tally));
      if (!calibrated.uses(fit)) {
        abandon();
        calibrated.switchTo(fit);
        return false;
      }
    }
    return true;
  }

  /** Ends an approved attempt whose exchanges are done. */
  AgentEstimate finish(long step, Tally tally) {
    double[] weighted = conditioner.preview(step, readings);
    conditioner.accept(step, readings);
    peakSinceRestart = Math.max(peakSinceRestart, tally.peak());
    Instant time = plan.tracker().timeline().timeOf(step);
    double[] x = law.x().clone();
    Status status = Status.TRACKING;
    Fit fit = null;
    if (law instanceof CalibratedLaw calibrated) {
      fit = calibrated.fit(missingRows(tally));
      fit.correct(x);
      status = tally.missing().length == 0 ? Status.COMPLETE : Status.PARTIAL;
      status = calibrated.losesRank(fit) ? Status.UNDETERMINED : status;
    }
    requireSound(x, time);
    Diagnostics diagnostics = diagnosis.of(x, weighted, law.disagreement(), fit);
    List<String> missing = Arrays.stream(tally.missing()).mapToObj(plan::sensorName).toList();
    return new AgentEstimate(
        plan.nameOf(agent), step, time, status, named(x), missing, diagnostics);
  }

  private void requireSound(double[] x, Instant time) {
    if (law instanceof ClassicLaw classic && classic.diverged(peakSinceRestart)) {
      throw new BadInputException(
          "the classic law diverged at %s with %s. Lower step-size or ki, or leave the gains out"
                  .formatted(time, classic.settings().gains())
              + " to have stable ones found");
    }
    if (!Double.isFinite(Vectors.norm(x))) {
      throw new BadInputException(
          "the estimate overflowed at "
              + time
              + ": choose units in which the unknowns are smaller");
    }
  }

  private Map<String, Double> named(double[] x) {
    Map<String, Double> values = new LinkedHashMap<>(2 * x.length);
    List<String> unknowns = plan.tracker().model().unknowns();
    for (int j = 0; j < x.length; j++) {
      values.put(unknowns.get(j), x[j]);
    }
    return Collections.unmodifiableMap(values);
  }

  private BitSet missingRows(Tally tally) {
    BitSet rows = new BitSet();
    for (int id : tally.missing()) {
      rows.set(plan.firstRowOf(SensorId.agent(id)) + SensorId.place(id));
    }
    return rows;
  }

  void save(ByteWriter out) {
    out.putInt(peakSinceRestart).putDoubles(readings).putBytes(lawBefore);
    law.save(out);
    conditioner.save(out);
  }

  void load(ByteReader in) {
    peakSinceRestart = in.getInt();
    readings = in.getDoubles();
    lawBefore = in.getBytes();
    law.load(in);
    conditioner.load(in);
  }
}
