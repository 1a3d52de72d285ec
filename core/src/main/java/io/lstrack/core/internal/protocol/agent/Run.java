package io.lstrack.core.internal.protocol.agent;

import static java.util.Objects.requireNonNull;

import io.lstrack.core.internal.math.SensorId;
import io.lstrack.core.internal.math.filter.Conditioner;
import io.lstrack.core.internal.math.law.AgentLaw;
import io.lstrack.core.internal.math.law.Result;
import io.lstrack.core.internal.math.law.Solve;
import io.lstrack.core.internal.math.law.Sum;
import io.lstrack.core.internal.math.residuals.Removal;
import io.lstrack.core.internal.protocol.exchange.Audit;
import io.lstrack.core.internal.protocol.exchange.Tally;
import io.lstrack.core.internal.protocol.exchange.Wire;
import io.lstrack.core.internal.protocol.plan.Part;
import io.lstrack.core.internal.support.ByteReader;
import io.lstrack.core.internal.support.ByteWriter;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The consecutive steps of one attempt, and all that an agent knows of each: its own readings, the
 * gaps of all agents, what has been removed, and how far it has been solved. Steps are named by
 * their place in the run. A run only ever gets shorter.
 */
final class Run {
  /** One step of the run. */
  static final class Step {
    /** As reported, by the place of the agent's row. */
    private final double[] readings;

    /** The same after the offset, the hold and the filter. */
    private double[] values;

    private Removal removal = Removal.NONE;

    /** Null until the step has been solved without what is removed. */
    private @Nullable Sum sum;

    /** Null until an audit has let that solution stand. */
    private Audit.@Nullable Finding finding;

    /** A cache of what the sum comes to, which is not part of the state. */
    private @Nullable Result result;

    private Step(double[] readings) {
      this.readings = readings;
      values = readings;
    }
  }

  private final int agent;
  private final Part part;
  private final long first;
  private final boolean past;
  private final List<Step> steps;
  private Tally tally;

  /** The filters as they are after all steps, until the run is cut or loses a reading. */
  private @Nullable Conditioner filtersAfter;

  /**
   * Filters the readings on a copy of the filters, unless they are past.
   *
   * @param past whether the agent has run these steps before, and takes part only for the others
   * @param tally gives the agent's own tally from its values
   */
  Run(
      int agent,
      Part part,
      long first,
      boolean past,
      List<double[]> readings,
      Conditioner filters,
      Function<List<double[]>, Tally> tally) {
    this.agent = agent;
    this.part = part;
    this.first = first;
    this.past = past;
    steps = readings.stream().map(Step::new).collect(Collectors.toCollection(ArrayList::new));
    for (int i = 0; i < steps.size() && !past; i++) {
      steps.get(i).values = filters.advance(first + i, readings.get(i));
    }
    filtersAfter = filters;
    this.tally = tally.apply(values());
  }

  long first() {
    return first;
  }

  int size() {
    return steps.size();
  }

  boolean isPast() {
    return past;
  }

  /** As far as the agents' tallies have been merged. */
  Tally tally() {
    return tally;
  }

  /** Takes a tally that knows more, and drops the steps that it does not hold. */
  void follow(Tally merged) {
    tally = merged;
    if (merged.steps().size() < steps.size()) {
      steps.subList(merged.steps().size(), steps.size()).clear();
      filtersAfter = null;
    }
  }

  void cutTo(int count) {
    follow(tally.cutTo(count));
  }

  List<double[]> readings() {
    return steps.stream().map(step -> step.readings).toList();
  }

  double[] readings(int step) {
    return steps.get(step).readings;
  }

  /** By step, what the agent's rows read, with NaN for a missing one. */
  List<double[]> values() {
    return steps.stream().map(step -> step.values).toList();
  }

  /** A step's values without those that have been removed. */
  double[] kept(int step) {
    return removal(step).applyTo(agent, steps.get(step).values);
  }

  Removal removal(int step) {
    return steps.get(step).removal;
  }

  /** By the place of the agent's row, the normalised residuals of what a step has removed. */
  Map<Integer, Double> removed(int step) {
    return removal(step).removedOf(agent);
  }

  /** By step, the rows and the agents that it is solved without. */
  List<int[]> lacking() {
    return IntStream.range(0, size()).mapToObj(this::lacking).toList();
  }

  int[] lacking(int step) {
    return part.lacking(SensorId.union(tally.steps().get(step).missing(), removal(step).sensors()));
  }

  /** Whether the agent has no part in a past step, since it has not kept its values. */
  boolean isAbsentFrom(int step) {
    return SensorId.isAbsent(agent, tally.steps().get(step).missing());
  }

  /** How many steps the law is working on. */
  int unsolved() {
    return placesOf(step -> step.sum == null).length;
  }

  /** Begins to solve the steps that have been reopened. */
  Solve solveAgain(AgentLaw law) {
    int[] open = placesOf(step -> step.sum == null);
    return law.begin(
        Arrays.stream(open).mapToObj(this::kept).toList(),
        Arrays.stream(open).mapToObj(this::lacking).toList());
  }

  /** Takes what a solve of the unsolved steps has come to. */
  void take(Solve solve) {
    int[] open = placesOf(step -> step.sum == null);
    for (int k = 0; k < open.length; k++) {
      steps.get(open[k]).sum = solve.sum(k);
    }
  }

  /** What a solved step comes to. */
  Result result(int place, AgentLaw law) {
    Step step = steps.get(place);
    if (step.result == null) {
      step.result = law.result(requireNonNull(step.sum), lacking(place));
    }
    return step.result;
  }

  /** The steps whose solution no audit has let stand yet. */
  int[] unaudited() {
    return placesOf(step -> step.finding == null);
  }

  /** Lets a step's solution stand. */
  void settle(int step, Audit.Finding finding) {
    steps.get(step).finding = finding;
  }

  /** Has a step solved again, with this removed. */
  void reopen(int place, Removal removal) {
    Step step = steps.get(place);
    step.removal = removal;
    step.sum = null;
    step.result = null;
    filtersAfter = null;
  }

  /** What the step's last audit found, if it had one. */
  Audit.Finding finding(int step) {
    return Objects.requireNonNullElse(steps.get(step).finding, Audit.Finding.NONE);
  }

  /**
   * The filters after the run. A removed reading stays out of their memory.
   *
   * @param before gives a copy of them as they were before it
   */
  Conditioner filtersAfter(Supplier<Conditioner> before) {
    if (filtersAfter != null) {
      return filtersAfter;
    }
    Conditioner filters = before.get();
    for (int i = 0; i < size(); i++) {
      filters.advanceWithout(removal(i).placesOf(agent), first + i, readings(i));
    }
    return filters;
  }

  private int[] placesOf(Predicate<Step> test) {
    return IntStream.range(0, size()).filter(i -> test.test(steps.get(i))).toArray();
  }

  void save(ByteWriter out) {
    out.putLong(first).putBoolean(past).putList(readings(), out::putDoubles);
    Wire.write(tally, out);
    for (Step step : steps) {
      step.removal.write(out);
      out.putOptional(step.sum, sum -> sum.write(out));
      out.putOptional(step.finding, finding -> finding.write(out));
    }
  }

  /** Takes a copy of the filters as they were before the run. */
  static Run load(ByteReader in, int agent, Part part, Conditioner filters) {
    Run run =
        new Run(
            agent,
            part,
            in.getLong(),
            in.getBoolean(),
            in.getList(in::getDoubles),
            filters,
            values -> (Tally) requireNonNull(Wire.readNote(in)));
    for (Step step : run.steps) {
      step.removal = Removal.read(in);
      step.sum = in.getOptional(() -> Sum.read(in));
      step.finding = in.getOptional(() -> Audit.Finding.read(in));
    }
    run.filtersAfter = null;
    return run;
  }
}
