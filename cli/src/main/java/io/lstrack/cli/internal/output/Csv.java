package io.lstrack.cli.internal.output;

import com.fasterxml.jackson.core.io.NumberOutput;
import io.lstrack.core.internal.input.text.Spreadsheets;

/** Formats the cells of our CSV output. */
final class Csv {
  private Csv() {}

  /** Text that stays text: an apostrophe goes before what a spreadsheet would run as a formula. */
  static String text(String text) {
    return Spreadsheets.cell(text.stripLeading().replaceAll("\\p{Cc}", "\uFFFD"));
  }

  /** The fewest digits that read back as the same bits, and the same digits on every JDK. */
  static String number(double value) {
    return NumberOutput.toString(value, true);
  }
}
