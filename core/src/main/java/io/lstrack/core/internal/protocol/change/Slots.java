package io.lstrack.core.internal.protocol.change;

import io.lstrack.core.Graph;
import io.lstrack.core.Model;
import io.lstrack.core.Sensor;
import io.lstrack.core.Tracker;
import io.lstrack.core.internal.math.SensorId;
import io.lstrack.core.internal.support.Limits;
import io.lstrack.core.internal.support.Names;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Gives each sensor a {@link SensorId} that no change of the model shifts, by which its readings
 * travel and wait. In the first model the slots are the sensors' places. A sensor that comes to an
 * agent later gets that agent's next slot, and none is ever given back. It is immutable.
 */
public final class Slots {
  private static final int MAX_PER_AGENT = 65_000;

  /** By agent and slot. */
  private final List<List<String>> names;

  private final Map<String, Entry> entries;

  /**
   * All that a name has stood for.
   *
   * @param ids one for each agent that has owned it, the first owner's first
   * @param range takes every reading that some model takes; null if it was always a constant row
   */
  public record Entry(List<Integer> ids, @Nullable Range range) {}

  private Slots(List<List<String>> names, Map<String, Entry> entries) {
    this.names = names;
    this.entries = entries;
  }

  public static Slots of(Tracker tracker) {
    List<List<String>> none = Collections.nCopies(tracker.graph().agents().size(), List.of());
    return new Slots(none, Map.of()).with(tracker.model(), tracker.graph());
  }

  /** These slots, and those that a later model needs. */
  public Slots with(Model model, Graph graph) {
    List<List<String>> moreNames = names.stream().<List<String>>map(ArrayList::new).toList();
    Map<String, Entry> more = new HashMap<>(entries);
    for (Sensor sensor : model.sensors()) {
      int agent = Collections.binarySearch(graph.agents(), sensor.agent(), Names.ORDER);
      Entry before = more.getOrDefault(sensor.name(), new Entry(List.of(), null));
      List<Integer> ids = new ArrayList<>(before.ids);
      if (ids.stream().noneMatch(id -> SensorId.agent(id) == agent)) {
        ids.add(SensorId.of(agent, moreNames.get(agent).size()));
        moreNames.get(agent).add(sensor.name());
        Limits.check(
            "sensors that one agent has had since the last reset",
            moreNames.get(agent).size(),
            MAX_PER_AGENT);
      }
      Range range = before.range;
      if (!sensor.isConstant()) {
        range = range == null ? Range.of(sensor) : range.join(Range.of(sensor));
      }
      more.put(sensor.name(), new Entry(ids, range));
    }
    return new Slots(moreNames, more);
  }

  /** By name. Do not change it. */
  public Map<String, Entry> entries() {
    return entries;
  }

  public String nameOf(int id) {
    return names.get(SensorId.agent(id)).get(SensorId.place(id));
  }

  List<String> namesOf(int agent) {
    return names.get(agent);
  }
}
