package io.lstrack.core.internal.protocol.change;

import io.lstrack.core.BadInputException;
import io.lstrack.core.internal.protocol.Time;
import io.lstrack.core.internal.protocol.change.Ballot.Proposal;
import io.lstrack.core.internal.protocol.change.Ballot.Vote;
import io.lstrack.core.internal.protocol.plan.Fingerprint;
import io.lstrack.core.internal.protocol.plan.Plan;
import io.lstrack.core.internal.protocol.plan.SharedModelLaws;
import io.lstrack.core.internal.support.ByteReader;
import io.lstrack.core.internal.support.ByteWriter;
import io.lstrack.core.internal.support.Recent;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The steps at which an agent's settings change. No step is surely ahead of all agents, so they
 * settle one by a {@link Ballot}: each that holds a revision names the earliest step that suits it,
 * and when all have, the latest of those stands.
 *
 * <p>A site's agents settle its changes among themselves, unless they alter a model that all sites
 * share. Such a change waits until every site has been given the same model, or until this site is
 * given another.
 */
public final class RevisionSchedule {
  private final Revisions revisions;
  private final Plan plan;
  private final int agent;
  private final int site;

  /** The first step of each revision from 1 on, as far as they are settled. */
  private long[] steps = {};

  /** The latest revision that the agent has heard of. */
  private int known;

  private boolean hasUnheardVote;

  // The last decision on a shared model, and their count.
  private int sharedRevision;
  private int sharedChanges;

  // A cache, which is not part of the state.
  private final Recent<Integer, ActiveSensors> recentSensors = new Recent<>(2);

  private @Nullable ActiveSensors lastSensors;
  private int lastSensorsKey;

  /** The agents' word that a revision is in force from a step on. */
  public record Decision(int revision, long step) {}

  public RevisionSchedule(Revisions revisions, int agent) {
    this.revisions = revisions;
    this.agent = agent;
    plan = revisions.plan(0);
    site = plan.layout().siteOf(agent);
  }

  public int revisionAt(long step) {
    int revision = steps.length;
    while (revision > 0 && steps[revision - 1] > step) {
      revision--;
    }
    return revision;
  }

  /** How many steps from this one on have its revision. */
  public long stepsAlike(long step) {
    long end = Time.NEVER;
    for (int later = revisionAt(step); later < steps.length; later++) {
      end = Math.min(end, steps[later]);
    }
    return end == Time.NEVER ? Integer.MAX_VALUE : end - step;
  }

  public ActiveSensors sensorsAt(long step) {
    int revision = revisionAt(step);
    int key = known == 0 ? -1 : revision;
    if (lastSensors == null || key != lastSensorsKey) {
      lastSensors =
          recentSensors.get(
              key, unused -> new ActiveSensors(revisions, revision, agent, known > 0));
      lastSensorsKey = key;
    }
    return lastSensors;
  }

  /** Learns that the site has been given the revisions up to this one. */
  public void learn(int revision) {
    revisions.require(revision);
    hasUnheardVote |= revision > known;
    known = Math.max(known, revision);
  }

  /** Whether it has a vote that the others have not heard, and so must call a poll. */
  public boolean hasUnheardVote() {
    return hasUnheardVote;
  }

  /**
   * Casts the agent's own votes, which it does in every attempt.
   *
   * @param rollCall whether some may have missed a decision, because the view has changed
   * @param nextStep the first step that the agent has not run
   */
  public Ballot cast(boolean rollCall, long nextStep) {
    hasUnheardVote = false;
    if (known == steps.length && !rollCall) {
      return Ballot.NONE;
    }
    List<Vote> votes = new ArrayList<>();
    long earliest = steps.length == 0 ? nextStep : Math.max(nextStep, steps[steps.length - 1]);
    for (int revision : waiting()) {
      long step = Math.max(earliest, revisions.fromStep(revision));
      votes.add(new Vote(proposalFor(revision), new int[] {agent}, step, votes.size()));
    }
    if (rollCall && steps.length > sharedRevision) {
      votes.add(decided(new Proposal(site, steps.length, 0), steps.length));
    }
    if (rollCall && sharedRevision > 0) {
      Proposal shared =
          new Proposal(Ballot.ALL_SITES, sharedChanges, revisions.modelDigest(sharedRevision));
      votes.add(decided(shared, sharedRevision));
    }
    return new Ballot(votes);
  }

  /** Counts the ballot of a whole part, and puts the change that it carries on the schedule. */
  public Optional<Decision> count(Ballot ballot) {
    Vote carried = null;
    int winner = 0;
    for (int revision : waiting()) {
      for (Vote vote : ballot.votes()) {
        if (vote.proposal().equals(proposalFor(revision))
            && isCarried(vote)
            && precedes(vote, carried)) {
          carried = vote;
          winner = revision;
        }
      }
    }
    if (carried != null) {
      settle(winner, carried);
    }
    requireNoneMissed(ballot);
    return carried == null ? Optional.empty() : Optional.of(new Decision(winner, carried.step()));
  }

  private void settle(int revision, Vote vote) {
    int passedOver = steps.length;
    steps = Arrays.copyOf(steps, revision);
    Arrays.fill(steps, passedOver, revision, vote.step());
    if (vote.proposal().site() == Ballot.ALL_SITES) {
      sharedRevision = revision;
      sharedChanges++;
    }
    hasUnheardVote = known > revision;
  }

  /**
   * The revisions that it votes on: the next one, and those after it for as long as each before
   * them changes a shared model. Such a change may never be carried, and must not block later ones.
   */
  private int[] waiting() {
    int last = steps.length;
    while (last < known && (last == steps.length || isShared(last))) {
      last++;
    }
    int first = Math.max(steps.length + 1, last - Ballot.MAX_VOTES_PER_SITE + 3);
    return IntStream.rangeClosed(first, last).toArray();
  }

  private boolean isShared(int revision) {
    return plan.laws() instanceof SharedModelLaws
        && plan.tracker().sites().size() > 1
        && revisions.modelDigest(revision) != revisions.modelDigest(steps.length);
  }

  private Proposal proposalFor(int revision) {
    return isShared(revision)
        ? new Proposal(Ballot.ALL_SITES, sharedChanges + 1, revisions.modelDigest(revision))
        : new Proposal(site, revision, 0);
  }

  private Vote decided(Proposal proposal, int revision) {
    return new Vote(proposal, new int[0], steps[revision - 1], 0);
  }

  private boolean isCarried(Vote vote) {
    int needed =
        vote.proposal().site() == Ballot.ALL_SITES
            ? plan.tracker().graph().agents().size()
            : plan.tracker().sites().get(site).agents().size();
    return vote.isDecided() || vote.voters().length == needed;
  }

  /** Sites may have been given several models in different orders, and must all take the same. */
  private static boolean precedes(Vote vote, @Nullable Vote other) {
    return other == null
        || Comparator.comparing((Vote it) -> !it.isDecided())
                .thenComparingInt(it -> it.proposal().site())
                .thenComparingInt(Vote::place)
                .thenComparingLong(it -> it.proposal().model())
                .compare(vote, other)
            < 0;
  }

  private void requireNoneMissed(Ballot ballot) {
    for (Vote vote : ballot.votes()) {
      if (vote.isDecided()
          && vote.proposal().site() == Ballot.ALL_SITES
          && vote.proposal().number() > sharedChanges) {
        throw new BadInputException(
            "the other sites have changed the shared model since this one was started from nothing."
                + " "
                + Fingerprint.RESET_ALL);
      }
    }
  }

  public void save(ByteWriter out) {
    out.putLongs(steps)
        .putInt(known)
        .putBoolean(hasUnheardVote)
        .putInt(sharedRevision)
        .putInt(sharedChanges);
  }

  public void load(ByteReader in) {
    steps = in.getLongs();
    known = in.getInt();
    revisions.require(known);
    hasUnheardVote = in.getBoolean();
    sharedRevision = in.getInt();
    sharedChanges = in.getInt();
  }
}
