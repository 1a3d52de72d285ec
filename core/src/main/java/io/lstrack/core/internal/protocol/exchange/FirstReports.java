package io.lstrack.core.internal.protocol.exchange;

import io.lstrack.core.internal.math.SensorId;
import io.lstrack.core.internal.support.ByteReader;
import io.lstrack.core.internal.support.ByteWriter;
import org.jspecify.annotations.Nullable;

/**
 * Which steps the sensors have reported for by the deadline of a tracker's first step. It shows
 * whether that step's time is far behind the rest.
 *
 * @param early the sensors that report for that step or one near it, as ascending {@link SensorId}s
 * @param earlyEnd the last step that reports reach from there without a long gap
 * @param later the sensors that report only for steps that are not near it
 * @param laterStart the first of those steps
 */
public record FirstReports(int[] early, long earlyEnd, int[] later, long laterStart) {

  FirstReports merge(@Nullable FirstReports other) {
    return other == null
        ? this
        : new FirstReports(
            SensorId.union(early, other.early),
            Math.max(earlyEnd, other.earlyEnd),
            SensorId.union(later, other.later),
            Math.min(laterStart, other.laterStart));
  }

  void write(ByteWriter out) {
    out.putInts(early).putLong(earlyEnd).putInts(later).putLong(laterStart);
  }

  static FirstReports read(ByteReader in) {
    return new FirstReports(in.getInts(), in.getLong(), in.getInts(), in.getLong());
  }
}
