package io.lstrack.core.internal.input.text;

import io.lstrack.core.BadInputException;
import io.lstrack.core.FileOptions;
import io.lstrack.core.FileOptions.DateOrder;
import io.lstrack.core.internal.support.Names;
import java.time.DateTimeException;
import java.time.LocalDate;
import java.time.Month;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Reads the date with which a time starts. */
final class Dates {
  private static final String WEEKDAY = "(?i)(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*,?\\h+)?";
  private static final Pattern YEAR_FIRST =
      Pattern.compile("(\\d{4})[-/.](\\d\\d?)[-/.](\\d\\d?)(?!\\d)");
  private static final Pattern COMPACT = Pattern.compile("(\\d{4})(\\d\\d)(\\d\\d)(?=[Tt\\h])");
  private static final Pattern NUMERIC =
      Pattern.compile("(\\d\\d?)([-/.])\\h?(\\d\\d?)\\2\\h?(\\d{4}|\\d\\d)(?!\\d)");
  private static final Pattern DAY_AND_NAME =
      Pattern.compile(WEEKDAY + "(\\d\\d?)\\.?[-/\\h]?([a-z]{3,9})\\.?,?[-/\\h]?(\\d{4})(?!\\d)");
  private static final Pattern NAME_AND_DAY =
      Pattern.compile(WEEKDAY + "([a-z]{3,9})\\.?[-\\h]+(\\d\\d?),?[-\\h]+(\\d{4})(?!\\d)");

  private final @Nullable DateOrder stated;
  private final @Nullable Integer firstYear;
  private final Convention<DateOrder> order;

  /** A date, and the text that follows it. */
  record Start(LocalDate date, String rest) {}

  Dates(FileOptions options, String advice, Convention.Survey survey) {
    stated = options.dateOrder();
    firstYear = options.firstYear();
    this.order = new Convention<>("date order", stated, advice, this::shownBy, survey);
  }

  /** Throws {@link DateTimeException} if the cell starts with no date that exists. */
  Start parse(String cell) {
    Matcher m = YEAR_FIRST.matcher(cell);
    if (m.lookingAt() || m.usePattern(COMPACT).lookingAt()) {
      return start(number(m, 1), number(m, 2), number(m, 3), cell, m);
    }
    if (m.usePattern(DAY_AND_NAME).lookingAt()) {
      return start(number(m, 3), month(m.group(2)), number(m, 1), cell, m);
    }
    if (m.usePattern(NAME_AND_DAY).lookingAt()) {
      return start(number(m, 3), month(m.group(1)), number(m, 2), cell, m);
    }
    if (!m.usePattern(NUMERIC).lookingAt()) {
      throw new DateTimeException("no date");
    }
    boolean shortYear = m.group(4).length() == 2;
    boolean eitherWay = stated == null && !shortYear && number(m, 1) == number(m, 3);
    return switch (eitherWay ? DateOrder.DAY_FIRST : order.of(cell)) {
      case DAY_FIRST -> start(year(m, 4, cell), number(m, 3), number(m, 1), cell, m);
      case MONTH_FIRST -> start(year(m, 4, cell), number(m, 1), number(m, 3), cell, m);
      case YEAR_FIRST -> start(year(m, 1, cell), number(m, 3), number(m, 4), cell, m);
    };
  }

  private @Nullable DateOrder shownBy(String cell) {
    Matcher m = NUMERIC.matcher(cell);
    if (!m.lookingAt()) {
      return null;
    }
    if (number(m, 3) > 12) {
      return DateOrder.MONTH_FIRST;
    }
    boolean endsInYear = m.group(4).length() > 2 || number(m, 4) > 31;
    if (number(m, 1) > 31 && !endsInYear) {
      return DateOrder.YEAR_FIRST;
    }
    // Those who write dates with dots put the day first.
    boolean dotted = stated == null && m.group(2).equals(".");
    return endsInYear && (number(m, 1) > 12 || dotted) ? DateOrder.DAY_FIRST : null;
  }

  private static Start start(int year, int month, int day, String cell, Matcher date) {
    return new Start(LocalDate.of(year, month, day), cell.substring(date.end()));
  }

  /** Unless the century is stated, two digits stand for 1969 to 2039. */
  private int year(Matcher date, int group, String cell) {
    int year = number(date, group);
    if (date.group(group).length() > 2) {
      return year;
    }
    if (firstYear == null && year >= 40 && year < 69) {
      throw new BadInputException(
          "%s is ambiguous: its year may be 19%d or 20%d; pass --first-year, such as 1940"
              .formatted(Names.quote(cell), year, year));
    }
    int first = firstYear == null ? 1969 : firstYear;
    return first + Math.floorMod(year - first, 100);
  }

  private static int month(String name) {
    for (Month month : Month.values()) {
      if (month.name().startsWith(name.toUpperCase(Locale.ROOT))) {
        return month.getValue();
      }
    }
    throw new DateTimeException("no month");
  }

  private static int number(Matcher match, int group) {
    return Integer.parseInt(match.group(group));
  }
}
