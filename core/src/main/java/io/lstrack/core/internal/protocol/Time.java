package io.lstrack.core.internal.protocol;

/** The ends of the scale, for times and steps alike, with room to add a duration to either. */
final class Time {
  static final long ALWAYS = Long.MIN_VALUE / 2;
  static final long NEVER = Long.MAX_VALUE / 2;

  private Time() {}
}
