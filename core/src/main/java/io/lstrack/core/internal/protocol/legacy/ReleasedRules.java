package io.lstrack.core.internal.protocol.legacy;

import io.lstrack.core.BadData;
import io.lstrack.core.Sensor;
import io.lstrack.core.internal.math.filter.FilterRules;
import io.lstrack.core.internal.math.law.AgentLaw;
import io.lstrack.core.internal.math.law.ClassicLaw;
import io.lstrack.core.internal.math.residuals.Evidence;
import io.lstrack.core.internal.math.residuals.ResidualAnalysis;
import io.lstrack.core.internal.math.residuals.Search;
import io.lstrack.core.internal.protocol.Format;
import io.lstrack.core.internal.protocol.agent.Rules;
import io.lstrack.core.internal.protocol.plan.Laws;
import io.lstrack.core.internal.protocol.plan.Plan;
import io.lstrack.core.internal.protocol.plan.SharedModelLaws;
import io.lstrack.core.internal.protocol.time.StepRules;
import java.util.Map;
import java.util.Optional;
import java.util.WeakHashMap;
import org.jspecify.annotations.Nullable;

/** The rules of the formats that have been released, as far as they differ from today's. */
public final class ReleasedRules {
  private static final Rules FORMAT_1 = new Format1();
  private static final Rules FORMAT_2 = new Format2();

  private ReleasedRules() {}

  /** The rules of any format that this release reads, its own included. */
  public static Rules of(int format) {
    return switch (format) {
      case 1 -> FORMAT_1;
      case 2 -> FORMAT_2;
      case Format.CURRENT -> Rules.CURRENT;
      default -> throw new IllegalArgumentException("there are no rules of format " + format);
    };
  }

  /** Release 0.2.0. */
  private static class Format2 implements Rules {
    @Override
    public int format() {
      return 2;
    }

    @Override
    public FilterRules filters() {
      return new Format2Filters();
    }

    @Override
    public Evidence evidence(
        Plan plan, int agent, ResidualAnalysis analysis, ResidualAnalysis.Solved step) {
      return Format2Removal.evidence(plan, agent, step);
    }

    @Override
    public @Nullable Search next(Search search, Evidence evidence, BadData test, double threshold) {
      return Format2Removal.next(search, evidence, test, threshold);
    }

    /**
     * It ran the law beside each poll, on a step without readings. An exchange was complete only
     * when those values had come, and that moment decides what the next attempt holds.
     */
    @Override
    public int entriesBesidePoll(Plan plan, AgentLaw law, int exchange) {
      return law instanceof ClassicLaw classic
          ? classic.entriesIn(exchange)
          : plan.tracker().model().unknowns().size();
    }
  }

  /**
   * It held the last reading that was not left out, and went on with it whatever the row became.
   */
  private static class Format2Filters implements FilterRules {
    @Override
    public boolean holdsRemoved() {
      return false;
    }

    @Override
    public boolean measuresTheSame(Sensor before, Sensor after) {
      return before.offset() == after.offset();
    }
  }

  /** Release 0.1.0. What it did not have, it does as the next release did. */
  private static final class Format1 extends Format2 {
    /** A filter advanced once per reading, and a hold repeated its output. */
    private static final FilterRules FILTERS =
        new Format2Filters() {
          @Override
          public long stepsToFilter(long steps) {
            return 0;
          }

          @Override
          public double toHold(double reading, double output) {
            return output;
          }
        };

    /** The old solver's factorisation can take minutes, so a process's agents share it. */
    private final Map<Laws, Format1Law.Settings> factorised = new WeakHashMap<>();

    @Override
    public int format() {
      return 1;
    }

    @Override
    public StepRules steps() {
      return new StepRules(false, false);
    }

    @Override
    public FilterRules filters() {
      return FILTERS;
    }

    @Override
    public synchronized Optional<AgentLaw> ownLaw(Plan plan, int agent) {
      if (!(plan.laws() instanceof SharedModelLaws laws)) {
        return Optional.empty();
      }
      return Optional.of(
          new Format1Law(
              factorised.computeIfAbsent(laws, any -> new Format1Law.Settings(plan.tracker())),
              laws.fitsOf(agent),
              plan.rows().weightedOf(agent).sigmas()));
    }

    @Override
    public Optional<AgentLaw> retry(AgentLaw law, int[] lacking) {
      return law instanceof Format1Law old ? old.refactorisedFor(lacking) : Optional.empty();
    }
  }
}
