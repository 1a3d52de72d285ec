package io.lstrack.core.internal.algebra;

import java.util.Arrays;

/**
 * A sum of sparse vectors, which costs only their entries. An entry that cancels keeps its place.
 */
final class SparseSum {
  private final double[] values;
  private final boolean[] taken;
  private final int[] places;
  private int size;

  SparseSum(int length) {
    values = new double[length];
    taken = new boolean[length];
    places = new int[length];
  }

  double get(int place) {
    return values[place];
  }

  void add(int place, double value) {
    values[place] += value;
    if (!taken[place]) {
      taken[place] = true;
      places[size++] = place;
    }
  }

  /** Adds a multiple of a vector's entries, without the first {@code skipped}. */
  void add(SparseRow vector, int skipped, double factor) {
    for (int k = skipped; k < vector.size(); k++) {
      add(vector.columns()[k], factor * vector.values()[k]);
    }
  }

  /** Returns the entries after a place, and starts again from zero. */
  SparseRow takeAfter(int place) {
    Arrays.sort(places, 0, size);
    SparseRow.Builder after = new SparseRow.Builder();
    for (int k = 0; k < size; k++) {
      if (places[k] > place) {
        after.add(places[k], values[places[k]]);
      }
      values[places[k]] = 0;
      taken[places[k]] = false;
    }
    size = 0;
    return after.build();
  }
}
