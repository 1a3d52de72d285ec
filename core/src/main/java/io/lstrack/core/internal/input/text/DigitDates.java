package io.lstrack.core.internal.input.text;

import io.lstrack.core.BadInputException;
import io.lstrack.core.FileOptions.DateOrder;
import io.lstrack.core.internal.support.Names;
import java.util.Arrays;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Reads dates that are nothing but digits, such as 202104131530. A count since 1970 can look the
 * same, so a layout holds only if it fits all of a file's counts.
 */
final class DigitDates {
  private static final String MONTH = "(0[1-9]|1[0-2])";
  private static final String DAY = "(0[1-9]|[12]\\d|3[01])";

  /** The lookahead is for 1701010100, which is seconds of our own time. */
  private static final String YEAR = "(?!1[6-8]\\d{8}$)((?:1[6-9]|20)\\d\\d)";

  private static final String SHORT_YEAR = "(\\d\\d)";

  /** Each part is optional, and so is the fraction with which pandas writes any number. */
  private static final String CLOCK =
      "(?:([01]\\d|2[0-4])(?:([0-5]\\d)(?:([0-5]\\d)(\\d{3})?)?)?)?(?:\\.0+)?";

  private static final Pattern USUAL = layout(DateOrder.YEAR_FIRST, YEAR);

  private final @Nullable DateOrder stated;
  private final Convention.Survey survey;
  private boolean settled;
  private @Nullable Pattern layout;
  private boolean doubtful;

  DigitDates(@Nullable DateOrder stated, Convention.Survey survey) {
    this.stated = stated;
    this.survey = survey;
  }

  /** Whether a count can be a date with the whole year first, which needs no option. */
  static boolean isUsual(String cell) {
    return USUAL.matcher(cell).matches();
  }

  /** A count as {@link Dates} reads it, or null if the file's counts are no dates. */
  @Nullable String spelled(String cell) {
    if (!settled) {
      settle(cell);
    }
    Matcher date = layout == null ? null : layout.matcher(cell);
    if (date == null || !date.matches()) {
      return null;
    }
    if (cell.length() == 10 && stated == null && date.group(4) != null) {
      throw new BadInputException(
          Names.quote(cell)
              + " is ambiguous: pass --date-order year-first if it is a date and an hour, or"
              + " --epoch-unit s");
    }
    String day = date.group(1) + "/" + date.group(2) + "/" + date.group(3);
    return date.group(4) == null
        ? day
        : "%s %s:%s:%s.%s"
            .formatted(day, date.group(4), part(date, 5), part(date, 6), part(date, 7));
  }

  /** Whether the counts are not taken as dates, though they could be under another order. */
  boolean isDoubtful() {
    return doubtful;
  }

  private void settle(String cell) {
    Stream<Pattern> allowed =
        stated == null
            ? Stream.of(USUAL)
            : Stream.of(layout(stated, YEAR), USUAL, layout(stated, SHORT_YEAR));
    layout = allowed.filter(it -> fitsAll(it, cell)).findFirst().orElse(null);
    doubtful =
        layout == null
            && Arrays.stream(DateOrder.values())
                .flatMap(order -> Stream.of(layout(order, YEAR), layout(order, SHORT_YEAR)))
                .anyMatch(it -> fitsAll(it, cell));
    settled = true;
  }

  private boolean fitsAll(Pattern candidate, String cell) {
    return candidate.matcher(cell).matches()
        && survey.first(it -> Epochs.isCount(it) && !candidate.matcher(it).matches()) == null;
  }

  private static Pattern layout(DateOrder order, String year) {
    String date =
        switch (order) {
          case YEAR_FIRST -> year + MONTH + DAY;
          case DAY_FIRST -> DAY + MONTH + year;
          case MONTH_FIRST -> MONTH + DAY + year;
        };
    return Pattern.compile(date + CLOCK);
  }

  private static String part(Matcher date, int group) {
    return Objects.requireNonNullElse(date.group(group), "00");
  }
}
