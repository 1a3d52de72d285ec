package io.lstrack.core.readings;

import io.lstrack.core.Sensor;
import java.util.BitSet;
import java.util.Collections;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.NoSuchElementException;
import org.jspecify.annotations.Nullable;

/**
 * Gathers sorted lines into rows. One cursor collects each sensor's first reading in a step, and a
 * second follows it to hand out the repeats, so that no step has to fit in the heap.
 */
final class RowIterator implements Iterator<Row> {
  private final List<Sensor> sensors;
  private final SortedLines.Cursor leader;
  private final SortedLines.Cursor follower;
  private final BitSet seen = new BitSet();
  private long step;
  private long linesBehind;
  private @Nullable Row repeats;

  RowIterator(List<Sensor> sensors, SortedLines lines) {
    this.sensors = sensors;
    this.leader = lines.cursor();
    this.follower = lines.cursor();
  }

  @Override
  public boolean hasNext() {
    for (; repeats == null && linesBehind > 0; linesBehind--) {
      repeats = repeatsIn(follower.next());
    }
    return repeats != null || leader.hasNext();
  }

  @Override
  public Row next() {
    if (!hasNext()) {
      throw new NoSuchElementException();
    }
    Row row = repeats != null ? repeats : nextStep();
    repeats = null;
    return row;
  }

  private Row nextStep() {
    Map<String, @Nullable Double> values = new LinkedHashMap<>(2 * sensors.size());
    for (Sensor sensor : sensors) {
      if (!sensor.isConstant()) {
        values.put(sensor.name(), null);
      }
    }
    step = leader.nextStep();
    for (; leader.hasNext() && leader.nextStep() == step; linesBehind++) {
      Line line = leader.next();
      for (int i = 0; i < line.sensors().length; i++) {
        values.putIfAbsent(sensors.get(line.sensors()[i]).name(), line.values()[i]);
      }
    }
    seen.clear();
    return new Row(step, Collections.unmodifiableMap(values));
  }

  private @Nullable Row repeatsIn(Line line) {
    Map<String, @Nullable Double> values = new LinkedHashMap<>();
    for (int i = 0; i < line.sensors().length; i++) {
      int sensor = line.sensors()[i];
      if (seen.get(sensor)) {
        values.put(sensors.get(sensor).name(), line.values()[i]);
      }
      seen.set(sensor);
    }
    return values.isEmpty() ? null : new Row(step, Collections.unmodifiableMap(values));
  }
}
