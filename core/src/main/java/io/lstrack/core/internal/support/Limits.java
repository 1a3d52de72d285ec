package io.lstrack.core.internal.support;

import io.lstrack.core.BadInputException;

/** The largest tracker that is accepted. */
public final class Limits {
  public static final int UNKNOWNS = 15_000;
  public static final int SENSORS = 50_000;
  public static final int AGENTS = 1_024;

  /** Testing a group takes time with the cube of its rows. */
  public static final int GROUP_ROWS = 500;

  public static final int NAME_LENGTH = 200;

  /** Just under a broker's default limit of 1 MiB, which also counts the batch's header. */
  public static final int RECORD_BYTES = 1_000_000;

  /** The most suspects that one estimate names. One wild reading can make suspects of all. */
  public static final int SUSPECTS = 50;

  /** The largest weighted reading. Sums of squares of such readings cannot overflow. */
  public static final double MAGNITUDE = 1e100;

  /** The longest row of a file: ample for the most sensors, each at full precision. */
  public static final int ROW_CHARS = 4_000_000;

  private Limits() {}

  /** The largest reading of a sensor with this sigma. An exact row's reading is not weighted. */
  public static double largestReading(double sigma) {
    return sigma == 0 ? MAGNITUDE : Math.min(MAGNITUDE * sigma, Double.MAX_VALUE);
  }

  /** Refuses a count beyond its limit. A reader can call this as it goes, to stop early. */
  public static void check(String things, long count, int limit) {
    if (count > limit) {
      throw new BadInputException(
          "there are too many %s: the limit is %d".formatted(things, limit));
    }
  }
}
