package io.lstrack.core.internal.protocol.exchange;

import io.lstrack.core.internal.support.ByteReader;
import io.lstrack.core.internal.support.ByteWriter;

/**
 * The steps that some agents would run next. They differ if those agents are in different parts.
 *
 * @param lowestBusy among those that have lately had readings; {@code NEVER} if none has
 */
public record NextSteps(long lowest, long lowestBusy, long highest) {
  public NextSteps merge(NextSteps other) {
    return new NextSteps(
        Math.min(lowest, other.lowest),
        Math.min(lowestBusy, other.lowestBusy),
        Math.max(highest, other.highest));
  }

  void write(ByteWriter out) {
    out.putLong(lowest).putLong(lowestBusy).putLong(highest);
  }

  static NextSteps read(ByteReader in) {
    return new NextSteps(in.getLong(), in.getLong(), in.getLong());
  }
}
