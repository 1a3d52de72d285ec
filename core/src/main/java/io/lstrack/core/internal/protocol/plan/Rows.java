package io.lstrack.core.internal.protocol.plan;

import io.lstrack.core.Sensor;
import io.lstrack.core.Tracker;
import io.lstrack.core.internal.math.SensorId;
import io.lstrack.core.internal.math.algebra.SparseMatrix;
import io.lstrack.core.internal.math.algebra.WeightedRows;
import io.lstrack.core.internal.math.law.Ownership;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/** The model's rows by agent, and the names of their sensors. */
public final class Rows {
  private final Tracker tracker;
  private final Ownership ownership;
  private final SparseMatrix matrix;
  private final Map<String, Integer> sitesBySensor = new HashMap<>();

  Rows(Tracker tracker, Layout layout) {
    this.tracker = tracker;
    ownership = new Ownership(tracker);
    matrix = SparseMatrix.of(tracker.model());
    for (int agent = 0; agent < tracker.graph().agents().size(); agent++) {
      int site = layout.siteOf(agent);
      sensorsOf(agent).stream()
          .filter(sensor -> !sensor.isConstant())
          .forEach(sensor -> sitesBySensor.put(sensor.name(), site));
    }
  }

  public Ownership ownership() {
    return ownership;
  }

  /** An agent's rows, not weighted. */
  public SparseMatrix matrixOf(int agent) {
    return matrix.slice(ownership.first(agent), ownership.end(agent));
  }

  /** An agent's rows with their sigmas. */
  public WeightedRows weightedOf(int agent) {
    return new WeightedRows(
        matrixOf(agent), sensorsOf(agent).stream().mapToDouble(Sensor::sigma).toArray());
  }

  /** An agent's sensors, by place. There are none if the model lacks its site. */
  public List<Sensor> sensorsOf(int agent) {
    return tracker.model().sensors().subList(ownership.first(agent), ownership.end(agent));
  }

  /** Whether a site has a sensor of this name that is not a constant row. */
  public boolean takesReadings(int site, String sensor) {
    return sitesBySensor.getOrDefault(sensor, -1) == site;
  }

  /** A sensor's name. If the model lacks its site, that is "agent#place", or "agent#*" for all. */
  public String nameOf(int id) {
    int agent = SensorId.agent(id);
    List<Sensor> sensors = sensorsOf(agent);
    int place = SensorId.place(id);
    return place < sensors.size()
        ? sensors.get(place).name()
        : tracker.graph().agents().get(agent) + "#" + (SensorId.isAbsence(id) ? "*" : place + 1);
  }

  /** The names of some sensors, with each row of an absent agent if the model has them. */
  public List<String> namesOf(int[] ids) {
    if (ids.length == 0) {
      return List.of();
    }
    return Arrays.stream(ids)
        .flatMap(
            id -> {
              int agent = SensorId.agent(id);
              int rows = SensorId.isAbsence(id) ? sensorsOf(agent).size() : 0;
              return rows == 0
                  ? IntStream.of(id)
                  : IntStream.range(0, rows).map(place -> SensorId.of(agent, place));
            })
        .mapToObj(this::nameOf)
        .toList();
  }
}
