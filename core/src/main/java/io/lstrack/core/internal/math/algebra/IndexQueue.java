package io.lstrack.core.internal.math.algebra;

import java.util.Arrays;

/** A priority queue of the numbers below some size: least key first, and then least number. */
final class IndexQueue {
  private static final long ABSENT = Long.MAX_VALUE;

  // A tournament. Node i holds the winner of nodes 2i and 2i + 1, as the key and then the number.
  private final long[] nodes;
  private final int size;

  /** Starts empty. */
  IndexQueue(int size) {
    this.size = Math.max(1, size);
    nodes = new long[2 * this.size];
    Arrays.fill(nodes, ABSENT);
  }

  /** Adds a number, or changes its key, which is not negative. */
  void put(int index, int key) {
    set(index, (long) key << Integer.SIZE | index);
  }

  void remove(int index) {
    set(index, ABSENT);
  }

  /** Takes out the first number, or returns -1 if there is none. */
  int poll() {
    int first = (int) nodes[1];
    if (first >= 0) {
      remove(first);
    }
    return first;
  }

  private void set(int index, long entry) {
    long winner = entry;
    for (int node = size + index; node >= 1 && nodes[node] != winner; node /= 2) {
      nodes[node] = winner;
      winner = Math.min(winner, nodes[node ^ 1]);
    }
  }
}
