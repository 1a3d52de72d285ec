package io.lstrack.core.internal.protocol.agent;

import static java.util.Objects.requireNonNull;

import io.lstrack.core.internal.math.filter.Conditioner;
import io.lstrack.core.internal.protocol.exchange.Tally;
import io.lstrack.core.internal.protocol.exchange.Wire;
import io.lstrack.core.internal.protocol.plan.Part;
import io.lstrack.core.internal.support.ByteReader;
import io.lstrack.core.internal.support.ByteWriter;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The consecutive steps of one attempt, with their tally. A run only ever gets shorter. */
final class Run {
  private final int agent;
  private final boolean past;
  private final List<Step> steps = new ArrayList<>();
  private Tally tally;

  /** The filters as they are after all steps, unless the run has been cut since. */
  private @Nullable Conditioner filtersAfter;

  /**
   * Filters the readings, unless they are past.
   *
   * @param past whether the agent has run these steps before, and takes part only for the others
   * @param filters a copy, which the run keeps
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
    this.past = past;
    for (double[] own : readings) {
      long number = first + steps.size();
      steps.add(new Step(agent, part, number, own, past ? own : filters.advance(number, own)));
    }
    filtersAfter = filters;
    this.tally = tally.apply(values());
    follow(this.tally);
  }

  long first() {
    return steps.get(0).number();
  }

  int size() {
    return steps.size();
  }

  boolean isPast() {
    return past;
  }

  List<Step> steps() {
    return steps;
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
    for (int i = 0; i < steps.size(); i++) {
      steps.get(i).setMissing(merged.steps().get(i).missing());
    }
  }

  void cutTo(int count) {
    follow(tally.cutTo(count));
  }

  List<double[]> readings() {
    return steps.stream().map(Step::readings).toList();
  }

  List<double[]> values() {
    return steps.stream().map(Step::values).toList();
  }

  List<int[]> lacking() {
    return steps.stream().map(Step::lacking).toList();
  }

  /** The steps that the law's exchanges work on. */
  List<Step> awaitingSum() {
    return steps.stream().filter(Step::awaitsSum).toList();
  }

  /** The steps whose solution no audit has let stand yet. */
  List<Step> unaudited() {
    return steps.stream().filter(step -> !step.isAudited()).toList();
  }

  /**
   * The filters after the run. A removed reading stays out of their memory.
   *
   * @param before gives a copy of them as they were before it
   */
  Conditioner filtersAfter(Supplier<Conditioner> before) {
    if (filtersAfter != null && steps.stream().allMatch(it -> it.search().choices().isEmpty())) {
      return filtersAfter;
    }
    Conditioner filters = before.get();
    for (Step step : steps) {
      filters.advanceWithout(step.search().placesOf(agent), step.number(), step.readings());
    }
    return filters;
  }

  void save(ByteWriter out) {
    out.putLong(first()).putBoolean(past).putList(readings(), out::putDoubles);
    Wire.write(tally, out);
    steps.forEach(step -> step.save(out));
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
    run.steps.forEach(step -> step.load(in));
    return run;
  }
}
