package io.lstrack.core.internal.protocol.link;

import io.lstrack.core.internal.math.SensorId;
import io.lstrack.core.internal.math.residuals.Candidate;
import io.lstrack.core.internal.math.residuals.Evidence;
import io.lstrack.core.internal.protocol.Format;
import io.lstrack.core.internal.protocol.change.Ballot;
import io.lstrack.core.internal.protocol.exchange.Audit;
import io.lstrack.core.internal.protocol.exchange.FirstReports;
import io.lstrack.core.internal.protocol.exchange.Message.Portion;
import io.lstrack.core.internal.protocol.exchange.Note;
import io.lstrack.core.internal.protocol.exchange.Poll;
import io.lstrack.core.internal.protocol.exchange.Spread;
import io.lstrack.core.internal.protocol.exchange.StepTally;
import io.lstrack.core.internal.protocol.exchange.Tally;
import io.lstrack.core.internal.protocol.plan.Address;
import io.lstrack.core.internal.protocol.plan.Plan;
import io.lstrack.core.internal.support.Limits;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What a portion must be like to enter the journal from a link. It may speak only for the
 * neighbour's own agents, and hold no more than one of them could. That bounds the heap, since an
 * agent keeps the portions of just two exchanges.
 */
final class PortionRules {
  private final Plan plan;
  private final int site;
  private final long maxEntries;

  PortionRules(Plan plan, int site) {
    this.plan = plan;
    this.site = site;
    long estimates = (long) plan.laws().maxSteps() * plan.tracker().model().unknowns().size();
    maxEntries = plan.laws().tradesFactors() ? Spread.MAX_NUMBERS : estimates;
  }

  /** The site's partitions that hold a neighbour of an agent. */
  List<Address> destinations(int sender) {
    return Arrays.stream(plan.tracker().graph().neighbours(sender))
        .mapToObj(plan.layout()::addressOf)
        .filter(address -> address.site() == site)
        .distinct()
        .toList();
  }

  /** The rule that a portion from this neighbour breaks, or null. */
  @Nullable String objection(Portion portion, int neighbour) {
    int sender = portion.sender();
    if (!isAgent(sender) || plan.layout().siteOf(sender) != neighbour) {
      return "it speaks for an agent that is not its site's";
    }
    if (destinations(sender).isEmpty()) {
      return "its agent has no neighbour at this site";
    }
    int entries = portion.values().length;
    boolean fits =
        portion.exchange() >= 0
            && entries <= plan.entriesPerRecord()
            && (long) portion.part() * plan.entriesPerRecord() + entries <= maxEntries
            && (portion.part() == 0 || (entries > 0 && portion.note() == null));
    if (!fits || !isPossible(portion.note())) {
      return "it holds more, or other things, than a portion of this tracker can";
    }
    return Arrays.stream(portion.values()).allMatch(Double::isFinite)
        ? null
        : "it holds a value that is not finite";
  }

  private boolean isPossible(@Nullable Note note) {
    if (note instanceof Tally tally) {
      FirstReports first = tally.firstReports();
      return tally.format() <= Format.CURRENT
          && tally.steps().size() <= plan.laws().maxSteps()
          && isPossible(tally.ballot())
          && tally.steps().stream().map(StepTally::missing).allMatch(this::areSensors)
          && (first == null || (areSensors(first.early()) && areSensors(first.later())));
    }
    if (note instanceof Poll poll) {
      return isPossible(poll.ballot());
    }
    return !(note instanceof Audit audit)
        || (audit.steps().size() <= plan.laws().maxSteps()
            && audit.steps().stream().allMatch(this::isPossible));
  }

  private boolean isPossible(Ballot ballot) {
    return ballot.votes().size() <= Ballot.MAX_VOTES_PER_SITE * plan.tracker().sites().size();
  }

  private boolean isPossible(Audit.Finding finding) {
    Evidence evidence = finding.evidence();
    int agents = evidence.squares().length;
    return areSensors(finding.unmet())
        && areSensors(evidence.misses().keySet().stream().mapToInt(Integer::intValue).toArray())
        && areSensors(evidence.exposed())
        && evidence.best().stream().allMatch(this::isPossible)
        && (agents == 0 || agents == plan.tracker().graph().agents().size())
        && evidence.redundancies().length == agents
        && Arrays.stream(evidence.squares()).allMatch(Double::isFinite)
        && Arrays.stream(evidence.redundancies()).allMatch(it -> it >= 0 && it <= Limits.SENSORS);
  }

  private boolean isPossible(Candidate candidate) {
    return candidate.rows().length > 0
        && areSensors(candidate.rows())
        && Double.isFinite(candidate.size())
        && candidate.score() > 0
        && Double.isFinite(candidate.score());
  }

  private boolean areSensors(int[] ids) {
    for (int i = 0; i < ids.length; i++) {
      if (!isAgent(SensorId.agent(ids[i])) || (i > 0 && ids[i] <= ids[i - 1])) {
        return false;
      }
    }
    return true;
  }

  private boolean isAgent(int number) {
    return number < plan.tracker().graph().agents().size();
  }
}
