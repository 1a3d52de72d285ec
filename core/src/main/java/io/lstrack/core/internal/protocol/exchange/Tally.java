package io.lstrack.core.internal.protocol.exchange;

import io.lstrack.core.internal.protocol.Format;
import io.lstrack.core.internal.protocol.change.Ballot;
import io.lstrack.core.internal.support.ByteReader;
import io.lstrack.core.internal.support.ByteWriter;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What agents must agree on before the steps of an attempt stand.
 *
 * @param step the earliest step, from the attempted one on, with a report before the deadline
 * @param deadline the earliest deadline that any agent knows of
 * @param clock the lowest watermark of any agent when it began the attempt
 * @param peak the largest binary exponent among the first step's weighted readings, which tells a
 *     law when to restart after a huge reading
 * @param firstReports only in an attempt at the tracker's first step
 * @param format the {@link Format} whose rules the agents follow, or {@link #MIXED}
 * @param steps the attempted step and those that directly follow it, as many as every agent offers
 * @param ballot the votes on changes, in case another agent turns the attempt into a {@link Poll}
 */
public record Tally(
    long step,
    long deadline,
    long clock,
    int peak,
    @Nullable FirstReports firstReports,
    int format,
    List<StepTally> steps,
    Ballot ballot)
    implements Note {

  /** Some agents have been upgraded, and others began the attempt before they were. */
  public static final int MIXED = 0;

  static final int KIND = 1;

  private static final int FRESH = 1;
  private static final int HAS_FIRST_REPORTS = 2;

  /** Set from format 2 on, whose fields follow those of format 1. */
  private static final int HAS_FORMAT = 4;

  private static final int HAS_BALLOT = 8;

  /** The attempted step. */
  public StepTally first() {
    return steps.get(0);
  }

  public Tally merge(Tally other) {
    List<StepTally> merged = new ArrayList<>();
    for (int i = 0; i < Math.min(steps.size(), other.steps.size()); i++) {
      merged.add(steps.get(i).merge(other.steps.get(i)));
    }
    return new Tally(
        Math.min(step, other.step),
        Math.min(deadline, other.deadline),
        Math.min(clock, other.clock),
        Math.max(peak, other.peak),
        firstReports == null ? other.firstReports : firstReports.merge(other.firstReports),
        format == other.format ? format : MIXED,
        merged,
        ballot.merge(other.ballot));
  }

  /** The same with only the first so many steps. */
  public Tally cutTo(int count) {
    return new Tally(
        step, deadline, clock, peak, firstReports, format, steps.subList(0, count), ballot);
  }

  @Override
  public int kind() {
    return KIND;
  }

  @Override
  public void write(ByteWriter out) {
    out.putLong(step).putLong(deadline).putLong(clock);
    out.putLong(first().earliest()).putLong(first().latest());
    out.putByte(
        (first().fresh() ? FRESH : 0)
            | (firstReports != null ? HAS_FIRST_REPORTS : 0)
            | HAS_FORMAT
            | (ballot.equals(Ballot.NONE) ? 0 : HAS_BALLOT));
    out.putInt(peak).putInts(first().missing());
    if (firstReports != null) {
      firstReports.write(out);
    }
    out.putByte(format).putList(steps.subList(1, steps.size()), later -> later.writeLater(out));
    if (!ballot.equals(Ballot.NONE)) {
      ballot.write(out.putBoolean(false));
    }
  }

  /** Format 2 had no note for a poll, and set a flag before the ballot of a tally in its place. */
  static Note read(ByteReader in) {
    long step = in.getLong();
    long deadline = in.getLong();
    long clock = in.getLong();
    long earliest = in.getLong();
    long latest = in.getLong();
    int flags = in.getByte();
    int peak = in.getInt();
    List<StepTally> steps = new ArrayList<>();
    steps.add(new StepTally(earliest, latest, (flags & FRESH) != 0, in.getInts(), null));
    FirstReports firstReports = (flags & HAS_FIRST_REPORTS) != 0 ? FirstReports.read(in) : null;
    int format = Format.FIRST;
    if ((flags & HAS_FORMAT) != 0) {
      format = in.getByte();
      steps.addAll(in.getList(() -> StepTally.readLater(in)));
    }
    boolean hasBallot = (flags & HAS_BALLOT) != 0;
    boolean isPoll = hasBallot && in.getBoolean();
    Ballot ballot = hasBallot ? Ballot.read(in) : Ballot.NONE;
    Tally tally = new Tally(step, deadline, clock, peak, firstReports, format, steps, ballot);
    return isPoll ? Poll.of(tally) : tally;
  }
}
