package io.lstrack.core.internal.protocol.exchange;

import io.lstrack.core.internal.protocol.change.Ballot;
import io.lstrack.core.internal.support.ByteReader;
import io.lstrack.core.internal.support.ByteWriter;

/**
 * What agents learn of each other in an attempt that runs no step: a roll call after a change of
 * view, or a vote on a change of the settings. Only a roll call uses more than the ballot.
 *
 * @param nextStep the lowest step that any of them has yet to run
 * @param lastArrival the earliest time at which any one's last step began to arrive; {@code NEVER}
 *     if none has run a step
 * @param peak the largest binary exponent of a weighted reading since the law's last restart
 */
public record Poll(long nextStep, long lastArrival, int peak, Ballot ballot) implements Note {
  static final int KIND = 4;

  /**
   * The part in a poll of an agent that sent this note, perhaps before it had heard of the poll.
   */
  public static Poll of(Note note) {
    return note instanceof Tally tally
        ? new Poll(tally.step(), tally.first().earliest(), tally.peak(), tally.ballot())
        : (Poll) note;
  }

  public Poll merge(Poll other) {
    return new Poll(
        Math.min(nextStep, other.nextStep),
        Math.min(lastArrival, other.lastArrival),
        Math.max(peak, other.peak),
        ballot.merge(other.ballot));
  }

  @Override
  public int kind() {
    return KIND;
  }

  @Override
  public void write(ByteWriter out) {
    ballot.write(out.putLong(nextStep).putLong(lastArrival).putInt(peak));
  }

  static Poll read(ByteReader in) {
    return new Poll(in.getLong(), in.getLong(), in.getInt(), Ballot.read(in));
  }
}
