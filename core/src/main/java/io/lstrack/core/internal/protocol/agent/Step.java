package io.lstrack.core.internal.protocol.agent;

import static java.util.Objects.requireNonNull;

import io.lstrack.core.internal.math.SensorId;
import io.lstrack.core.internal.math.law.AgentLaw;
import io.lstrack.core.internal.math.law.Result;
import io.lstrack.core.internal.math.law.Sum;
import io.lstrack.core.internal.math.residuals.ResidualAnalysis;
import io.lstrack.core.internal.math.residuals.Residuals;
import io.lstrack.core.internal.math.residuals.Search;
import io.lstrack.core.internal.protocol.exchange.Audit;
import io.lstrack.core.internal.protocol.plan.Part;
import io.lstrack.core.internal.support.ByteReader;
import io.lstrack.core.internal.support.ByteWriter;
import java.util.Arrays;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * One step of a {@link Run}, with all that an agent knows of it: its own readings, the gaps of all
 * agents, what has been removed, and how far it has been solved.
 */
final class Step {
  private final int agent;
  private final Part part;
  private final long number;
  private final double[] readings;
  private final double[] values;
  private int[] missing = {};
  private Search search = Search.START;

  /** Null until the step has been solved without what the search leaves out. */
  private @Nullable Sum sum;

  /** Whether the search needs the gradient at that solution, and that gradient once it has come. */
  private boolean needsGradient;

  private double @Nullable [] gradient;

  /** Null until an audit has let the solution stand. */
  private Audit.@Nullable Finding finding;

  // Caches of what the sum comes to. They are not part of the state.
  private @Nullable Result result;
  private @Nullable Residuals residuals;

  /**
   * Starts unsolved.
   *
   * @param readings as reported, by the place of the agent's row
   * @param values the same after the offset, the hold and the filter, with NaN for a missing one
   */
  Step(int agent, Part part, long number, double[] readings, double[] values) {
    this.agent = agent;
    this.part = part;
    this.number = number;
    this.readings = readings;
    this.values = values;
  }

  long number() {
    return number;
  }

  double[] readings() {
    return readings;
  }

  double[] values() {
    return values;
  }

  /** The values without those that have been removed. */
  double[] kept() {
    return search.applyTo(agent, values);
  }

  /** Whether a row has a value although no reading came. Constant rows are always so. */
  boolean isHeld(int place) {
    return !Double.isFinite(readings[place]) && !Double.isNaN(values[place]);
  }

  Search search() {
    return search;
  }

  /** Takes the gaps that the tally has shown so far. */
  void setMissing(int[] ids) {
    missing = ids;
  }

  /** The rows and the agents that the step is solved without. */
  int[] lacking() {
    return part.lacking(SensorId.union(missing, search.rows()));
  }

  /** Whether the agent has no part in this past step, since it has not kept its values. */
  boolean isAbsent() {
    return SensorId.isAbsent(agent, missing);
  }

  boolean isSolved() {
    return sum != null;
  }

  /** Whether it waits for the agents to sum up its solution or its gradient. */
  boolean awaitsSum() {
    return sum == null || (needsGradient && gradient == null);
  }

  /** Takes the sum that it has waited for. */
  void take(Sum awaited) {
    if (sum == null) {
      sum = awaited;
    } else {
      gradient = awaited.x();
    }
  }

  /** What the solved step comes to. */
  Result result(AgentLaw law) {
    result = result != null ? result : law.result(requireNonNull(sum), lacking());
    return result;
  }

  /** The solved step as the agent's own rows see it. */
  ResidualAnalysis.Solved solved(AgentLaw law, ResidualAnalysis analysis) {
    residuals = residuals != null ? residuals : analysis.residuals(result(law), kept());
    return new ResidualAnalysis.Solved(
        values, this::isHeld, search, result(law), residuals, gradient);
  }

  boolean isAudited() {
    return finding != null;
  }

  /** What the audit found that let the solution stand, if there was one. */
  Audit.Finding finding() {
    return Objects.requireNonNullElse(finding, Audit.Finding.NONE);
  }

  /**
   * Acts on an audit.
   *
   * @param next how the search goes on; null if the solution stands
   */
  void review(Audit.Finding found, @Nullable Search next) {
    Search after = Objects.requireNonNullElse(next, search);
    if (!Arrays.equals(after.rows(), search.rows())) {
      sum = null;
      gradient = null;
      result = null;
      residuals = null;
    } else if (after.stage() == Search.Stage.ENDED || next == null) {
      finding = found;
    }
    needsGradient =
        finding == null && after.stage() == Search.Stage.SCORING && found.evidence().stiff();
    search = after;
  }

  void save(ByteWriter out) {
    search.write(out);
    out.putOptional(sum, it -> it.write(out)).putOptional(finding, it -> it.write(out));
    out.putBoolean(needsGradient).putOptional(gradient, out::putDoubles);
  }

  void load(ByteReader in) {
    search = Search.read(in);
    sum = in.getOptional(() -> Sum.read(in));
    finding = in.getOptional(() -> Audit.Finding.read(in));
    needsGradient = in.getBoolean();
    gradient = in.getOptional(in::getDoubles);
  }
}
