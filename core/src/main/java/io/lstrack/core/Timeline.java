package io.lstrack.core;

import static io.lstrack.core.internal.input.SettingException.require;

import java.math.BigDecimal;
import java.math.BigInteger;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;

/**
 * Puts step {@code s} at {@code origin + s·period}. The period is a fraction, so that a rate such
 * as 30 Hz never drifts. A time's step is chosen to the nanosecond. The origin and the steps' own
 * times are whole milliseconds.
 */
public final class Timeline {
  private static final BigInteger NANOS_PER_MS = BigInteger.valueOf(1_000_000);

  private final long originMs;

  // So many steps take exactly so many milliseconds.
  private final BigInteger steps;
  private final BigInteger millis;

  private Timeline(long originMs, BigDecimal steps, BigDecimal millis) {
    require(steps.signum() > 0 && millis.compareTo(steps) >= 0, "period", "must be at least 1ms");
    int digits = Math.max(steps.scale(), millis.scale());
    BigInteger wholeSteps = steps.movePointRight(digits).toBigIntegerExact();
    BigInteger wholeMillis = millis.movePointRight(digits).toBigIntegerExact();
    BigInteger common = wholeSteps.gcd(wholeMillis);
    this.originMs = originMs;
    this.steps = wholeSteps.divide(common);
    this.millis = wholeMillis.divide(common);
    require(periodMs() <= Duration.ofDays(3_660).toMillis(), "period", "must be at most 3660d");
  }

  /** Steps one period apart, from the Unix epoch. */
  public static Timeline every(Duration period) {
    BigDecimal seconds =
        BigDecimal.valueOf(period.toSeconds()).add(BigDecimal.valueOf(period.toNanosPart(), 9));
    return new Timeline(0, BigDecimal.ONE, seconds.movePointRight(3));
  }

  /** So many steps per second, from the Unix epoch. */
  public static Timeline hertz(double rate) {
    require(rate > 0 && Double.isFinite(rate), "period", "a rate must be positive");
    return new Timeline(0, BigDecimal.valueOf(rate), BigDecimal.valueOf(1000));
  }

  /** The same period with step 0 at another time. */
  public Timeline from(Instant origin) {
    return new Timeline(origin.toEpochMilli(), new BigDecimal(steps), new BigDecimal(millis));
  }

  /**
   * The nearest step. A time halfway between two belongs to the later.
   *
   * @throws ArithmeticException if the time is too far off to be counted in milliseconds
   */
  public long stepAt(Instant time) {
    long wholeMs = Math.subtractExact(time.toEpochMilli(), originMs);
    long nanos = Instant.ofEpochMilli(time.toEpochMilli()).until(time, ChronoUnit.NANOS);
    return nanos == 0
        ? scale(wholeMs, steps, millis)
        : scale(
            BigInteger.valueOf(wholeMs).multiply(NANOS_PER_MS).add(BigInteger.valueOf(nanos)),
            steps,
            millis.multiply(NANOS_PER_MS));
  }

  /**
   * A step's time, to the nearest millisecond.
   *
   * @throws ArithmeticException if the step is too far off to be counted in milliseconds
   */
  public Instant timeOf(long step) {
    return Instant.ofEpochMilli(Math.addExact(originMs, scale(step, millis, steps)));
  }

  /** The time between steps, in milliseconds. */
  public double periodMs() {
    return millis.doubleValue() / steps.doubleValue();
  }

  /**
   * The period in lowest terms and the origin, such as {@code 100/3 ms from 1970-01-01T00:00:00Z}.
   * This text is a stored format: it is part of the fingerprint that state stores hold and sites
   * compare, so it must never change.
   */
  @Override
  public String toString() {
    String per = steps.equals(BigInteger.ONE) ? "" : "/" + steps;
    return millis + per + " ms from " + Instant.ofEpochMilli(originMs);
  }

  private static long scale(long value, BigInteger times, BigInteger over) {
    // Every reading passes through here, and nearly all fit in a long.
    int valueBits = Long.SIZE - Long.numberOfLeadingZeros(Math.abs(value));
    if (valueBits + times.bitLength() <= 61 && over.bitLength() <= 61) {
      return Math.floorDiv(2 * value * times.longValue() + over.longValue(), 2 * over.longValue());
    }
    return scale(BigInteger.valueOf(value), times, over);
  }

  /** {@code value · times / over}, with a half rounded up. */
  private static long scale(BigInteger value, BigInteger times, BigInteger over) {
    BigInteger twice = over.shiftLeft(1);
    BigInteger raised = value.multiply(times).shiftLeft(1).add(over);
    return raised.subtract(raised.mod(twice)).divide(twice).longValueExact();
  }
}
