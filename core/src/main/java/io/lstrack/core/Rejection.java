package io.lstrack.core;

import java.time.Instant;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/**
 * A reading that was not used.
 *
 * @param reason the kind of cause
 * @param detail the cause in words
 * @param sensor the sensor as it was named
 * @param time the time as it was sent
 * @param value the value as it was sent
 */
public record Rejection(
    Reason reason, String detail, String sensor, Instant time, @Nullable Double value) {

  /** Why a reading was not used. */
  public enum Reason {
    /** The site has no such sensor. */
    UNKNOWN_SENSOR,
    /** It is NaN or infinite. */
    NOT_FINITE,
    /** It lies outside the sensor's range. */
    OUT_OF_RANGE,
    /** It arrived after its step's deadline. */
    LATE,
    /** Its time lies far beyond its arrival. */
    AHEAD,
    /** The sensor had already reported something else for this step. */
    CONFLICT,
    /** It did not fit the other readings of its step. */
    BAD_DATA,
    /** It is a text, or anything else but a number. */
    NOT_A_NUMBER;

    /** The spelling on the rejects topic, such as {@code out-of-range}. */
    public String label() {
      return name().toLowerCase(Locale.ROOT).replace('_', '-');
    }
  }
}
