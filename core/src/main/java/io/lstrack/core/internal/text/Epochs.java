package io.lstrack.core.internal.text;

import io.lstrack.core.BadInputException;
import io.lstrack.core.FileOptions.EpochUnit;
import io.lstrack.core.internal.Names;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.time.Instant;
import java.util.Arrays;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Reads times that are bare numbers. A count that lands between 1973 and 2100 shows its unit. */
final class Epochs {
  private static final Pattern COUNT =
      Pattern.compile("[-+]?\\d{1,20}([.,]\\d{0,20})?([eE][-+]?\\d\\d?)?");

  /** A day, and perhaps an hour, a minute and a second. 1701010100 is seconds of our own time. */
  private static final Pattern DATE_IN_DIGITS =
      Pattern.compile(
          "(?!1[6-8]\\d{8}$)(1[6-9]|20)\\d\\d(0[1-9]|1[0-2])(0[1-9]|[12]\\d|3[01])(([01]\\d|2[0-4])([0-5]\\d){0,2})?");

  /** As seconds this is in the year 5138, and as milliseconds in 1973. */
  private static final double FIRST_IN_NEXT_UNIT = 1e11;

  private static final double YEAR_1973_SECONDS = 1e8;
  private static final double YEAR_2100_SECONDS = 4.1e9;

  private final @Nullable EpochUnit stated;
  private final Convention<EpochUnit> unit;
  private final Convention.Survey survey;
  private @Nullable Boolean allAreDates;

  Epochs(@Nullable EpochUnit stated, String advice, Convention.Survey survey) {
    this.stated = stated;
    this.survey = survey;
    this.unit = new Convention<>("epoch unit", null, advice, Epochs::shownBy, survey);
  }

  static boolean isCount(String cell) {
    return COUNT.matcher(cell).matches();
  }

  /** Whether a count is a date in digits. It is if all the file's counts can be. */
  boolean isDate(String cell) {
    if (stated != null || !DATE_IN_DIGITS.matcher(cell).matches()) {
      return false;
    }
    if (allAreDates == null) {
      allAreDates =
          survey.first(it -> isCount(it) && !DATE_IN_DIGITS.matcher(it).matches()) == null;
    }
    return allAreDates;
  }

  /** The unit for a count that has no others beside it. */
  static EpochUnit bySize(String cell) {
    double size = Math.abs(count(cell).doubleValue());
    return Arrays.stream(EpochUnit.values())
        .filter(unit -> size < FIRST_IN_NEXT_UNIT * Math.pow(10, digits(unit)))
        .findFirst()
        .orElse(EpochUnit.NS);
  }

  /** Throws {@link ArithmeticException} if the count is too large. */
  Instant parse(String cell) {
    BigDecimal count = count(cell);
    BigDecimal millis =
        count.scaleByPowerOfTen(3 - digits(stated != null ? stated : unit.of(cell)));
    if (stated == null && millis.scale() < -3) {
      throw new BadInputException(
          Names.quote(cell) + " has lost digits, as in a spreadsheet; save times in full");
    }
    BigDecimal whole = millis.setScale(0, RoundingMode.FLOOR);
    return Instant.ofEpochMilli(whole.longValueExact())
        .plusNanos(millis.subtract(whole).movePointRight(6).longValue());
  }

  private static @Nullable EpochUnit shownBy(String cell) {
    if (!isCount(cell) || DATE_IN_DIGITS.matcher(cell).matches()) {
      return null;
    }
    for (EpochUnit unit : EpochUnit.values()) {
      double seconds = count(cell).movePointLeft(digits(unit)).doubleValue();
      if (seconds >= YEAR_1973_SECONDS && seconds <= YEAR_2100_SECONDS) {
        return unit;
      }
    }
    return null;
  }

  private static BigDecimal count(String cell) {
    return new BigDecimal(cell.replace(',', '.'));
  }

  private static int digits(EpochUnit unit) {
    return switch (unit) {
      case S -> 0;
      case MS -> 3;
      case US -> 6;
      case NS -> 9;
    };
  }
}
