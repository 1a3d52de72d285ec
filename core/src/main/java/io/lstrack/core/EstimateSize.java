package io.lstrack.core;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.lstrack.core.KafkaSettings.Format;
import io.lstrack.core.internal.support.GroupOwners;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * Bounds the part of an estimate's record that grows with the model. It leaves out the lists that
 * can be cut short when a record is made: undetermined, held and doubted.
 */
final class EstimateSize {
  /** A number at full precision in JSON, with the colon before it. */
  private static final int JSON_NUMBER_BYTES = 25;

  private EstimateSize() {}

  /** The largest estimate names every unknown, and every sensor as missing or uncheckable. */
  static long largest(Tracker tracker, Format format) {
    Model model = tracker.model();
    int number = format == Format.JSON ? JSON_NUMBER_BYTES : Double.BYTES;
    long unknowns = model.unknowns().stream().mapToLong(u -> bytes(u, format) + number).sum();
    long sensors = model.sensors().stream().mapToLong(s -> bytes(s.name(), format)).sum();
    long sites =
        tracker.patience().isEmpty()
            ? 0
            : tracker.sites().stream().mapToLong(s -> bytes(s.name(), format)).sum();
    // One removal takes a single row, or at most an outermost group.
    Map<List<String>, Long> removals = new HashMap<>();
    for (Sensor s : model.sensors()) {
      List<String> key =
          List.of(GroupOwners.outermost(s.group()), s.group().isEmpty() ? s.name() : "");
      removals.merge(key, bytes(s.name(), format), Long::sum);
    }
    long removed =
        removals.values().stream()
            .sorted(Comparator.reverseOrder())
            .limit(tracker.badData().map(BadData::most).orElse(0))
            .reduce(0L, Long::sum);
    return sites + removed + unknowns * (tracker.standardErrors() ? 2 : 1) + sensors;
  }

  /** JSON adds two quotes and a comma to a name. Avro adds its length, in one byte below 64. */
  private static long bytes(String name, Format format) {
    long length = name.getBytes(UTF_8).length;
    return length + (format == Format.JSON ? 3 : length < 64 ? 1 : 2);
  }
}
