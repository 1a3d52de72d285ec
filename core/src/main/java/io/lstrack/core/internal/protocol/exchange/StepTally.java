package io.lstrack.core.internal.protocol.exchange;

import static java.util.Objects.requireNonNull;

import io.lstrack.core.internal.math.SensorId;
import io.lstrack.core.internal.support.ByteReader;
import io.lstrack.core.internal.support.ByteWriter;
import org.jspecify.annotations.Nullable;

/**
 * What a {@link Tally} says of one step.
 *
 * @param earliest the first arrival among the reports used
 * @param latest the last arrival among them
 * @param fresh whether any of them is a reading and not a null
 * @param missing ascending {@link SensorId}s
 * @param timing null for an attempt's first step, whose deadline is known
 */
public record StepTally(
    long earliest, long latest, boolean fresh, int[] missing, @Nullable Timing timing) {
  /**
   * What bounds the deadline of a later step, which depends on the steps before it.
   *
   * @param firstDue the earliest due time among the reports for this step and all later ones
   * @param ownDue the same among this step's alone
   * @param silent whether some sensor has not reported
   */
  public record Timing(long firstDue, long ownDue, boolean silent) {
    Timing merge(Timing other) {
      return new Timing(
          Math.min(firstDue, other.firstDue),
          Math.min(ownDue, other.ownDue),
          silent || other.silent);
    }
  }

  StepTally merge(StepTally other) {
    return new StepTally(
        Math.min(earliest, other.earliest),
        Math.max(latest, other.latest),
        fresh || other.fresh,
        SensorId.union(missing, other.missing),
        timing == null ? null : timing.merge(requireNonNull(other.timing)));
  }

  void writeLater(ByteWriter out) {
    Timing times = requireNonNull(timing);
    out.putLong(earliest).putLong(latest).putBoolean(fresh).putInts(missing);
    out.putLong(times.firstDue).putLong(times.ownDue).putBoolean(times.silent);
  }

  static StepTally readLater(ByteReader in) {
    return new StepTally(
        in.getLong(),
        in.getLong(),
        in.getBoolean(),
        in.getInts(),
        new Timing(in.getLong(), in.getLong(), in.getBoolean()));
  }
}
