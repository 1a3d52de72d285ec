package io.lstrack.core.internal.support;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;

/**
 * Counts estimates' warnings by their text, in bounded memory, so that each is shown once. Two that
 * differ only in the amount by which a row is missed count as one, or a lasting leak would crowd
 * out all others. The texts that it gives back are safe to print. It is thread-safe.
 */
public final class WarningCounts {
  private static final int MAX_DISTINCT = 50;
  private static final int MAX_LENGTH = 1_000;
  private static final String OTHERS =
      "more than " + MAX_DISTINCT + " different warnings; the others are only in the estimates";

  private static final Pattern AMOUNT =
      Pattern.compile("(?<=miss it|') by -?\\d[\\d.]*(e[-+]\\d+)?");

  /** By the text without its amounts. */
  private final Map<String, Count> counts = new LinkedHashMap<>();

  private record Count(String first, long times, boolean varies) {
    Count plus(Count one) {
      return new Count(first, times + 1, varies || !first.equals(one.first));
    }

    String text() {
      return varies ? first + " at first, and by other amounts later" : first;
    }
  }

  /** Counts each of these once, however often it is listed, and returns those that are new. */
  public synchronized List<String> add(List<String> warnings) {
    Set<String> counted = new HashSet<>();
    List<String> fresh = new ArrayList<>();
    for (String warning : warnings) {
      String text = Names.printable(warning, MAX_LENGTH);
      String key = AMOUNT.matcher(text).replaceAll("");
      if (counts.size() >= MAX_DISTINCT && !counts.containsKey(key)) {
        key = OTHERS;
        text = OTHERS;
      }
      if (counted.add(key)
          && counts.merge(key, new Count(text, 1, false), Count::plus).times == 1) {
        fresh.add(text);
      }
    }
    return fresh;
  }

  /** How often each was added, in the order in which they first came. */
  public synchronized Map<String, Long> counts() {
    Map<String, Long> byText = new LinkedHashMap<>();
    counts.values().forEach(count -> byText.put(count.text(), count.times));
    return byText;
  }
}
