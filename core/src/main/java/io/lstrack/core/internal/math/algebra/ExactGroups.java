package io.lstrack.core.internal.math.algebra;

import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * Groups the unknowns that exact rows tie together. Rounding in one of them can show in any exact
 * row of its group, but in no other.
 */
public final class ExactGroups {
  /** By unknown: another of its group, and so on up to one that stands for the group. */
  private final int[] parents;

  private final double[] scales;

  /** Takes each unknown's natural size, relative to the others. */
  public ExactGroups(WeightedRows rows, double[] scales) {
    this.scales = scales;
    parents = IntStream.range(0, scales.length).toArray();
    for (int r = 0; r < rows.sigmas().length; r++) {
      int[] columns = rows.matrix().get(r).columns();
      for (int k = 1; k < columns.length && rows.sigmas()[r] == 0; k++) {
        parents[root(columns[k])] = root(columns[0]);
      }
    }
    Arrays.setAll(parents, this::root);
  }

  /** Each unknown's natural size, relative to the others. Do not change it. */
  public double[] scales() {
    return scales;
  }

  /** Raises each unknown's error to the largest in its group. */
  public double[] spread(double[] errors) {
    double[] largest = new double[errors.length];
    for (int j = 0; j < errors.length; j++) {
      largest[parents[j]] = Math.max(largest[parents[j]], errors[j] / scales[j]);
    }
    return IntStream.range(0, errors.length)
        .mapToDouble(j -> largest[parents[j]] * scales[j])
        .toArray();
  }

  private int root(int unknown) {
    int j = unknown;
    while (parents[j] != j) {
      parents[j] = parents[parents[j]];
      j = parents[j];
    }
    return j;
  }
}
