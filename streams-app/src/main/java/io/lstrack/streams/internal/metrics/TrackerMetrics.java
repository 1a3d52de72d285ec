package io.lstrack.streams.internal.metrics;

import io.lstrack.core.Rejection.Reason;
import io.lstrack.core.internal.protocol.link.LinkStatus;
import io.lstrack.core.internal.protocol.link.LinkStatus.Timing;
import io.micrometer.core.instrument.FunctionCounter;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.binder.MeterBinder;
import java.util.Arrays;
import java.util.function.ToDoubleFunction;
import java.util.stream.Stream;

/** An instance's activity as meters. They are read on demand, and add nothing to the loop. */
public final class TrackerMetrics implements MeterBinder {
  private final Activity activity;

  public TrackerMetrics(Activity activity) {
    this.activity = activity;
  }

  @Override
  public void bindTo(MeterRegistry registry) {
    counter("observations", "Observations read", Activity::observations).register(registry);
    counter("observations.lost", "Observations deleted before they were read", Activity::lost)
        .register(registry);
    counter("portions", "Portion records written", Activity::portions).register(registry);
    counter("portion", "Size of the portion records' values", Activity::portionBytes)
        .baseUnit("bytes")
        .register(registry);
    counter("estimates", "Estimates published", Activity::estimates).register(registry);
    counter("estimates.warned", "Estimates published with warnings", Activity::warnedEstimates)
        .register(registry);
    gauge(
            "chi.squared.per.degree.of.freedom",
            "Mean of the last 100 tested steps, after removal; near 1 if the sigmas are right and"
                + " no filter is set",
            it -> it.chiSquared().mean())
        .register(registry);
    // Every reason starts at zero, or a rate would miss its first reject.
    Stream.concat(
            Stream.of("undecodable", "link"), Arrays.stream(Reason.values()).map(Reason::label))
        .forEach(
            reason ->
                counter("rejects", "Rejects written", it -> it.rejects().getOrDefault(reason, 0L))
                    .tag("reason", reason)
                    .register(registry));
    gauge("backlog", "Observations that wait for a router", Activity::backlog).register(registry);
    gauge(
            "trim.denied",
            "1 if the exchange topic may not be trimmed",
            it -> it.isTrimDenied() ? 1 : 0)
        .register(registry);
    for (Stalls.Cause cause : Stalls.Cause.values()) {
      gauge("stall", "How long a stall has lasted", it -> stallSeconds(it, cause))
          .baseUnit("seconds")
          .tag("cause", cause.label())
          .register(registry);
    }
    gauge("agents", "Agents hosted here", it -> it.agents().size()).register(registry);
    gauge("wait", "Longest current wait of an agent for a neighbour", TrackerMetrics::longestWait)
        .baseUnit("seconds")
        .register(registry);
    activity.links().forEach(link -> bind(link, registry));
    for (SourceActivity source : activity.sources()) {
      Stream.of(
              counter(
                  "source.skipped",
                  "Records without a reading for the site",
                  it -> source.skipped()),
              counter(
                  "source.unknown",
                  "Readings of sensors that the site lacks",
                  it -> source.unknown()))
          .forEach(meter -> meter.tag("topic", source.topic()).register(registry));
    }
  }

  private void bind(LinkActivity link, MeterRegistry registry) {
    Stream.of(
            counter("link.sent", "Size of the values written for a site", it -> link.sentBytes()),
            counter("link.received", "Size of those read from it", it -> link.receivedBytes()))
        .forEach(meter -> meter.baseUnit("bytes").tag("site", link.site()).register(registry));
    Stream.of(
            gauge("link.up", "1 if the sites run together, 0 if apart", it -> up(link)),
            gauge(
                    "link.delay",
                    "Half of a hello's round trip",
                    it -> seconds(link, Timing::delayMs))
                .baseUnit("seconds"),
            gauge("link.skew", "How far its clock is ahead", it -> seconds(link, Timing::skewMs))
                .baseUnit("seconds"),
            gauge(
                "link.skewed",
                "1 if that is beyond a quarter of the grace",
                it -> timed(link, timing -> timing.skewed() ? 1 : 0)))
        .forEach(meter -> meter.tag("site", link.site()).register(registry));
  }

  private static double up(LinkActivity link) {
    LinkStatus status = link.status();
    return status == null ? Double.NaN : status.state() == LinkStatus.State.DOWN ? 0 : 1;
  }

  private static double seconds(LinkActivity link, ToDoubleFunction<Timing> millis) {
    return timed(link, millis) / 1000;
  }

  private static double timed(LinkActivity link, ToDoubleFunction<Timing> value) {
    LinkStatus status = link.status();
    Timing timing = status == null ? null : status.timing();
    return timing == null ? Double.NaN : value.applyAsDouble(timing);
  }

  private FunctionCounter.Builder<Activity> counter(
      String name, String description, ToDoubleFunction<Activity> value) {
    return FunctionCounter.builder("lstrack." + name, activity, value).description(description);
  }

  private Gauge.Builder<Activity> gauge(
      String name, String description, ToDoubleFunction<Activity> value) {
    return Gauge.builder("lstrack." + name, activity, value).description(description);
  }

  private static double stallSeconds(Activity activity, Stalls.Cause cause) {
    return activity.stalls().current().stream()
        .filter(stall -> stall.cause() == cause)
        .mapToDouble(stall -> stall.ms() / 1000.0)
        .sum();
  }

  private static double longestWait(Activity activity) {
    long nowMs = System.currentTimeMillis();
    return activity.agents().stream()
        .mapToDouble(sample -> sample.waitedMs(nowMs) / 1000.0)
        .max()
        .orElse(0);
  }
}
