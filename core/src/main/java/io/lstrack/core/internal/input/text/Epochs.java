package io.lstrack.core.internal.input.text;

import io.lstrack.core.BadInputException;
import io.lstrack.core.FileOptions.EpochUnit;
import io.lstrack.core.internal.support.Names;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.time.Instant;
import java.util.List;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Reads times that are bare numbers. A count that lands between 1973 and 2100 shows its unit. */
final class Epochs {
  private static final Pattern COUNT =
      Pattern.compile("[-+]?\\d{1,20}([.,]\\d{0,20})?([eE][-+]?\\d\\d?)?");

  /** As seconds this is in the year 5138, and as milliseconds in 1973. */
  private static final double FIRST_IN_NEXT_UNIT = 1e11;

  private static final double YEAR_1973_SECONDS = 1e8;
  private static final double YEAR_2100_SECONDS = 4.1e9;

  private static final List<EpochUnit> SHOWN_BY_SIZE =
      List.of(EpochUnit.S, EpochUnit.MS, EpochUnit.US, EpochUnit.NS);
  private static final BigDecimal SECONDS_PER_DAY = BigDecimal.valueOf(86_400);

  private final @Nullable EpochUnit stated;
  private final Convention<EpochUnit> unit;

  Epochs(@Nullable EpochUnit stated, String advice, Convention.Survey survey) {
    this.stated = stated;

    this.unit = new Convention<>("epoch unit", null, advice, Epochs::shownBy, survey);
  }

  static boolean isCount(String cell) {
    return COUNT.matcher(cell).matches();
  }

  /** The unit for a count that has no others beside it. */
  static EpochUnit bySize(String cell) {
    double size = Math.abs(count(cell).doubleValue());
    return SHOWN_BY_SIZE.stream()
        .filter(unit -> size < FIRST_IN_NEXT_UNIT * Math.pow(10, digits(unit)))
        .findFirst()
        .orElse(EpochUnit.NS);
  }

  /** Throws {@link ArithmeticException} if the count is too large. */
  Instant parse(String cell) {
    BigDecimal count = stated == EpochUnit.D ? count(cell).multiply(SECONDS_PER_DAY) : count(cell);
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
    if (!isCount(cell) || DigitDates.isUsual(cell)) {
      return null;
    }
    for (EpochUnit unit : SHOWN_BY_SIZE) {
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

  /** The decimal places below a second. Days have been turned into seconds by then. */
  private static int digits(EpochUnit unit) {
    return switch (unit) {
      case S, D -> 0;
      case MS -> 3;
      case US -> 6;
      case NS -> 9;
    };
  }
}
