package io.lstrack.core.internal.support;

import io.lstrack.core.BadInputException;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Map;

/** Checks, orders and prints the names that users choose. */
public final class Names {
  /** Alphabetical, with runs of digits by value: {@code a2} comes before {@code a10}. */
  public static final Comparator<String> ORDER =
      ((Comparator<String>) Names::compareByValue).thenComparing(Comparator.naturalOrder());

  private Names() {}

  /** Refuses a name that is empty, too long or holds a control character. */
  public static void check(String kind, String name) {
    if (name.isBlank()) {
      throw new BadInputException("the " + kind + " has no name");
    }
    if (name.length() > Limits.NAME_LENGTH) {
      throw new BadInputException(
          "%s %s is longer than %d characters".formatted(kind, quote(name), Limits.NAME_LENGTH));
    }
    if (name.chars().anyMatch(Character::isISOControl)) {
      throw new BadInputException(kind + " " + quote(name) + " holds a control character");
    }
  }

  /** Foreign text for a message or a log: quoted, on one line, and of bounded length. */
  public static String quote(String text) {
    return "'" + printable(text, Limits.NAME_LENGTH) + "'";
  }

  /** Foreign text on one line, cut short after so many characters. */
  static String printable(String text, int maxLength) {
    StringBuilder line = new StringBuilder();
    int shown = Math.min(text.length(), maxLength);
    for (int i = 0; i < shown; i++) {
      char c = text.charAt(i);
      if (isUnprintable(c)) {
        line.append("\\u%04x".formatted((int) c));
      } else {
        line.append(c);
      }
    }
    return line.append(shown < text.length() ? "..." : "").toString();
  }

  /** An immutable map from each of these distinct names to the value at its place, in order. */
  public static Map<String, Double> zip(List<String> names, double[] values) {
    return Collections.unmodifiableMap(NamedValues.of(names, values));
  }

  /** The reverse of {@link #zip}, with NaN for a name that the map lacks. */
  public static double[] unzip(List<String> names, Map<String, Double> named) {
    return names.stream().mapToDouble(name -> named.getOrDefault(name, Double.NaN)).toArray();
  }

  /** Whether a character could break or reorder a log's line, or is invisible. */
  private static boolean isUnprintable(char c) {
    return switch (Character.getType(c)) {
      case Character.CONTROL,
          Character.FORMAT,
          Character.LINE_SEPARATOR,
          Character.PARAGRAPH_SEPARATOR ->
          true;
      default -> false;
    };
  }

  private static int compareByValue(String a, String b) {
    int i = 0;
    int j = 0;
    while (i < a.length() && j < b.length()) {
      int endA = endOfDigits(a, i);
      int endB = endOfDigits(b, j);
      boolean numbers = endA > i && endB > j;
      if (numbers && endA - i != endB - j) {
        return (endA - i) - (endB - j);
      }
      for (int left = numbers ? endA - i : 1; left > 0; left--) {
        int order = a.charAt(i++) - b.charAt(j++);
        if (order != 0) {
          return order;
        }
      }
    }
    return (a.length() - i) - (b.length() - j);
  }

  private static int endOfDigits(String text, int from) {
    int end = from;
    while (end < text.length() && text.charAt(end) >= '0' && text.charAt(end) <= '9') {
      end++;
    }
    return end;
  }
}
