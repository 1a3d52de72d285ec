package io.lstrack.core.internal.input.text;

/** Keeps a name from being run as a formula when a CSV file is opened in a spreadsheet. */
public final class Spreadsheets {
  private static final String FORMULA_STARTS = "=+-@";

  private Spreadsheets() {}

  /**
   * A name as a CSV cell, behind an apostrophe if it would be taken for a formula. A semicolon is
   * quoted too, as some spreadsheets split there.
   */
  public static String cell(String name) {
    String text = startsFormula(name) ? "'" + name : name;
    boolean plain = text.chars().noneMatch(c -> c == ',' || c == ';' || c == '"');
    return plain ? text : '"' + text.replace("\"", "\"\"") + '"';
  }

  /** Removes that apostrophe, and the {@code ="007"} with which exports keep leading zeros. */
  static String unescape(String cell) {
    if (cell.startsWith("'") && startsFormula(cell)) {
      return cell.substring(1);
    }
    boolean wrapped = cell.startsWith("=\"") && cell.indexOf('"', 2) == cell.length() - 1;
    return wrapped ? cell.substring(2, cell.length() - 1) : cell;
  }

  /** Looks past apostrophes, so that a name which starts with one survives the round trip. */
  private static boolean startsFormula(String text) {
    int start = 0;
    while (start < text.length() && text.charAt(start) == '\'') {
      start++;
    }
    return start < text.length() && FORMULA_STARTS.indexOf(text.charAt(start)) >= 0;
  }
}
