package io.lstrack.core.readings;

import io.lstrack.core.BadInputException;
import io.lstrack.core.internal.input.text.NameIndex;
import io.lstrack.core.internal.support.Names;
import java.util.LinkedHashSet;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;

/** The columns and sensors of a file that the model lacks. */
final class Skipped {
  private static final int MAX_NAMED = 10;

  private final boolean allowed;
  private final Set<String> names = new LinkedHashSet<>();

  Skipped(boolean allowed) {
    this.allowed = allowed;
  }

  /** A sensor's place in the model, or -1 if it is passed over. */
  int find(NameIndex sensors, String name) {
    if (allowed && sensors.indexOf(name) < 0) {
      add(name);
      return -1;
    }
    Names.check("sensor", name);
    try {
      return sensors.find(name, "unknown sensor %s: it is not in the model");
    } catch (BadInputException e) {
      throw new BadInputException(e.getMessage() + " (--skip-unknown passes over it)", e);
    }
  }

  void add(String name) {
    if (names.size() <= MAX_NAMED) {
      names.add(name);
    }
  }

  Optional<String> note() {
    String some =
        names.stream().limit(MAX_NAMED).map(Names::quote).collect(Collectors.joining(", "));
    return names.isEmpty()
        ? Optional.empty()
        : Optional.of(
            "skipped, as not in the model: "
                + some
                + (names.size() > MAX_NAMED ? " and more" : ""));
  }
}
