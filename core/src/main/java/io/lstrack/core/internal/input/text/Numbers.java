package io.lstrack.core.internal.input.text;

import static io.lstrack.core.FileOptions.DecimalMark.COMMA;
import static io.lstrack.core.FileOptions.DecimalMark.POINT;

import io.lstrack.core.BadInputException;
import io.lstrack.core.FileOptions.DecimalMark;
import io.lstrack.core.internal.support.Names;
import java.util.Locale;
import java.util.Set;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Reads the numbers of one file, with either decimal mark and with or without grouped digits. */
public final class Numbers {
  private static final Set<String> MISSING =
      Set.of("", "na", "n/a", "#n/a", "<na>", "nan", "-nan", "null", "none", "\\n");
  private static final Pattern INFINITY = Pattern.compile("(?i)[-+]?(inf|infinity|\u221e)");
  private static final Pattern WITH_POINT = grammar("\\.", ",");
  private static final Pattern WITH_COMMA = grammar(",", ".");

  private final Convention<DecimalMark> mark;
  private final boolean pointIsDecimal;

  private Numbers(
      @Nullable DecimalMark stated, String advice, boolean pointIsUsual, Convention.Survey survey) {
    this.pointIsDecimal = stated == null ? pointIsUsual : stated == POINT;
    this.mark = new Convention<>("decimal mark", stated, advice, this::shownBy, survey);
  }

  /**
   * For some columns of a table. Where commas part the cells, 1.234 is taken at face value.
   *
   * @param advice how the user can state the decimal mark
   */
  public static Numbers in(
      Table table, @Nullable DecimalMark stated, String advice, int... columns) {
    return new Numbers(stated, advice, table.delimiter() == ',', table.survey(columns));
  }

  /** Reads a number that has no others beside it to show the decimal mark. */
  public static double alone(String text) {
    return unaided().finite(text);
  }

  /** The same for a reading in a record, which need not be finite. */
  public static double inRecord(String text) {
    return text.matches("(?i)[-+]?nan") ? Double.NaN : unaided().parse(text);
  }

  private static Numbers unaided() {
    return new Numbers(null, "write it with a decimal point or none", true, Convention.Survey.NONE);
  }

  /** Whether a cell holds a number under either decimal mark. */
  public static boolean isNumber(String cell) {
    String text = cell.replace('\u2212', '-');
    return WITH_POINT.matcher(text).matches() || WITH_COMMA.matcher(text).matches();
  }

  /** The number in a cell, or NaN if the cell says that there is none. */
  public double orMissing(String cell) {
    return isMissing(cell) ? Double.NaN : parse(cell);
  }

  /** Whether a cell is empty, or holds what programs write for an empty one, such as NA. */
  public static boolean isMissing(String cell) {
    return MISSING.contains(cell.toLowerCase(Locale.ROOT));
  }

  /** The number in a cell that must hold a finite one. */
  public double finite(String cell) {
    double value = parse(cell);
    if (Double.isInfinite(value)) {
      throw new BadInputException(Names.quote(cell) + " is not finite");
    }
    return value;
  }

  private double parse(String cell) {
    if (isPlain(cell, mark.known())) {
      return Double.parseDouble(cell.replace(',', '.'));
    }
    String text = cell.replace('\u2212', '-');
    if (INFINITY.matcher(text).matches()) {
      return text.startsWith("-") ? Double.NEGATIVE_INFINITY : Double.POSITIVE_INFINITY;
    }
    if (!isNumber(text)) {
      throw new BadInputException(
          cell.isEmpty() ? "a number is missing" : Names.quote(cell) + " is not a number");
    }
    boolean marked = text.indexOf('.') >= 0 || text.indexOf(',') >= 0;
    return Double.parseDouble(ungrouped(text, marked && mark.of(cell) == COMMA ? ',' : '.'));
  }

  private @Nullable DecimalMark shownBy(String cell) {
    String text = cell.replace('\u2212', '-');
    boolean point = WITH_POINT.matcher(text).matches();
    if (point != WITH_COMMA.matcher(text).matches()) {
      return point ? POINT : COMMA;
    }
    return point && pointIsDecimal && text.indexOf('.') >= 0 ? POINT : null;
  }

  /** Digits, with at most a minus and the known mark. Such cells, nearly all, skip the patterns. */
  private static boolean isPlain(String cell, @Nullable DecimalMark known) {
    char decimalMark = known == COMMA ? ',' : '.';
    int marksLeft = known == null ? 0 : 1;
    int digits = 0;
    for (int i = cell.startsWith("-") ? 1 : 0; i < cell.length(); i++) {
      char c = cell.charAt(i);
      if (c >= '0' && c <= '9') {
        digits++;
      } else if (c != decimalMark || --marksLeft < 0) {
        return false;
      }
    }
    return digits > 0;
  }

  private static String ungrouped(String text, char decimalMark) {
    StringBuilder plain = new StringBuilder(text.length());
    for (int i = 0; i < text.length(); i++) {
      char c = text.charAt(i);
      if (c == decimalMark) {
        plain.append('.');
      } else if (Character.isLetterOrDigit(c) || c == '-' || c == '+') {
        plain.append(c);
      }
    }
    return plain.toString();
  }

  private static Pattern grammar(String decimalMark, String groupMark) {
    String grouped = "[1-9]\\d{0,2}([" + groupMark + "'\u2019\\h])\\d{3}(?:\\1\\d{3}){0,9}";
    String fraction = "(?:" + decimalMark + "\\d*)?";
    String unGrouped = "(?:\\d+" + fraction + "|" + decimalMark + "\\d+)(?:[eE][-+]?\\d+)?";
    return Pattern.compile("[-+]?(?:" + unGrouped + "|" + grouped + fraction + ")");
  }
}
