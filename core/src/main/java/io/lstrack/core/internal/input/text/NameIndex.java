package io.lstrack.core.internal.input.text;

import io.lstrack.core.BadInputException;
import io.lstrack.core.internal.support.Names;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Finds names in a list: as spelled, or else in another letter case if only one name fits. */
public final class NameIndex {
  private final List<String> names;
  private final Map<String, Integer> exact = new HashMap<>();
  private final Map<String, Integer> folded = new HashMap<>();

  public NameIndex(List<String> names) {
    this.names = names;
    for (int i = 0; i < names.size(); i++) {
      exact.put(names.get(i), i);
      folded.merge(Spelling.fold(names.get(i)), i, (one, other) -> -1);
    }
  }

  /** The name's place in the list, or -1. */
  public int indexOf(String name) {
    Integer index = exact.get(name);
    return index != null ? index : folded.getOrDefault(Spelling.fold(name), -1);
  }

  /** The place of a name that must be in the list. The complaint has a {@code %s} for the name. */
  public int find(String name, String complaint) {
    int index = indexOf(name);
    if (index < 0) {
      throw new BadInputException(
          complaint.replace("%s", Names.quote(name)) + Spelling.suggestion(name, names));
    }
    return index;
  }
}
