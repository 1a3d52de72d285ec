package io.lstrack.core.internal.math.law;

import static java.util.Objects.requireNonNull;

import io.lstrack.core.internal.math.SensorId;
import io.lstrack.core.internal.math.algebra.Factor;
import io.lstrack.core.internal.math.algebra.Factorisation;
import io.lstrack.core.internal.math.algebra.PseudoInverse;
import io.lstrack.core.internal.math.algebra.Reduction;
import io.lstrack.core.internal.math.algebra.Vectors;
import io.lstrack.core.internal.math.law.FactorCache.Shared;
import io.lstrack.core.internal.math.law.FactorCache.Stack;
import io.lstrack.core.internal.support.ByteReader;
import io.lstrack.core.internal.support.ByteWriter;
import java.nio.DoubleBuffer;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The fits of an agent that knows the others' rows by their {@link Factor}s alone. It holds the
 * factors of all rows of each agent in its part, and those that the last steps needed. All agents
 * of a part hold the same, so they also agree on which they lack.
 */
public final class FactorFits implements Fits {
  /** The numbers in one attempt's factors, beyond which its run of steps is cut. */
  private static final int MAX_NUMBERS = 200_000;

  /** No step has this basis. */
  private static final int[] UNKNOWN = {-1};

  private final FactorCache cache;
  private final int agent;
  private final int agents;
  private final List<FactorKey> wholes;
  private final Map<FactorKey, Shared> held = new HashMap<>();

  /** It only saves time. */
  private @Nullable Prepared last;

  private record Prepared(
      int[] lacking, FactorKey key, Reduction own, Stack stack, Factorisation common) {}

  /**
   * Starts without any factor.
   *
   * @param agents the number of all agents
   * @param part those that are connected to this one
   */
  public FactorFits(FactorCache cache, int agent, int agents, IntStream part) {
    this.cache = cache;
    this.agent = agent;
    this.agents = agents;
    wholes = part.mapToObj(FactorKey::whole).toList();
  }

  /** How many of these steps an attempt can afford the factors of; at least one. */
  public int affordable(List<int[]> lacking) {
    Set<FactorKey> counted = new HashSet<>(wholes);
    long numbers = 0;
    for (int step = 0; step < lacking.size(); step++) {
      if (lacking.get(step).length > 0) {
        for (FactorKey key : FactorKey.of(lacking.get(step), agents)) {
          Shared whole = held.get(FactorKey.whole(key.agent()));
          numbers += !counted.add(key) ? 0 : whole == null ? MAX_NUMBERS : whole.size();
        }
      }
      if (numbers >= MAX_NUMBERS) {
        return Math.max(1, step);
      }
    }
    return lacking.size();
  }

  /** The factors that these steps need and that it does not hold, in order. */
  public List<FactorKey> wantedFor(List<int[]> lacking) {
    return neededFor(lacking).stream().filter(key -> !held.containsKey(key)).sorted().toList();
  }

  /** Drops the factors that these steps do not need. */
  public void makeRoomFor(List<int[]> lacking) {
    held.keySet().retainAll(neededFor(lacking));
  }

  private Set<FactorKey> neededFor(List<int[]> lacking) {
    Set<FactorKey> needed = new HashSet<>(wholes);
    lacking.stream()
        .filter(ids -> ids.length > 0)
        .forEach(ids -> needed.addAll(FactorKey.of(ids, agents)));
    return needed;
  }

  /** The numbers of the agent's own among these factors, one after the other. */
  public double[] disclose(List<FactorKey> keys) {
    return keys.stream()
        .filter(key -> key.agent() == agent)
        .flatMapToDouble(key -> Arrays.stream(cache.reduction(key).factor().toNumbers()))
        .toArray();
  }

  /**
   * Takes the next factor of what an agent has disclosed.
   *
   * @throws IllegalArgumentException if there is none
   */
  public void learn(FactorKey key, DoubleBuffer numbers) {
    held.put(key, cache.read(key.agent(), numbers));
  }

  @Override
  public int[] firstGuess() {
    return UNKNOWN;
  }

  @Override
  public boolean stillKnows(int[] basis) {
    return !Arrays.equals(basis, UNKNOWN) && held.keySet().containsAll(FactorKey.of(basis, agents));
  }

  @Override
  public int[] basisOf(int[] lacking) {
    return lacking;
  }

  @Override
  public boolean mayHave(int[] basis, double[] readings) {
    return !Arrays.equals(basis, UNKNOWN)
        && (Arrays.equals(SensorId.gaps(agent, readings), SensorId.ofAgent(agent, basis))
            || SensorId.isAbsent(agent, basis));
  }

  @Override
  public double[] share(int[] basis, double[] readings) {
    if (SensorId.isAbsent(agent, basis)) {
      return new double[cache.unknowns()];
    }
    Prepared step = prepare(basis);
    return step.common.share(step.stack.firstRowOf(agent), step.own.readings(readings));
  }

  @Override
  public Solution solve(int[] lacking, double[] sum, ConsensusGains gains, double[] magnitudes) {
    Prepared step = prepare(lacking);
    PseudoInverse inverse = step.common.inverse();
    Vectors.raise(magnitudes, sum);
    return new Solution(
        step.stack.seenBy(step.key, step.own.rows()),
        0,
        inverse.rank() < cache.unknowns() && lacking.length > 0 && inverse.rank() < wholeRank(),
        Math.max(gains.shrink(), inverse.error()),
        gains.rounding(),
        magnitudes,
        step.stack.exactGroups(inverse.scales()));
  }

  /** A factor does not show whether its owner's exact rows repeat each other. */
  @Override
  public boolean exactRowsMayRepeat() {
    return wholes.stream().anyMatch(key -> factor(key).factor().hasExactRows());
  }

  /** Without some agents' factors, it is taken to be full. */
  private int wholeRank() {
    return wholes.size() < agents
        ? cache.unknowns()
        : stackOf(wholes).common(true).inverse().rank();
  }

  private Prepared prepare(int[] lacking) {
    if (last == null || !Arrays.equals(last.lacking, lacking)) {
      Stack stack = stackOf(FactorKey.of(lacking, agents));
      FactorKey own = FactorKey.of(agent, SensorId.ofAgent(agent, lacking));
      boolean noGaps = Arrays.stream(lacking).allMatch(SensorId::isAbsence);
      last = new Prepared(lacking, own, cache.reduction(own), stack, stack.common(noGaps));
    }
    return last;
  }

  private Stack stackOf(List<FactorKey> keys) {
    return cache.stack(keys.stream().map(this::factor).toList());
  }

  private Shared factor(FactorKey key) {
    return requireNonNull(held.get(key));
  }

  @Override
  public void save(ByteWriter out) {
    out.putList(
        held.keySet().stream().sorted().toList(),
        key -> {
          key.write(out);
          out.putDoubles(factor(key).factor().toNumbers());
        });
  }

  @Override
  public void load(ByteReader in) {
    for (int left = in.getInt(); left > 0; left--) {
      learn(FactorKey.read(in), DoubleBuffer.wrap(in.getDoubles()));
    }
  }
}
