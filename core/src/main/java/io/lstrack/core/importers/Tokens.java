package io.lstrack.core.importers;

import io.lstrack.core.BadInputException;
import io.lstrack.core.internal.support.Names;
import java.util.regex.Pattern;

/** Reads numbers in formats that programs write, where the decimal mark is always a point. */
final class Tokens {
  /** Fortran writes a D for the exponent. */
  private static final Pattern NUMBER =
      Pattern.compile("[-+]?(\\d+(\\.\\d*)?|\\.\\d+)([eEdD][-+]?\\d+)?");

  private Tokens() {}

  static double number(String what, String token) {
    double value =
        NUMBER.matcher(token).matches()
            ? Double.parseDouble(token.replace('d', 'e').replace('D', 'e'))
            : Double.NaN;
    if (!Double.isFinite(value)) {
      throw new BadInputException(what + " " + Names.quote(token) + " is not a finite number");
    }
    return value;
  }

  static long whole(String what, String token) {
    double value = number(what, token);
    if (value != Math.rint(value) || value < 0 || value > 1e15) {
      throw new BadInputException(
          what + " " + Names.quote(token) + " is not a whole number from 0");
    }
    return (long) value;
  }
}
