package io.lstrack.core.internal.input.text;

import java.util.regex.Pattern;

/**
 * A column with the time of day. Saved as numbers, times lose their leading zeros, so the widest
 * shows whether all are hours, or have minutes and seconds too.
 */
public final class ClockColumn {
  private static final Pattern DIGITS = Pattern.compile("\\d{1,6}");

  private final Convention.Survey survey;
  private int width;

  public ClockColumn(Table table, int column) {
    survey = table.survey(column);
  }

  /** A cell with its zeros, and at least the minutes. */
  public String padded(String cell) {
    if (!DIGITS.matcher(cell).matches()) {
      return cell;
    }
    if (width == 0) {
      width = hasMoreDigitsThan(4) ? 6 : hasMoreDigitsThan(2) ? 4 : 2;
    }
    return "0".repeat(Math.max(0, width - cell.length())) + cell + (width == 2 ? "00" : "");
  }

  private boolean hasMoreDigitsThan(int digits) {
    return survey.first(it -> it.length() > digits && DIGITS.matcher(it).matches()) != null;
  }
}
