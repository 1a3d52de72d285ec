package io.lstrack.core.internal.protocol.routing;

import io.lstrack.core.Rejection;
import io.lstrack.core.Rejection.Reason;
import io.lstrack.core.Timeline;
import io.lstrack.core.internal.math.SensorId;
import io.lstrack.core.internal.protocol.Time;
import io.lstrack.core.internal.protocol.change.Range;
import io.lstrack.core.internal.protocol.change.Revisions;
import io.lstrack.core.internal.protocol.change.Slots;
import io.lstrack.core.internal.protocol.exchange.Message;
import io.lstrack.core.internal.protocol.exchange.Message.Readings;
import io.lstrack.core.internal.protocol.exchange.Outbox;
import io.lstrack.core.internal.protocol.exchange.Routers;
import io.lstrack.core.internal.protocol.exchange.Source;
import io.lstrack.core.internal.protocol.plan.Address;
import io.lstrack.core.internal.protocol.plan.Layout;
import io.lstrack.core.internal.protocol.plan.Plan;
import java.time.Duration;
import java.time.Instant;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Checks a site's observations and forwards each reading to its agent. It keeps no state.
 *
 * <p>It does not know at which steps the model changes. So it forwards whatever any revision takes,
 * and the agents judge that by the revision of its step.
 */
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
   * Where a sensor's readings go: to each agent of the site that has owned it.
   *
   * @param partitions by id, places in {@link #partitions}
   */
  private record Route(int[] ids, int[] partitions, Range range) {}

  private record Problem(Reason reason, String detail) {}

  private final Timeline timeline;
  private final long periodMs;
  private final long usualLeadMs;
  private final Feed feed;
  private final List<Address> partitions;
  private final Map<String, Route> routes = new HashMap<>();
  private final Set<String> constantRows = new HashSet<>();
  private final int revision;
  private final int mostOwners;
  private final long reporting;

  public Router(Revisions revisions, int site, Feed feed) {
    Plan plan = revisions.plan(0);
    Layout layout = plan.layout();
    timeline = plan.tracker().timeline();
    periodMs = (long) timeline.periodMs();
    usualLeadMs = (long) (LEAD_STEPS * timeline.periodMs());
    this.feed = feed;
    partitions = layout.addressesOf(site);
    revision = revisions.latest();
    for (Map.Entry<String, Slots.Entry> sensor : revisions.slots().entries().entrySet()) {
      Range range = sensor.getValue().range();
      int[] ids =
          sensor.getValue().ids().stream()
              .mapToInt(Integer::intValue)
              .filter(id -> layout.siteOf(SensorId.agent(id)) == site)
              .toArray();
      if (ids.length > 0 && range == null) {
        constantRows.add(sensor.getKey());
      } else if (ids.length > 0 && range != null) {
        int[] places =
            Arrays.stream(ids)
                .map(id -> partitions.indexOf(layout.addressOf(SensorId.agent(id))))
                .toArray();
        routes.put(sensor.getKey(), new Route(ids, places, range));
      }
    }
    mostOwners = routes.values().stream().mapToInt(it -> it.ids.length).max().orElse(1);
    Set<String> hosted = Set.copyOf(plan.tracker().sites().get(site).agents());
    reporting =
        revisions.tracker(revision).model().sensors().stream()
            .filter(it -> !it.isConstant() && hosted.contains(it.agent()))
            .count();
  }

  /** The latest revision that it knows of. */
  public int revision() {
    return revision;
  }

  /**
   * Forwards an observation's good readings and rejects the others.
   *
   * @param arrival on a source topic, any time by which it had arrived
   */
  public void route(
      Source source,
      long arrival,
      Instant time,
      Map<String, ? extends @Nullable Double> values,
      Outbox out) {
    Problem untimely = check(time, arrival);
    AcceptedReadings accepted =
        new AcceptedReadings(
            mostOwners * Math.min(values.size(), routes.size()), partitions.size());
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
        for (int k = 0; k < route.ids.length; k++) {
          accepted.add(route.partitions[k], route.ids[k], value == null ? Double.NaN : value);
        }
      }
    }
    if (untimely == null) {
      send(source, arrival, time, lead(named >= reporting), accepted, out);
    }
  }

  /** Sends a message to every partition of the site. */
  public void broadcast(Message message, Outbox out) {
    partitions.forEach(address -> out.send(address, message));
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
    // On a source, the latest possible arrival starts a deadline, and the earliest must meet it.
    long earliest = Routers.isOnSource(source.router()) ? 0 : arrival;
    accepted.forEachGroup(
        (partition, sensors, values) ->
            out.send(
                partitions.get(partition),
                new Readings(source, step, timeMs, earliest, due, lead, sensors, values)));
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
    return route.range.excludes(value)
        ? new Problem(Reason.OUT_OF_RANGE, route.range.complaint())
        : null;
  }
}
