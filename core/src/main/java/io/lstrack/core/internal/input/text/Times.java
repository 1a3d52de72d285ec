package io.lstrack.core.internal.input.text;

import io.lstrack.core.BadInputException;
import io.lstrack.core.FileOptions;
import io.lstrack.core.FileOptions.EpochUnit;
import io.lstrack.core.FileOptions.RepeatedHour;
import io.lstrack.core.internal.support.Names;
import java.time.DateTimeException;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.time.zone.ZoneOffsetTransition;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Reads the times of one file. */
public final class Times {
  private static final Pattern CLOCK =
      Pattern.compile(
          """
          (?ix) (?: (?:T|_|,?\\h++)
                    (?<hour>\\d\\d?) (?<mark>[:.]?) (?<minute>\\d\\d)
                    (?: \\k<mark> (?<second>\\d\\d) (?:[.,](?<fraction>\\d+))? )?
                    \\h*+ (?: (?<half>[ap]) \\.?m\\.? )? )?
                \\h*+ (?<utc>Z|UTC|GMT)? (?<offset>[-+]\\d\\d?(?::?\\d\\d)?)? (?:\\h*+UTC)?
                (?: \\[ (?<region>[^]]+) ] )?
          """);

  private final FileOptions options;
  private final Dates dates;
  private final DigitDates digitDates;
  private final Epochs epochs;
  private final Map<Integer, Passage> passages = new HashMap<>();

  /** The long form repeats each time for every sensor. */
  private @Nullable Spelled latest;

  private record Spelled(String cell, LocalDateTime time, ZoneId zone) {}

  /** How far a series of times has got through an hour that the clocks repeat. */
  private record Passage(ZoneOffsetTransition change, LocalDateTime last, boolean wentBack) {}

  private Times(
      FileOptions options, String dateAdvice, String countAdvice, Convention.Survey survey) {
    this.options = options;
    dates = new Dates(options, dateAdvice, survey);
    digitDates = new DigitDates(options.dateOrder(), survey);
    epochs = new Epochs(options.epochUnit(), countAdvice, survey);
  }

  /** For a column of a table. */
  public static Times in(Table table, int column, FileOptions options) {
    return new Times(
        options,
        "pass --date-order day-first, month-first or year-first",
        "pass --date-order if it is a date in digits, --epoch-unit s or ms if it counts from 1970,"
            + " or --column step=NAME if it counts steps. Save a spreadsheet's numbers of days as"
            + " dates",
        table.survey(column));
  }

  /** Reads a time that has no others beside it. Without a zone it is UTC. */
  public static Instant alone(String text) {
    return alone(text, null);
  }

  /**
   * Reads a time in a record. A count shows its unit by its size, unless that is stated. Few
   * records hold a date in digits, so a number must have the seconds too to pass for one.
   *
   * @param quoted whether it is text and not a number
   */
  public static Instant inRecord(String text, boolean quoted, @Nullable EpochUnit stated) {
    if (stated != null || !Epochs.isCount(text)) {
      return alone(text, stated);
    }
    boolean mayBeDate = text.length() == 14 || (quoted && text.length() != 10);
    return alone(text, mayBeDate && DigitDates.isUsual(text) ? null : Epochs.bySize(text));
  }

  private static Instant alone(String text, @Nullable EpochUnit unit) {
    String advice = "write it like 2021-04-03T12:00:00Z";
    FileOptions options =
        unit == null ? FileOptions.DEFAULTS : FileOptions.DEFAULTS.withEpochUnit(unit);
    return new Times(options, advice, advice, Convention.Survey.NONE).parse(text, "", 0);
  }

  /**
   * Reads a time.
   *
   * @param clock the time of day, if that has a cell of its own; else empty
   * @param series tells apart series of times that each run forward, such as those of two sensors
   */
  public Instant parse(String date, String clock, int series) {
    String cell = clock.isEmpty() ? date : date + " " + clock;
    try {
      if (latest == null || !latest.cell().equals(cell)) {
        String text = Epochs.isCount(date) ? asDate(date) : date;
        if (text == null && clock.isEmpty()) {
          return epochs.parse(cell);
        }
        latest = spelled(cell, text == null ? cell : (text + " " + clock).strip());
      }
      return place(latest.time(), latest.zone(), cell, series);
    } catch (DateTimeException | ArithmeticException e) {
      throw new BadInputException(
          cell.isEmpty()
              ? "the time is missing"
              : Names.quote(cell) + " is not a time, such as 2021-04-03 12:00:00+02:00",
          e);
    }
  }

  /** A warning, if the times so far may have been misread. */
  public Optional<String> note() {
    return digitDates.isDoubtful()
        ? Optional.of(
            "the times are read as counts from 1970, but all could be dates in digits; pass"
                + " --date-order if they are, and else --epoch-unit")
        : Optional.empty();
  }

  private @Nullable String asDate(String count) {
    return options.epochUnit() == null ? digitDates.spelled(count) : null;
  }

  private Spelled spelled(String cell, String text) {
    Dates.Start start = dates.parse(text);
    Matcher clock = CLOCK.matcher(start.rest().replace('\u2212', '-'));
    if (!clock.matches()) {
      throw new DateTimeException("no time of day");
    }
    return new Spelled(cell, local(start.date(), clock), zone(clock));
  }

  private static LocalDateTime local(LocalDate date, Matcher clock) {
    int hour = number(clock, "hour");
    int minute = number(clock, "minute");
    int second = number(clock, "second");
    String fraction = clock.group("fraction") == null ? "" : clock.group("fraction");
    int nanos = Integer.parseInt((fraction + "000000000").substring(0, 9));
    if (clock.group("half") != null) {
      if (hour > 12) {
        throw new DateTimeException("not on a 12-hour clock");
      }
      hour = hour % 12 + (clock.group("half").equalsIgnoreCase("p") ? 12 : 0);
    }
    if (hour == 24 && minute + second + nanos == 0) {
      return date.plusDays(1).atStartOfDay();
    }
    return date.atTime(hour, minute, second, nanos);
  }

  private ZoneId zone(Matcher clock) {
    String offset = clock.group("offset");
    if (offset != null) {
      // Without a time of day, the -12 of 2021-04-03-12 is more likely an hour.
      if (clock.group("hour") == null) {
        throw new DateTimeException("an offset without a time of day");
      }
      return ZoneOffset.of(offset.replaceFirst("^([-+])(\\d:)", "$10$2"));
    }
    if (clock.group("utc") != null) {
      return ZoneOffset.UTC;
    }
    return clock.group("region") != null ? ZoneId.of(clock.group("region")) : options.timeZone();
  }

  private Instant place(LocalDateTime time, ZoneId zone, String cell, int series) {
    ZoneOffsetTransition change = zone.getRules().getTransition(time);
    if (change == null) {
      return time.atZone(zone).toInstant();
    }
    if (change.isGap()) {
      throw new BadInputException(
          "%s never happened in %s, as the clocks went forward; if the file ignores daylight saving, pass --time-zone %s"
              .formatted(Names.quote(cell), zone, change.getOffsetBefore()));
    }
    RepeatedHour choice = options.repeatedHour();
    if (choice == null) {
      throw new BadInputException(
          "%s is ambiguous: it happened twice in %s, as the clocks went back; pass --repeated-hour in-order, earlier or later"
              .formatted(Names.quote(cell), zone));
    }
    boolean later =
        choice == RepeatedHour.IN_ORDER
            ? wentBack(change, time, series)
            : choice == RepeatedHour.LATER;
    return time.toInstant(later ? change.getOffsetAfter() : change.getOffsetBefore());
  }

  private boolean wentBack(ZoneOffsetTransition change, LocalDateTime time, int series) {
    Passage before = passages.get(series);
    boolean back =
        before != null
            && before.change().equals(change)
            && (before.wentBack() || !time.isAfter(before.last()));
    passages.put(series, new Passage(change, time, back));
    return back;
  }

  private static int number(Matcher clock, String group) {
    return clock.group(group) == null ? 0 : Integer.parseInt(clock.group(group));
  }
}
