package io.lstrack.core.internal.exchange;

import io.lstrack.core.internal.ByteReader;
import io.lstrack.core.internal.ByteWriter;
import io.lstrack.core.internal.SensorId;
import java.util.List;
import java.util.stream.IntStream;

/**
 * What agents find in their own rows once an attempt's steps are solved.
 *
 * @param unmet by step, the exact rows that the estimate does not meet, as ascending {@link
 *     SensorId}s
 */
public record Audit(List<int[]> unmet) implements Note {
  public Audit merge(Audit other) {
    return new Audit(
        IntStream.range(0, unmet.size())
            .mapToObj(
                i ->
                    i < other.unmet.size()
                        ? SensorId.union(unmet.get(i), other.unmet.get(i))
                        : unmet.get(i))
            .toList());
  }

  @Override
  public void write(ByteWriter out) {
    out.putList(unmet, out::putInts);
  }

  public static Audit read(ByteReader in) {
    return new Audit(in.getList(in::getInts));
  }
}
