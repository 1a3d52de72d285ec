package io.lstrack.core.internal.exchange;

import io.lstrack.core.internal.ByteReader;
import io.lstrack.core.internal.ByteWriter;
import io.lstrack.core.internal.SensorId;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;

/**
 * The part of a {@link Tally} by which agents settle the step at which a change takes effect.
 *
 * @param urgent whether the attempt is made for this alone. All join in at once, and run no step.
 */
public record Ballot(boolean urgent, List<Vote> votes) {
  public static final Ballot NONE = new Ballot(false, List.of());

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
  public record Motion(int site, int number, long model) {
    private static final Comparator<Motion> ORDER =
        Comparator.comparingInt(Motion::site)
            .thenComparingInt(Motion::number)
            .thenComparingLong(Motion::model);
  }

  /**
   * The votes on a motion so far.
   *
   * @param voters ascending; none if it has been decided before
   * @param step the earliest that suits them all
   * @param place the most changes that any of them has waiting before this one
   */
  public record Vote(Motion motion, int[] voters, long step, int place) {
    public boolean isDecided() {
      return voters.length == 0;
    }

    private Vote merge(Vote other) {
      if (isDecided() || other.isDecided()) {
        return isDecided() ? this : other;
      }
      return new Vote(
          motion,
          SensorId.union(voters, other.voters),
          Math.max(step, other.step),
          Math.max(place, other.place));
    }
  }

  Ballot merge(Ballot other) {
    if (other.equals(NONE)) {
      return this;
    }
    Map<Motion, Vote> merged = new TreeMap<>(Motion.ORDER);
    Stream.concat(votes.stream(), other.votes.stream())
        .forEach(it -> merged.merge(it.motion, it, Vote::merge));
    return new Ballot(urgent || other.urgent, List.copyOf(merged.values()));
  }

  void write(ByteWriter out) {
    out.putBoolean(urgent)
        .putList(
            votes,
            it -> {
              out.putInt(it.motion.site).putInt(it.motion.number).putLong(it.motion.model);
              out.putInts(it.voters).putLong(it.step).putInt(it.place);
            });
  }

  static Ballot read(ByteReader in) {
    return new Ballot(
        in.getBoolean(),
        in.getList(
            () ->
                new Vote(
                    new Motion(in.getInt(), in.getInt(), in.getLong()),
                    in.getInts(),
                    in.getLong(),
                    in.getInt())));
  }
}
