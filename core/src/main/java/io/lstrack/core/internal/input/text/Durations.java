package io.lstrack.core.internal.input.text;

import io.lstrack.core.BadInputException;
import io.lstrack.core.Timeline;
import io.lstrack.core.internal.support.Names;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.time.Duration;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Reads durations and rates as people write them. */
public final class Durations {
  private static final Pattern TERM = Pattern.compile("\\G([\\d.,]{1,30})\\h*([a-zA-Z]+)\\h*");

  private Durations() {}

  /** Reads {@code 100ms}, {@code 1.5s}, {@code 5m}, {@code 1h30m} or {@code 1d}. */
  public static Duration parse(String text) {
    String terms = Spelling.trim(text);
    if (terms.equals("0")) {
      return Duration.ZERO;
    }
    BigDecimal millis = BigDecimal.ZERO;
    int end = 0;
    for (Matcher term = TERM.matcher(terms); term.find(); end = term.end()) {
      BigDecimal amount = BigDecimal.valueOf(Numbers.alone(term.group(1)));
      millis = millis.add(amount.multiply(BigDecimal.valueOf(millisIn(term.group(2), text))));
    }
    if (end == 0 || end < terms.length()) {
      throw notADuration(text);
    }
    try {
      return Duration.ofNanos(
          millis.movePointRight(6).setScale(0, RoundingMode.HALF_EVEN).longValueExact());
    } catch (ArithmeticException e) {
      throw new BadInputException(Names.quote(text) + " is too long a duration", e);
    }
  }

  /** Reads the time between steps, as a duration or as a rate such as {@code 30Hz}. */
  public static Timeline period(String text) {
    return Spelling.fold(text).endsWith("hz")
        ? Timeline.hertz(hertz(text))
        : Timeline.every(parse(text));
  }

  /** Reads a rate such as {@code 0.5Hz}. */
  public static double hertz(String text) {
    if (!text.matches("(?i).*\\d\\h*hz")) {
      throw new BadInputException(Names.quote(text) + " is not a rate, such as 0.5Hz");
    }
    return Numbers.alone(Spelling.trim(text.substring(0, text.length() - 2)));
  }

  private static long millisIn(String unit, String text) {
    if (unit.equals("M")) {
      // Some tools mean months by it.
      throw notADuration(text);
    }
    return switch (unit.toLowerCase(Locale.ROOT)) {
      case "ms", "millisecond", "milliseconds" -> 1;
      case "s", "sec", "second", "seconds" -> 1_000;
      case "m", "min", "minute", "minutes" -> 60_000;
      case "h", "hour", "hours" -> 3_600_000;
      case "d", "day", "days" -> 86_400_000;
      default -> throw notADuration(text);
    };
  }

  private static BadInputException notADuration(String text) {
    return new BadInputException(
        Names.quote(text) + " is not a duration, such as 100ms, 2s, 5m, 1h or 1d");
  }
}
