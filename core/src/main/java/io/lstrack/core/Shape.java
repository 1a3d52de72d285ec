package io.lstrack.core;

/** A standard graph over any number of agents or portions, taken in their order. */
public enum Shape {
  /** Each is linked to the next, and the last to the first. */
  RING,
  /** Each is linked to the next. */
  PATH,
  /** The first is linked to all others. */
  STAR,
  /** All are linked. */
  COMPLETE,
  /** Two are linked if their positions differ in one bit. Any number will do. */
  HYPERCUBE;

  /** Whether the positions {@code i} and {@code j}, counted from 0, are linked among so many. */
  public boolean links(int i, int j, int size) {
    int apart = Math.abs(i - j);
    return apart > 0
        && switch (this) {
          case RING -> apart == 1 || apart == size - 1;
          case PATH -> apart == 1;
          case STAR -> i == 0 || j == 0;
          case COMPLETE -> true;
          case HYPERCUBE -> Integer.bitCount(i ^ j) == 1;
        };
  }
}
