package io.lstrack.core.internal.protocol;

/**
 * Values before and after all times and steps. A duration can be added to either without overflow.
 */
public final class Time {
  public static final long BEFORE_ALL = Long.MIN_VALUE / 2;
  public static final long NEVER = Long.MAX_VALUE / 2;

  private Time() {}
}
