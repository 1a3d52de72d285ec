package io.lstrack.core.internal.protocol.change;

import io.lstrack.core.internal.math.SensorId;
import io.lstrack.core.internal.support.ByteReader;
import io.lstrack.core.internal.support.ByteWriter;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;

/** The votes by which agents settle the step at which a change takes effect. */
public record Ballot(List<Vote> votes) {
  public static final Ballot NONE = new Ballot(List.of());

  /** A site votes on at most so many changes, and repeats its last two decisions. */
  public static final int MAX_VOTES_PER_SITE = 10;

  /** Stands for a site in a vote that takes the agents of all. */
  public static final int ALL_SITES = -1;

  /**
   * What is being voted on.
   *
   * @param site whose agents must all hold it, or {@link #ALL_SITES}
   * @param number a site's revision, or the count of changes to a shared model
   * @param model the digest of a shared model
   */
  public record Proposal(int site, int number, long model) {
    private static final Comparator<Proposal> ORDER =
        Comparator.comparingInt(Proposal::site)
            .thenComparingInt(Proposal::number)
            .thenComparingLong(Proposal::model);
  }

  /**
   * The votes on a proposal so far.
   *
   * @param voters ascending; none if it has been decided before
   * @param step the earliest that suits them all
   * @param place the most changes that any of them has waiting before this one
   */
  public record Vote(Proposal proposal, int[] voters, long step, int place) {
    public boolean isDecided() {
      return voters.length == 0;
    }

    private Vote merge(Vote other) {
      if (isDecided() || other.isDecided()) {
        return isDecided() ? this : other;
      }
      return new Vote(
          proposal,
          SensorId.union(voters, other.voters),
          Math.max(step, other.step),
          Math.max(place, other.place));
    }
  }

  public Ballot merge(Ballot other) {
    if (other.equals(NONE)) {
      return this;
    }
    Map<Proposal, Vote> merged = new TreeMap<>(Proposal.ORDER);
    Stream.concat(votes.stream(), other.votes.stream())
        .forEach(it -> merged.merge(it.proposal, it, Vote::merge));
    return new Ballot(List.copyOf(merged.values()));
  }

  public void write(ByteWriter out) {
    out.putList(
        votes,
        it -> {
          out.putInt(it.proposal.site).putInt(it.proposal.number).putLong(it.proposal.model);
          out.putInts(it.voters).putLong(it.step).putInt(it.place);
        });
  }

  public static Ballot read(ByteReader in) {
    return new Ballot(
        in.getList(
            () ->
                new Vote(
                    new Proposal(in.getInt(), in.getInt(), in.getLong()),
                    in.getInts(),
                    in.getLong(),
                    in.getInt())));
  }
}
