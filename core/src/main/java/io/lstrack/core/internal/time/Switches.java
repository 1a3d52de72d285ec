package io.lstrack.core.internal.time;

import io.lstrack.core.BadInputException;
import io.lstrack.core.internal.ByteReader;
import io.lstrack.core.internal.ByteWriter;
import io.lstrack.core.internal.Recent;
import io.lstrack.core.internal.exchange.Ballot;
import io.lstrack.core.internal.exchange.Ballot.Motion;
import io.lstrack.core.internal.exchange.Ballot.Vote;
import io.lstrack.core.internal.exchange.Message;
import io.lstrack.core.internal.exchange.Outbox;
import io.lstrack.core.internal.plan.Address;
import io.lstrack.core.internal.plan.Fingerprint;
import io.lstrack.core.internal.plan.Plan;
import io.lstrack.core.internal.plan.Revisions;
import io.lstrack.core.internal.plan.Roster;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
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
public final class Switches {
  private final Revisions revisions;
  private final Plan plan;
  private final int agent;
  private final int site;

  /** By revision from 1 on, as far as they are settled. */
  private long[] steps = {};

  private int known;
  private boolean urgent;

  // The last decision on a shared model, and their count.
  private int sharedRevision;
  private int sharedChanges;

  /** It only saves time. */
  private final Recent<Integer, Roster> rosters = new Recent<>(2);

  private @Nullable Roster lastRoster;
  private int lastRosterKey;

  public Switches(Revisions revisions, int agent) {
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

  Roster rosterAt(long step) {
    int revision = revisionAt(step);
    int key = known == 0 ? -1 : revision;
    if (lastRoster == null || key != lastRosterKey) {
      lastRoster = rosters.get(key, unused -> new Roster(revisions, revision, agent, known > 0));
      lastRosterKey = key;
    }
    return lastRoster;
  }

  /** Learns that the site has been given the revisions up to this one. */
  public void learn(int revision) {
    revisions.require(revision);
    urgent |= revision > known;
    known = Math.max(known, revision);
  }

  /** Whether it has a vote that the others have not heard. */
  public boolean isUrgent() {
    return urgent;
  }

  /**
   * The agent's own ballot in an attempt.
   *
   * @param now whether the attempt is made for the ballot alone
   * @param rollCall whether some may have missed a decision, because the view has changed
   */
  public Ballot cast(boolean now, boolean rollCall, long nextStep) {
    urgent = false;
    if (!now && known == steps.length && !(rollCall && known > 0)) {
      return Ballot.NONE;
    }
    List<Vote> votes = new ArrayList<>();
    long earliest = steps.length == 0 ? nextStep : Math.max(nextStep, steps[steps.length - 1]);
    for (int revision : waiting()) {
      long step = Math.max(earliest, revisions.fromStep(revision));
      votes.add(new Vote(motionFor(revision), new int[] {agent}, step, votes.size()));
    }
    if (rollCall && steps.length > sharedRevision) {
      votes.add(decided(new Motion(site, steps.length, 0), steps.length));
    }
    if (rollCall && sharedRevision > 0) {
      Motion shared =
          new Motion(Ballot.ALL_SITES, sharedChanges, revisions.modelDigest(sharedRevision));
      votes.add(decided(shared, sharedRevision));
    }
    return new Ballot(now, votes);
  }

  /** Counts the ballot of a whole part, and returns the step that it has settled, or NEVER. */
  public long count(Ballot ballot, Outbox out) {
    Vote carried = null;
    int winner = 0;
    for (int revision : waiting()) {
      for (Vote vote : ballot.votes()) {
        if (vote.motion().equals(motionFor(revision))
            && isCarried(vote)
            && precedes(vote, carried)) {
          carried = vote;
          winner = revision;
        }
      }
    }
    if (carried != null) {
      settle(winner, carried, out);
    }
    requireNoneMissed(ballot);
    return carried == null ? Time.NEVER : carried.step();
  }

  private void settle(int revision, Vote vote, Outbox out) {
    int passedOver = steps.length;
    steps = Arrays.copyOf(steps, revision);
    Arrays.fill(steps, passedOver, revision, vote.step());
    if (vote.motion().site() == Ballot.ALL_SITES) {
      sharedRevision = revision;
      sharedChanges++;
    }
    urgent = known > revision;
    if (plan.nameOf(agent).equals(plan.tracker().sites().get(site).agents().get(0))) {
      out.send(Address.modelOf(site), new Message.Switch(revision, vote.step()));
    }
  }

  /** The revisions that it votes on: those of a shared model, up to one that is the site's own. */
  private int[] waiting() {
    int last = steps.length;
    while (last < known && (last == steps.length || isShared(last))) {
      last++;
    }
    int first = Math.max(steps.length + 1, last - Ballot.MAX_VOTES_PER_SITE + 3);
    return IntStream.rangeClosed(first, last).toArray();
  }

  private boolean isShared(int revision) {
    return plan.sharesModel()
        && revisions.modelDigest(revision) != revisions.modelDigest(steps.length);
  }

  private Motion motionFor(int revision) {
    return isShared(revision)
        ? new Motion(Ballot.ALL_SITES, sharedChanges + 1, revisions.modelDigest(revision))
        : new Motion(site, revision, 0);
  }

  private Vote decided(Motion motion, int revision) {
    return new Vote(motion, new int[0], steps[revision - 1], 0);
  }

  private boolean isCarried(Vote vote) {
    int needed =
        vote.motion().site() == Ballot.ALL_SITES
            ? plan.tracker().graph().agents().size()
            : plan.tracker().sites().get(site).agents().size();
    return vote.isDecided() || vote.voters().length == needed;
  }

  /** Sites may have been given several models in different orders, and must all take the same. */
  private static boolean precedes(Vote vote, @Nullable Vote other) {
    return other == null
        || Comparator.comparing((Vote it) -> !it.isDecided())
                .thenComparingInt(it -> it.motion().site())
                .thenComparingInt(Vote::place)
                .thenComparingLong(it -> it.motion().model())
                .compare(vote, other)
            < 0;
  }

  private void requireNoneMissed(Ballot ballot) {
    for (Vote vote : ballot.votes()) {
      if (vote.isDecided()
          && vote.motion().site() == Ballot.ALL_SITES
          && vote.motion().number() > sharedChanges) {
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
        .putBoolean(urgent)
        .putInt(sharedRevision)
        .putInt(sharedChanges);
  }

  public void load(ByteReader in) {
    steps = in.getLongs();
    known = in.getInt();
    revisions.require(known);
    urgent = in.getBoolean();
    sharedRevision = in.getInt();
    sharedChanges = in.getInt();
  }
}
