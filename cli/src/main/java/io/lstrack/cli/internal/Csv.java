package io.lstrack.cli.internal;

import com.fasterxml.jackson.core.io.NumberOutput;

/** Formats the cells of our CSV output. */
final class Csv {
  private Csv() {}

  /** Text that stays text: an apostrophe goes before what a spreadsheet would run as a formula. */
  static String text(String text) {
    String start = text.stripLeading();
    boolean formula = !start.isEmpty() && "=+-@".indexOf(start.charAt(0)) >= 0;
    String cell = (formula ? "'" : "") + text.replaceAll("\\p{Cc}", "\uFFFD");
    // Some spreadsheets split at semicolons, which could start a formula in the middle of a name.
    boolean plain = cell.chars().noneMatch(c -> c == ',' || c == ';' || c == '"');
    return plain ? cell : '"' + cell.replace("\"", "\"\"") + '"';
  }

  /** The fewest digits that read back as the same bits, and the same digits on every JDK. */
  static String number(double value) {
    return NumberOutput.toString(value, true);
  }
}
