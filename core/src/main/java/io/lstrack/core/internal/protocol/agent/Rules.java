package io.lstrack.core.internal.protocol.agent;

import io.lstrack.core.BadData;
import io.lstrack.core.internal.math.filter.FilterRules;
import io.lstrack.core.internal.math.law.AgentLaw;
import io.lstrack.core.internal.math.residuals.Evidence;
import io.lstrack.core.internal.math.residuals.ResidualAnalysis;
import io.lstrack.core.internal.math.residuals.Search;
import io.lstrack.core.internal.protocol.Format;
import io.lstrack.core.internal.protocol.plan.Plan;
import io.lstrack.core.internal.protocol.time.StepRules;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * The decisions in which stored formats differ. The defaults are today's. A rerun of an older
 * journal must decide as the release that wrote it did, and gets its rules from the package {@code
 * legacy}.
 */
public interface Rules {
  Rules CURRENT = new Rules() {};

  /** The {@link Format} that these are the rules of. */
  default int format() {
    return Format.CURRENT;
  }

  default StepRules steps() {
    return StepRules.CURRENT;
  }

  default FilterRules filters() {
    return FilterRules.CURRENT;
  }

  /** A new law for an agent, if the format has another than the plan gives. */
  default Optional<AgentLaw> ownLaw(Plan plan, int agent) {
    return Optional.empty();
  }

  /** The law to try again with, if this one cannot go on now that a step's gaps are known. */
  default Optional<AgentLaw> retry(AgentLaw law, int[] lacking) {
    return Optional.empty();
  }

  /**
   * How many entries per step to wait for beside a poll, although they are of no use.
   *
   * @param exchange counted from the attempt's start
   */
  default int entriesBesidePoll(Plan plan, AgentLaw law, int exchange) {
    return 0;
  }

  /** An agent's part in the test of a step for bad data. */
  default Evidence evidence(
      Plan plan, int agent, ResidualAnalysis analysis, ResidualAnalysis.Solved step) {
    return analysis.evidence(step);
  }

  /** How the search for bad data goes on, or null if the solution stands. */
  default @Nullable Search next(Search search, Evidence evidence, BadData test, double threshold) {
    return search.next(evidence, test, threshold);
  }
}
