package io.lstrack.core.internal;

/** The largest tracker that is accepted. */
public final class Limits {
  public static final int UNKNOWNS = 5_000;
  public static final int SENSORS = 50_000;
  public static final int AGENTS = 1_024;
  public static final int NAME_LENGTH = 200;

  /** Just under a broker's default limit of 1 MiB, which also counts the batch's header. */
  public static final int RECORD_BYTES = 1_000_000;

  /** The largest weighted reading. Sums of squares of such readings cannot overflow. */
  public static final double MAGNITUDE = 1e100;

  private Limits() {}
}
