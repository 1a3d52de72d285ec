package io.lstrack.core.internal.support;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * Counts estimates' warnings by their text, in bounded memory, so that each is shown once. The
 * texts that it gives back are safe to print. It is thread-safe.
 */
public final class WarningCounts {
  private static final int MAX_DISTINCT = 50;
  private static final int MAX_LENGTH = 1_000;
  private static final String OTHERS =
      "more than " + MAX_DISTINCT + " different warnings; the others are only in the estimates";

  private final Map<String, Long> counts = new LinkedHashMap<>();

  /** Counts each of these once, however often it is listed, and returns those that are new. */
  public synchronized List<String> add(List<String> warnings) {
    Set<String> counted = new HashSet<>();
    List<String> fresh = new ArrayList<>();
    for (String warning : warnings) {
      String text = Names.printable(warning, MAX_LENGTH);
      String key = counts.size() < MAX_DISTINCT || counts.containsKey(text) ? text : OTHERS;
      if (counted.add(key) && counts.merge(key, 1L, Long::sum) == 1) {
        fresh.add(key);
      }
    }
    return fresh;
  }

  /** How often each was added, in the order in which they first came. */
  public synchronized Map<String, Long> counts() {
    return new LinkedHashMap<>(counts);
  }
}
