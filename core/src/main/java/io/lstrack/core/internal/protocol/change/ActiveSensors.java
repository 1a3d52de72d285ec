package io.lstrack.core.internal.protocol.change;

import static java.util.Objects.requireNonNull;

import io.lstrack.core.Rejection;
import io.lstrack.core.Sensor;
import io.lstrack.core.internal.math.SensorId;
import io.lstrack.core.internal.protocol.plan.Plan;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** An agent's sensors in one revision, by the {@link Slots} under which their readings come. */
public final class ActiveSensors {
  private final Plan plan;
  private final int agent;
  private final Revisions revisions;
  private final int[] places;
  private final int rows;
  private final int reporting;

  /** By place; null while the routers alone judge the readings. */
  private final Range @Nullable [] ranges;

  /**
   * Looks the sensors up.
   *
   * @param judges whether there has been a change, so that routers let more through than it takes
   */
  public ActiveSensors(Revisions revisions, int revision, int agent, boolean judges) {
    this.revisions = revisions;
    this.agent = agent;
    plan = revisions.plan(revision);
    List<Sensor> sensors = plan.rows().sensorsOf(agent);
    Map<String, Integer> byName = new HashMap<>();
    for (int place = 0; place < sensors.size(); place++) {
      if (!sensors.get(place).isConstant()) {
        byName.put(sensors.get(place).name(), place);
      }
    }
    places =
        revisions.slots().namesOf(agent).stream()
            .mapToInt(name -> byName.getOrDefault(name, -1))
            .toArray();
    rows = sensors.size();
    reporting = byName.size();
    ranges = judges ? sensors.stream().map(Range::of).toArray(Range[]::new) : null;
  }

  public int rows() {
    return rows;
  }

  /** How many of the rows take readings. */
  public int reporting() {
    return reporting;
  }

  /** The place of the sensor that takes this reading, or -1. */
  public int placeOf(int id, double value) {
    int place = placeOf(id);
    return place >= 0 && ranges != null && ranges[place].excludes(value) ? -1 : place;
  }

  /**
   * Why no sensor takes a reading. It is null for a sensor that another agent has now, and at all
   * but one of the agents that have had a sensor which is gone.
   */
  public @Nullable Rejection objection(int id, double value, Instant time) {
    String name = nameOf(id);
    int place = placeOf(id);
    if (place >= 0) {
      return new Rejection(
          Rejection.Reason.OUT_OF_RANGE,
          requireNonNull(ranges)[place].complaint(),
          name,
          time,
          value);
    }
    int site = plan.layout().siteOf(agent);
    int first =
        requireNonNull(revisions.slots().entries().get(name)).ids().stream()
            .filter(it -> plan.layout().siteOf(SensorId.agent(it)) == site)
            .findFirst()
            .orElseThrow();
    return first != id || plan.rows().takesReadings(site, name)
        ? null
        : new Rejection(
            Rejection.Reason.UNKNOWN_SENSOR,
            "the model of its step has no such sensor at this site",
            name,
            time,
            value);
  }

  public String nameOf(int id) {
    return revisions.slots().nameOf(id);
  }

  private int placeOf(int id) {
    int slot = SensorId.place(id);
    return slot < places.length ? places[slot] : -1;
  }
}
