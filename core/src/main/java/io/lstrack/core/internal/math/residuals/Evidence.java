package io.lstrack.core.internal.math.residuals;

import io.lstrack.core.BadData;
import io.lstrack.core.internal.math.SensorId;
import io.lstrack.core.internal.math.algebra.Vectors;
import io.lstrack.core.internal.support.ByteReader;
import io.lstrack.core.internal.support.ByteWriter;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/**
 * What the agents' residuals in one step add up to. Each agent's sums stay apart until the end, so
 * that the order of merging changes no bit.
 *
 * @param squares by agent, the sum of its squared weighted residuals
 * @param redundancies by agent, the sum of {@code 1 − h} over the rows in that sum
 * @param rank of the rows that the step was solved on
 * @param stiff whether an agent has a candidate that it can score only with all agents' residuals
 * @param misses for each constant or exact row that is left out, by {@link SensorId}: what the
 *     estimate makes it read, less what it should
 * @param exposed the uncheckable rows of groups that have lost several parts, as ascending ids
 * @param best the candidates with the highest scores, if scores were asked for
 * @param cleared a bit for each of the search's contenders whose score is not positive any more
 */
public record Evidence(
    double[] squares,
    double[] redundancies,
    int rank,
    boolean stiff,
    SortedMap<Integer, Double> misses,
    int[] exposed,
    List<Candidate> best,
    int cleared) {
  /** The most candidates that it keeps, and so the most rivals that are found. */
  public static final int MAX_CANDIDATES = Integer.SIZE;

  /** That of no agent. */
  public static final Evidence NONE = of(new double[0], new double[0], List.of());

  /** Keeps the candidates with the highest scores, each once. */
  public Evidence {
    if (best.size() > 1) {
      Set<Candidate> sorted =
          new TreeSet<>(
              Comparator.comparingDouble((Candidate it) -> -it.score())
                  .thenComparing(Candidate.ORDER));
      sorted.addAll(best);
      best = sorted.stream().limit(MAX_CANDIDATES).toList();
    }
  }

  /** Evidence of nothing but the sums and some candidates. */
  public static Evidence of(double[] squares, double[] redundancies, List<Candidate> best) {
    return new Evidence(
        squares, redundancies, 0, false, Collections.emptySortedMap(), new int[0], best, 0);
  }

  public Evidence merge(Evidence other) {
    if (squares.length == 0 || other.squares.length == 0) {
      return squares.length == 0 ? other : this;
    }
    SortedMap<Integer, Double> allMisses = new TreeMap<>(misses);
    allMisses.putAll(other.misses);
    List<Candidate> all = new ArrayList<>(best);
    all.addAll(other.best);
    return new Evidence(
        larger(squares, other.squares),
        larger(redundancies, other.redundancies),
        Math.max(rank, other.rank),
        stiff || other.stiff,
        allMisses,
        SensorId.union(exposed, other.exposed),
        all,
        cleared | other.cleared);
  }

  public double chiSquared() {
    return Math.min(sum(squares), Double.MAX_VALUE);
  }

  /** The leverages add up to the rank. Exact rows that repeat each other add no freedom. */
  public int degreesOfFreedom() {
    return (int) Math.round(sum(redundancies));
  }

  /** Whether the readings fit each other, or null if they could not fail to. */
  public @Nullable Boolean passes(BadData test) {
    int freedom = degreesOfFreedom();
    return freedom == 0
        ? null
        : (Boolean) !ChiSquared.isUnlikely(chiSquared(), freedom, test.falseAlarms());
  }

  public boolean fails(BadData test) {
    return Boolean.FALSE.equals(passes(test));
  }

  private static double[] larger(double[] a, double[] b) {
    double[] larger = a.clone();
    Vectors.raise(larger, b);
    return larger;
  }

  private static double sum(double[] terms) {
    double sum = 0;
    for (double term : terms) {
      sum += term;
    }
    return sum;
  }

  public void write(ByteWriter out) {
    out.putDoubles(squares).putDoubles(redundancies).putInt(rank).putBoolean(stiff);
    write(misses, out);
    out.putInts(exposed).putList(best, it -> it.write(out)).putInt(cleared);
  }

  public static Evidence read(ByteReader in) {
    return new Evidence(
        in.getDoubles(),
        in.getDoubles(),
        in.getInt(),
        in.getBoolean(),
        readMisses(in),
        in.getInts(),
        in.getList(() -> Candidate.read(in)),
        in.getInt());
  }

  static void write(SortedMap<Integer, Double> misses, ByteWriter out) {
    out.putInt(misses.size());
    misses.forEach((id, miss) -> out.putInt(id).putDouble(miss));
  }

  static SortedMap<Integer, Double> readMisses(ByteReader in) {
    SortedMap<Integer, Double> misses = new TreeMap<>();
    for (int left = in.getInt(); left > 0; left--) {
      misses.put(in.getInt(), in.getDouble());
    }
    return misses;
  }
}
