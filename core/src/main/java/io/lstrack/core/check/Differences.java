package io.lstrack.core.check;

import io.lstrack.core.Sensor;
import io.lstrack.core.Tracker;
import io.lstrack.core.internal.math.algebra.PseudoInverse;
import io.lstrack.core.internal.math.algebra.WeightedRows;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;

/**
 * What a change of a tracker's settings does.
 *
 * @param added the sensors that are new
 * @param removed those that are gone
 * @param changed by each other sensor that differs, in what: {@code agent}, {@code sigma}, {@code
 *     coefficients}, {@code min}, {@code max}, {@code constant}, {@code offset} or {@code group}
 * @param settings which of {@code filter} and {@code hold} differ
 * @param rankBefore of the rows in the model, which may be those of one site
 * @param lost the unknowns that those rows no longer determine
 */
public record Differences(
    List<String> added,
    List<String> removed,
    Map<String, List<String>> changed,
    List<String> settings,
    int rankBefore,
    int rankAfter,
    List<String> lost) {
  private static final List<Map.Entry<String, Function<Sensor, ?>>> ASPECTS =
      List.of(
          Map.entry("agent", Sensor::agent),
          Map.entry("sigma", Sensor::sigma),
          Map.entry("coefficients", Sensor::coefficients),
          Map.entry("min", Sensor::min),
          Map.entry("max", Sensor::max),
          Map.entry("constant", sensor -> Optional.ofNullable(sensor.constant())),
          Map.entry("offset", Sensor::offset),
          Map.entry("group", Sensor::group));

  /** Compares two trackers that have the same unknowns. */
  public static Differences between(Tracker before, Tracker after) {
    Map<String, Sensor> gone = new LinkedHashMap<>();
    before.model().sensors().forEach(sensor -> gone.put(sensor.name(), sensor));
    List<String> added = new ArrayList<>();
    Map<String, List<String>> changed = new LinkedHashMap<>();
    for (Sensor sensor : after.model().sensors()) {
      Sensor earlier = gone.remove(sensor.name());
      if (earlier == null) {
        added.add(sensor.name());
      } else if (!earlier.equals(sensor)) {
        changed.put(sensor.name(), aspects(earlier, sensor));
      }
    }
    List<String> settings = new ArrayList<>();
    if (!before.filter().equals(after.filter())) {
      settings.add("filter");
    }
    if (!before.hold().equals(after.hold())) {
      settings.add("hold");
    }
    PseudoInverse first = new PseudoInverse(WeightedRows.of(before.model()));
    PseudoInverse second = new PseudoInverse(WeightedRows.of(after.model()));
    BitSet lost = second.undetermined();
    lost.andNot(first.undetermined());
    return new Differences(
        added,
        List.copyOf(gone.keySet()),
        changed,
        settings,
        first.rank(),
        second.rank(),
        lost.stream().mapToObj(after.model().unknowns()::get).toList());
  }

  /** Whether nothing differs. */
  public boolean isEmpty() {
    return added.isEmpty() && removed.isEmpty() && changed.isEmpty() && settings.isEmpty();
  }

  private static List<String> aspects(Sensor earlier, Sensor later) {
    return ASPECTS.stream()
        .filter(it -> !it.getValue().apply(earlier).equals(it.getValue().apply(later)))
        .map(Map.Entry::getKey)
        .toList();
  }
}
