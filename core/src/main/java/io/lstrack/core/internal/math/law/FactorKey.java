package io.lstrack.core.internal.math.law;

import io.lstrack.core.internal.math.SensorId;
import io.lstrack.core.internal.math.algebra.Factor;
import io.lstrack.core.internal.support.ByteReader;
import io.lstrack.core.internal.support.ByteWriter;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Names the {@link Factor} of an agent's rows without some.
 *
 * @param missing ascending {@link SensorId}s
 */
public record FactorKey(int agent, List<Integer> missing) implements Comparable<FactorKey> {
  /** That of all its rows. */
  public static FactorKey whole(int agent) {
    return new FactorKey(agent, List.of());
  }

  /** Those of a step: one for each agent that takes part in it. */
  public static List<FactorKey> of(int[] lacking, int agents) {
    return IntStream.range(0, agents)
        .filter(agent -> !SensorId.isAbsent(agent, lacking))
        .mapToObj(agent -> of(agent, SensorId.ofAgent(agent, lacking)))
        .toList();
  }

  static FactorKey of(int agent, int[] missing) {
    return new FactorKey(agent, Arrays.stream(missing).boxed().toList());
  }

  @Override
  public int compareTo(FactorKey other) {
    return agent != other.agent
        ? Integer.compare(agent, other.agent)
        : Arrays.compare(ids(), other.ids());
  }

  public void write(ByteWriter out) {
    out.putInt(agent).putInts(ids());
  }

  public static FactorKey read(ByteReader in) {
    return of(in.getInt(), in.getInts());
  }

  int[] ids() {
    return missing.stream().mapToInt(Integer::intValue).toArray();
  }
}
