package io.lstrack.core;

import java.nio.charset.Charset;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * What a CSV file may leave open. Where an option is null, the file's own content has to settle it.
 * Start from {@link #DEFAULTS}.
 *
 * @param timeZone the zone of times that name none
 * @param firstYear the first of the hundred years that two digits can stand for
 * @param columns by role, the columns of a readings file that lack their usual names
 * @param missing what stands for a missing reading, besides the usual markers
 * @param skipUnknown whether to pass over columns and sensors that the model lacks
 */
public record FileOptions(
    ZoneId timeZone,
    @Nullable DateOrder dateOrder,
    @Nullable DecimalMark decimalMark,
    @Nullable Charset encoding,
    @Nullable EpochUnit epochUnit,
    @Nullable RepeatedHour repeatedHour,
    @Nullable Integer firstYear,
    Map<Column, String> columns,
    List<String> missing,
    boolean skipUnknown) {

  /** Times without a zone are UTC, and nothing else is stated. */
  public static final FileOptions DEFAULTS =
      new FileOptions(ZoneOffset.UTC, null, null, null, null, null);

  /** Copies the columns and the markers. */
  public FileOptions {
    columns = Map.copyOf(columns);
    missing = List.copyOf(missing);
  }

  /** With the other options at their defaults. */
  public FileOptions(
      ZoneId timeZone,
      @Nullable DateOrder dateOrder,
      @Nullable DecimalMark decimalMark,
      @Nullable Charset encoding,
      @Nullable EpochUnit epochUnit,
      @Nullable RepeatedHour repeatedHour) {
    this(
        timeZone,
        dateOrder,
        decimalMark,
        encoding,
        epochUnit,
        repeatedHour,
        null,
        Map.of(),
        List.of(),
        false);
  }

  /** The same with the zone stated. */
  public FileOptions withTimeZone(ZoneId timeZone) {
    return new FileOptions(
        timeZone,
        dateOrder,
        decimalMark,
        encoding,
        epochUnit,
        repeatedHour,
        firstYear,
        columns,
        missing,
        skipUnknown);
  }

  /** The same with the order of day and month stated. */
  public FileOptions withDateOrder(DateOrder dateOrder) {
    return new FileOptions(
        timeZone,
        dateOrder,
        decimalMark,
        encoding,
        epochUnit,
        repeatedHour,
        firstYear,
        columns,
        missing,
        skipUnknown);
  }

  /** The same with the decimal mark stated. */
  public FileOptions withDecimalMark(DecimalMark decimalMark) {
    return new FileOptions(
        timeZone,
        dateOrder,
        decimalMark,
        encoding,
        epochUnit,
        repeatedHour,
        firstYear,
        columns,
        missing,
        skipUnknown);
  }

  /** The same with the encoding stated. */
  public FileOptions withEncoding(Charset encoding) {
    return new FileOptions(
        timeZone,
        dateOrder,
        decimalMark,
        encoding,
        epochUnit,
        repeatedHour,
        firstYear,
        columns,
        missing,
        skipUnknown);
  }

  /** The same with the unit of bare times stated. */
  public FileOptions withEpochUnit(EpochUnit epochUnit) {
    return new FileOptions(
        timeZone,
        dateOrder,
        decimalMark,
        encoding,
        epochUnit,
        repeatedHour,
        firstYear,
        columns,
        missing,
        skipUnknown);
  }

  /** The same with the meaning of a repeated hour stated. */
  public FileOptions withRepeatedHour(RepeatedHour repeatedHour) {
    return new FileOptions(
        timeZone,
        dateOrder,
        decimalMark,
        encoding,
        epochUnit,
        repeatedHour,
        firstYear,
        columns,
        missing,
        skipUnknown);
  }

  /** The same with the century of two-digit years stated. */
  public FileOptions withFirstYear(int firstYear) {
    return new FileOptions(
        timeZone,
        dateOrder,
        decimalMark,
        encoding,
        epochUnit,
        repeatedHour,
        firstYear,
        columns,
        missing,
        skipUnknown);
  }

  /** The same with these columns named. */
  public FileOptions withColumns(Map<Column, String> columns) {
    return new FileOptions(
        timeZone,
        dateOrder,
        decimalMark,
        encoding,
        epochUnit,
        repeatedHour,
        firstYear,
        columns,
        missing,
        skipUnknown);
  }

  /** The same with these markers of a missing reading. */
  public FileOptions withMissing(List<String> missing) {
    return new FileOptions(
        timeZone,
        dateOrder,
        decimalMark,
        encoding,
        epochUnit,
        repeatedHour,
        firstYear,
        columns,
        missing,
        skipUnknown);
  }

  /** The same, passing over what the model lacks or refusing it. */
  public FileOptions withSkipUnknown(boolean skipUnknown) {
    return new FileOptions(
        timeZone,
        dateOrder,
        decimalMark,
        encoding,
        epochUnit,
        repeatedHour,
        firstYear,
        columns,
        missing,
        skipUnknown);
  }

  /** What a column of a readings file can give. */
  public enum Column {
    TIME,
    /** The day, if the time's column has only the time of day. */
    DATE,
    STEP,
    SENSOR,
    VALUE
  }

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

  /** What a bare number counts since 1970. */
  public enum EpochUnit {
    S,
    MS,
    US,
    NS,
    /** Days, as in Debezium's dates. A number never shows this unit by its size. */
    D
  }

  /** Which of its two instants a local time means when the clocks go back. */
  public enum RepeatedHour {
    EARLIER,
    LATER,
    /** The earlier, until the file's own clock goes back. */
    IN_ORDER
  }
}
