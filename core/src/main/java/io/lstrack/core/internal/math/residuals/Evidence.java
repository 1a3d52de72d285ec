package io.lstrack.core.internal.math.residuals;

import io.lstrack.core.BadData;
import io.lstrack.core.internal.math.algebra.Vectors;
import io.lstrack.core.internal.support.ByteReader;
import io.lstrack.core.internal.support.ByteWriter;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What the agents' residuals in one step add up to. Each agent's sums stay apart until the end, so
 * that the order of merging changes no bit.
 *
 * @param squares by agent, the sum of its squared weighted residuals
 * @param redundancies by agent, the sum of {@code 1 − h} over its rows that are not exact
 * @param outliers the readings that could still turn out to be the worst, by ascending sensor
 */
public record Evidence(double[] squares, double[] redundancies, List<Outlier> outliers) {
  /** That of no agent. */
  public static final Evidence NONE = new Evidence(new double[0], new double[0], List.of());

  /** Normalised residuals that are so near each other, relatively, cannot be told apart. */
  private static final double TIE = 1e-6;

  /**
   * A reading that may be left out.
   *
   * @param size of its normalised residual
   */
  public record Outlier(int sensor, double size) {}

  /** Keeps the outliers that tie with the largest, unless an earlier one is as large. */
  public Evidence {
    double largest = largest(outliers);
    List<Outlier> kept = new ArrayList<>();
    for (Outlier next : outliers) {
      if (ties(next.size, largest) && next.size > largest(kept)) {
        kept.add(next);
      }
    }
    outliers = kept;
  }

  public Evidence merge(Evidence other) {
    if (squares.length == 0 || other.squares.length == 0) {
      return squares.length == 0 ? other : this;
    }
    List<Outlier> all = new ArrayList<>(outliers);
    all.addAll(other.outliers);
    all.sort(Comparator.comparingInt(Outlier::sensor));
    return new Evidence(
        larger(squares, other.squares), larger(redundancies, other.redundancies), all);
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

  /** The size of the largest normalised residual of a reading; 0 if there is none. */
  double largest() {
    return largest(outliers);
  }

  private static double largest(List<Outlier> some) {
    double largest = 0;
    for (Outlier outlier : some) {
      largest = Math.max(largest, outlier.size);
    }
    return largest;
  }

  static boolean ties(double size, double largest) {
    return Math.abs(size - largest) <= TIE * largest;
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
    out.putDoubles(squares).putDoubles(redundancies);
    out.putList(outliers, it -> out.putInt(it.sensor).putDouble(it.size));
  }

  public static Evidence read(ByteReader in) {
    return new Evidence(
        in.getDoubles(),
        in.getDoubles(),
        in.getList(() -> new Outlier(in.getInt(), in.getDouble())));
  }
}
