package io.lstrack.core.internal.routing;

import io.lstrack.core.Rejection;
import io.lstrack.core.Rejection.Reason;
import io.lstrack.core.Sensor;
import io.lstrack.core.internal.Limits;
import io.lstrack.core.internal.exchange.Message.Readings;
import io.lstrack.core.internal.exchange.Message.Tick;
import io.lstrack.core.internal.exchange.Outbox;
import io.lstrack.core.internal.exchange.Source;
import io.lstrack.core.internal.plan.Address;
import io.lstrack.core.internal.plan.Plan;
import io.lstrack.core.internal.plan.SensorId;
import io.lstrack.core.internal.time.Time;
import java.time.Duration;
import java.time.Instant;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** Checks a site's observations and forwards each reading to its agent. It keeps no state. */
public final class Router {
  private static final long AHEAD_MS = Duration.ofMinutes(10).toMillis();
  private static final int LEAD_STEPS = 16;
  private static final long FULL_ROW_LEAD_MS = Duration.ofDays(180).toMillis();
  private static final Instant EARLIEST = Instant.parse("-9999-01-01T00:00:00Z");
  private static final Instant LATEST = Instant.parse("9999-12-31T23:59:59Z");

  /** Where observations come from. */
  public enum Feed {
    /** Anywhere, so a time may be wrong. */
    OPEN,
    /** A file, in order of steps. Its times are taken as they are, also those in the future. */
    FILE
  }

  private record Route(Sensor sensor, int id, Address address) {}

  private record Problem(Reason reason, String detail) {}

  private final Plan plan;
  private final Feed feed;
  private final List<Address> partitions;
  private final Map<String, Route> routes = new HashMap<>();
  private final Set<String> constantRows = new HashSet<>();

  public Router(Plan plan, int site, Feed feed) {
    this.plan = plan;
    this.feed = feed;
    partitions = plan.layout().addresses().stream().filter(a -> a.site() == site).toList();
    for (Address address : partitions) {
      for (int agent : plan.layout().agentsAt(address)) {
        List<Sensor> sensors = plan.sensorsOf(agent);
        for (int place = 0; place < sensors.size(); place++) {
          Sensor sensor = sensors.get(place);
          if (sensor.isConstant()) {
            constantRows.add(sensor.name());
          } else {
            routes.put(sensor.name(), new Route(sensor, SensorId.of(agent, place), address));
          }
        }
      }
    }
  }

  /** Forwards an observation's good readings and rejects the others. */
  public void route(
      Source source,
      long arrival,
      Instant time,
      Map<String, ? extends @Nullable Double> values,
      Outbox out) {
    Problem untimely = check(time, arrival);
    Map<Address, SortedMap<Integer, Double>> accepted = new LinkedHashMap<>();
    int named = 0;
    for (Map.Entry<String, ? extends @Nullable Double> entry : values.entrySet()) {
      Route route = routes.get(entry.getKey());
      Double value = entry.getValue();
      Problem problem = untimely != null ? untimely : check(entry.getKey(), route, value);
      named += route == null ? 0 : 1;
      if (problem != null) {
        out.reject(
            source, new Rejection(problem.reason, problem.detail, entry.getKey(), time, value));
      } else if (route != null) {
        accepted
            .computeIfAbsent(route.address, address -> new TreeMap<>())
            .put(route.id, value == null ? Double.NaN : value);
      }
    }
    long lead = lead(named == routes.size());
    accepted.forEach(
        (address, readings) -> out.send(address, message(source, arrival, time, lead, readings)));
  }

  /** Sends a tick to every partition of the site. */
  public void tick(Tick tick, Outbox out) {
    partitions.forEach(address -> out.send(address, tick));
  }

  public boolean knows(String sensor) {
    return routes.containsKey(sensor) || constantRows.contains(sensor);
  }

  /**
   * How far an observation may jump ahead before its date is doubted. One that names every sensor
   * is more likely the end of a gap than a mistake, so it may jump further, though not by a year.
   */
  private long lead(boolean namesEverySensor) {
    if (feed == Feed.FILE) {
      return Time.NEVER;
    }
    long usual = (long) (LEAD_STEPS * plan.tracker().timeline().periodMs());
    return namesEverySensor ? Math.max(usual, FULL_ROW_LEAD_MS) : usual;
  }

  private Readings message(
      Source source, long arrival, Instant time, long lead, SortedMap<Integer, Double> values) {
    long step = plan.tracker().timeline().stepAt(time);
    long stepTime = plan.tracker().timeline().timeOf(step).toEpochMilli();
    return new Readings(
        source,
        step,
        time.toEpochMilli(),
        arrival,
        feed == Feed.FILE ? arrival : Math.max(arrival, stepTime),
        lead,
        values.keySet().stream().mapToInt(Integer::intValue).toArray(),
        values.values().stream().mapToDouble(Double::doubleValue).toArray());
  }

  private @Nullable Problem check(Instant time, long arrival) {
    if (time.isBefore(EARLIEST)) {
      return new Problem(Reason.LATE, "its time is before " + EARLIEST);
    }
    long tolerance = Math.max(AHEAD_MS, (long) plan.tracker().timeline().periodMs());
    Instant limit = feed == Feed.FILE ? LATEST : Instant.ofEpochMilli(arrival + tolerance);
    return time.isAfter(limit)
        ? new Problem(Reason.AHEAD, "its time is after " + limit + ", the latest that is believed")
        : null;
  }

  private @Nullable Problem check(String name, @Nullable Route route, @Nullable Double value) {
    if (route == null) {
      return new Problem(
          Reason.UNKNOWN_SENSOR,
          constantRows.contains(name)
              ? "it is a constant row of the model, which takes no readings"
              : "no agent of this site has such a sensor");
    }
    if (value == null) {
      return null;
    }
    if (!Double.isFinite(value)) {
      return new Problem(Reason.NOT_FINITE, "it is " + value);
    }
    double largest = Limits.largestReading(route.sensor.sigma());
    double min = Math.max(route.sensor.min(), -largest);
    double max = Math.min(route.sensor.max(), largest);
    return value < min || value > max
        ? new Problem(Reason.OUT_OF_RANGE, "it is not between " + min + " and " + max)
        : null;
  }
}
