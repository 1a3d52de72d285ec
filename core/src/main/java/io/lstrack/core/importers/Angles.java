package io.lstrack.core.importers;

import io.lstrack.core.BadInputException;
import io.lstrack.core.internal.support.Names;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Reads latitudes and longitudes such as 48°51'18"N, W 3 00.2 or 48.85N. */
final class Angles {
  private static final String PART = "(\\d{1,3}(?:[.,]\\d+)?)";
  private static final String MARKS = "[°º'\"′″’”:\\h]";
  private static final Pattern ANGLE =
      Pattern.compile(
          "(?i)([-+NSEW]?)\\h*"
              + PART
              + ("(?:" + MARKS + "+" + PART + ")?").repeat(2)
              + MARKS
              + "*([NSEW]?)");

  private Angles() {}

  /** Takes the letters of the positive side and of the negative one, such as NS. */
  static double degrees(String cell, String sides) {
    Matcher angle = ANGLE.matcher(cell.replace('\u2212', '-'));
    String side =
        angle.matches() ? (angle.group(1) + angle.group(5)).toUpperCase(Locale.ROOT) : "?";
    if (side.length() > 1 || !(sides + "+-").contains(side)) {
      throw notAnAngle(cell, sides);
    }
    double degrees = 0;
    for (int part = 0; part < 3 && angle.group(2 + part) != null; part++) {
      double count = Double.parseDouble(angle.group(2 + part).replace(',', '.'));
      if (part > 0 && count >= 60) {
        throw notAnAngle(cell, sides);
      }
      degrees += count / Math.pow(60, part);
    }
    return side.equals("-") || side.equals(sides.substring(1)) ? -degrees : degrees;
  }

  private static BadInputException notAnAngle(String cell, String sides) {
    return new BadInputException(
        cell.isEmpty()
            ? "a number is missing"
            : Names.quote(cell)
                + " is not a number, nor an angle such as 48°51'18"
                + sides.charAt(0));
  }
}
