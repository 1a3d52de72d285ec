package io.lstrack.core.internal.routing;

import io.lstrack.core.Rejection;
import io.lstrack.core.Rejection.Reason;
import io.lstrack.core.Sensor;
import io.lstrack.core.Timeline;
import io.lstrack.core.internal.Limits;
import io.lstrack.core.internal.SensorId;
import io.lstrack.core.internal.exchange.Message.Readings;
import io.lstrack.core.internal.exchange.Message.Tick;
import io.lstrack.core.internal.exchange.Outbox;
import io.lstrack.core.internal.exchange.Source;
import io.lstrack.core.internal.plan.Address;
import io.lstrack.core.internal.plan.Plan;
import io.lstrack.core.internal.time.Time;
import java.time.Duration;
import java.time.Instant;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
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

  /**
   * Where a sensor's readings go, and the range in which they are taken.
   *
   * @param partition its place in {@link #partitions}
   */
  private record Route(int id, int partition, double min, double max) {
    static Route of(Sensor sensor, int id, int partition) {
      double largest = Limits.largestReading(sensor.sigma());
      double min = Math.max(sensor.min(), -largest);
      double max = Math.min(sensor.max(), largest);
      return new Route(id, partition, min, max);
    }
  }

  private record Problem(Reason reason, String detail) {}

  private final Timeline timeline;
  private final long periodMs;
  private final long usualLeadMs;
  private final Feed feed;
  private final List<Address> partitions;
  private final Map<String, Route> routes = new HashMap<>();
  private final Set<String> constantRows = new HashSet<>();

  public Router(Plan plan, int site, Feed feed) {
    timeline = plan.tracker().timeline();
    periodMs = (long) timeline.periodMs();
    usualLeadMs = (long) (LEAD_STEPS * timeline.periodMs());
    this.feed = feed;
    partitions = plan.layout().addressesOf(site);
    for (int partition = 0; partition < partitions.size(); partition++) {
      for (int agent : plan.layout().agentsAt(partitions.get(partition))) {
        List<Sensor> sensors = plan.sensorsOf(agent);
        for (int place = 0; place < sensors.size(); place++) {
          Sensor sensor = sensors.get(place);
          if (sensor.isConstant()) {
            constantRows.add(sensor.name());
          } else {
            routes.put(sensor.name(), Route.of(sensor, SensorId.of(agent, place), partition));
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
    AcceptedReadings accepted =
        new AcceptedReadings(Math.min(values.size(), routes.size()), partitions.size());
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
        accepted.add(route.partition, route.id, value == null ? Double.NaN : value);
      }
    }
    if (untimely == null) {
      send(source, arrival, time, lead(named == routes.size()), accepted, out);
    }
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
    return namesEverySensor ? Math.max(usualLeadMs, FULL_ROW_LEAD_MS) : usualLeadMs;
  }

  private void send(
      Source source, long arrival, Instant time, long lead, AcceptedReadings accepted, Outbox out) {
    long step = timeline.stepAt(time);
    long timeMs = time.toEpochMilli();
    long due =
        feed == Feed.FILE ? arrival : Math.max(arrival, timeline.timeOf(step).toEpochMilli());
    accepted.forEachGroup(
        (partition, sensors, values) ->
            out.send(
                partitions.get(partition),
                new Readings(source, step, timeMs, arrival, due, lead, sensors, values)));
  }

  private @Nullable Problem check(Instant time, long arrival) {
    if (time.isBefore(EARLIEST)) {
      return new Problem(Reason.LATE, "its time is before " + EARLIEST);
    }
    long tolerance = Math.max(AHEAD_MS, periodMs);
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
    return value < route.min || value > route.max
        ? new Problem(Reason.OUT_OF_RANGE, "it is not between " + route.min + " and " + route.max)
        : null;
  }
}
