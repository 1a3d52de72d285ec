package io.lstrack.core.internal.input.text;

import static java.util.stream.Collectors.joining;

import io.lstrack.core.BadInputException;
import io.lstrack.core.internal.support.Limits;
import io.lstrack.core.internal.support.Names;
import java.nio.charset.Charset;
import java.text.Normalizer;
import java.util.Arrays;
import java.util.Collection;
import java.util.Locale;
import java.util.stream.IntStream;

/** Trims, compares and looks up the words that people type, whatever their letter case. */
public final class Spelling {
  private Spelling() {}

  /** The constant that a word such as {@code day-first} names, in any letter case. */
  public static <E extends Enum<E>> E choice(String word, Class<E> type) {
    for (E constant : type.getEnumConstants()) {
      if (of(constant).equals(fold(word))) {
        return constant;
      }
    }
    throw new BadInputException(
        Names.quote(word)
            + " is not one of "
            + Arrays.stream(type.getEnumConstants()).map(Spelling::of).collect(joining(", ")));
  }

  /** The encoding of this name. */
  public static Charset encoding(String name) {
    try {
      return Charset.forName(name);
    } catch (IllegalArgumentException e) {
      throw new BadInputException(
          Names.quote(name) + " is not an encoding, such as UTF-8 or windows-1250", e);
    }
  }

  /** A constant as users write it. */
  public static String of(Enum<?> constant) {
    return constant.name().toLowerCase(Locale.ROOT).replace('_', '-');
  }

  /** Equal for words that differ only in letter case or in how their letters are stored. */
  public static String fold(String word) {
    return Normalizer.normalize(word, Normalizer.Form.NFKC)
        .toUpperCase(Locale.ROOT)
        .toLowerCase(Locale.ROOT);
  }

  /** Trimmed, and with each accent joined to its letter, which macOS may have stored apart. */
  public static String clean(String text) {
    String trimmed = trim(text);
    for (int i = 0; i < trimmed.length(); i++) {
      if (trimmed.charAt(i) >= 0x80) {
        return Normalizer.normalize(trimmed, Normalizer.Form.NFC);
      }
    }
    return trimmed;
  }

  /** Without the spaces and invisible marks that editors leave at the ends. */
  public static String trim(String text) {
    int start = 0;
    int end = text.length();
    while (start < end && isInvisible(text.charAt(start))) {
      start++;
    }
    while (end > start && isInvisible(text.charAt(end - 1))) {
      end--;
    }
    return text.substring(start, end);
  }

  /** The end of a message about an unknown word. It names the nearest known one, if any is near. */
  public static String suggestion(String word, Collection<String> known) {
    if (word.length() > 2 * Limits.NAME_LENGTH) {
      return "";
    }
    String folded = fold(word);
    String advice = "";
    int least = Math.max(2, word.length() / 2) + 1;
    for (String candidate : known) {
      int edits = edits(folded, fold(candidate));
      if (edits < least) {
        least = edits;
        advice = "; did you mean " + Names.quote(candidate) + "?";
      }
    }
    return advice;
  }

  private static boolean isInvisible(char c) {
    if (c < 0x80) {
      // 0x1a ends files that come from DOS.
      return Character.isWhitespace(c) || c == 0x1a;
    }
    return Character.isSpaceChar(c) || Character.getType(c) == Character.FORMAT;
  }

  /** Levenshtein's distance. */
  private static int edits(String a, String b) {
    int[] row = IntStream.rangeClosed(0, b.length()).toArray();
    for (int i = 0; i < a.length(); i++) {
      int diagonal = row[0]++;
      for (int j = 0; j < b.length(); j++) {
        int replaced = diagonal + (a.charAt(i) == b.charAt(j) ? 0 : 1);
        diagonal = row[j + 1];
        row[j + 1] = Math.min(replaced, Math.min(diagonal, row[j]) + 1);
      }
    }
    return row[b.length()];
  }
}
