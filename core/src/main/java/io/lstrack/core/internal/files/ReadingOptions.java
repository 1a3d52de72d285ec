package io.lstrack.core.internal.files;

import java.nio.charset.Charset;
import java.time.ZoneId;
import java.time.ZoneOffset;
import org.jspecify.annotations.Nullable;

/**
 * What a file of readings may leave open. Where an option is null, the file has to show it.
 *
 * @param timeZone the zone of times that name none
 */
public record ReadingOptions(
    ZoneId timeZone,
    @Nullable DateOrder dateOrder,
    @Nullable DecimalMark decimalMark,
    @Nullable Charset encoding,
    @Nullable EpochUnit epochUnit,
    @Nullable RepeatedHour repeatedHour) {

  /** Times without a zone are UTC, and nothing else is stated. */
  public static final ReadingOptions DEFAULTS =
      new ReadingOptions(ZoneOffset.UTC, null, null, null, null, null);

  /** How to read a date such as 03/04/2021. */
  public enum DateOrder {
    DAY_FIRST,
    MONTH_FIRST,
    YEAR_FIRST
  }

  /** What parts a whole number from its fraction. The other mark may group thousands. */
  public enum DecimalMark {
    POINT,
    COMMA
  }

  /** What a bare number counts since 1970. Each unit is a thousandth of the one before. */
  public enum EpochUnit {
    S,
    MS,
    US,
    NS
  }

  /** Which of its two instants a local time means when the clocks go back. */
  public enum RepeatedHour {
    EARLIER,
    LATER,
    /** The earlier, until the file's own clock goes back. */
    IN_ORDER
  }
}
