package io.lstrack.cli.internal.dashboard;

import io.lstrack.core.AgentEstimate.Verdict;
import io.lstrack.streams.TrackerInstance;
import io.lstrack.streams.TrackerTopology;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MultiGauge;
import io.micrometer.core.instrument.Tags;
import io.micrometer.core.instrument.binder.jvm.JvmMemoryMetrics;
import io.micrometer.core.instrument.binder.system.UptimeMetrics;
import io.micrometer.prometheusmetrics.PrometheusConfig;
import io.micrometer.prometheusmetrics.PrometheusMeterRegistry;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.function.ToDoubleFunction;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** An instance's own meters, and the quality of its site's latest estimates, for Prometheus. */
final class Metrics {
  private static final int MAX_NAMED = 100;

  private final MultiGauge removed;
  private final MultiGauge doubted;
  private final PrometheusMeterRegistry registry =
      new PrometheusMeterRegistry(PrometheusConfig.DEFAULT);
  private volatile Supplier<Optional<Summary>> site = Optional::empty;
  private volatile Supplier<@Nullable Instant> ownLatest = () -> null;
  // Read once for a whole scrape, so that all its gauges describe the same step.
  private Optional<Summary> summary = Optional.empty();

  Metrics(TrackerTopology app) {
    registry.config().commonTags("application", app.site().applicationId());
    app.metrics().bindTo(registry);
    new JvmMemoryMetrics().bindTo(registry);
    new UptimeMetrics().bindTo(registry);
    Gauge.builder("lstrack.estimate.time.seconds", this::latestSeconds)
        .description("The latest step's time")
        .register(registry);
    gauge(
        "estimate.undetermined",
        "1 if missing sensors lowered the rank",
        it -> it.status().equals("undetermined") ? 1 : 0);
    gauge("estimate.revision", "The changes in force", Summary::revision);
    gauge("estimate.disagreement", "The largest among the agents", Summary::disagreement);
    gauge("estimate.residual", "2-norm of the weighted residuals", Summary::residual);
    gauge("sensors.missing", "Sensors without a reading", it -> it.missing().size());
    gauge("sites.absent", "Sites that took no part", it -> it.absentSites().size());
    gauge("sensors.suspect", "Sensors beyond the threshold", it -> it.suspects().size());
    verdict("estimate.chi.squared", "Sum of the squared weighted residuals", Verdict::chiSquared);
    verdict("estimate.degrees.of.freedom", "Rows used, less their rank", Verdict::degreesOfFreedom);
    verdict(
        "estimate.inconsistent",
        "1 if the chi-squared test failed",
        it -> Boolean.FALSE.equals(it.consistent()) ? 1 : 0);
    verdict("sensors.removed", "Sensors left out as bad", it -> it.removed().size());
    verdict("constants.doubted", "Constant or exact rows in doubt", it -> it.doubted().size());
    gauge("unknowns.undetermined", "Unknowns that are left open", it -> it.undetermined().size());
    removed = byName("removed", "1 for each sensor that is left out as bad");
    doubted = byName("doubted", "1 for each constant or exact row in doubt");
  }

  /** Adds what only a running instance knows. */
  void follow(TrackerInstance instance, Monitor monitor) {
    site = monitor::summary;
    ownLatest = () -> instance.status().latest();
  }

  Reply scrape() {
    Optional<Summary> now = site.get();
    synchronized (this) {
      summary = now;
      name(removed, Verdict::removed);
      name(doubted, Verdict::doubted);
      return Reply.of("text/plain; version=0.0.4", registry.scrape());
    }
  }

  /** The instance knows its own latest step even if nobody has read the topic before an outage. */
  private double latestSeconds() {
    return Stream.concat(
            summary.stream().map(Summary::timeMs),
            Stream.ofNullable(ownLatest.get()).map(Instant::toEpochMilli))
        .mapToDouble(ms -> ms / 1000.0)
        .max()
        .orElse(Double.NaN);
  }

  private MultiGauge byName(String name, String description) {
    return MultiGauge.builder("lstrack." + name).description(description).register(registry);
  }

  /** Only the rows that the latest verdict names have a series, however large the model is. */
  private void name(MultiGauge gauge, Function<Verdict, List<String>> rows) {
    gauge.register(
        summary.map(Summary::verdict).map(rows).orElse(List.of()).stream()
            .limit(MAX_NAMED)
            .<MultiGauge.Row<?>>map(row -> MultiGauge.Row.of(Tags.of("sensor", row), () -> 1))
            .toList());
  }

  private void verdict(String name, String description, ToDoubleFunction<Verdict> value) {
    gauge(
        name,
        description,
        it -> it.verdict() == null ? Double.NaN : value.applyAsDouble(it.verdict()));
  }

  private void gauge(String name, String description, ToDoubleFunction<Summary> value) {
    Gauge.builder("lstrack." + name, () -> summary.map(value::applyAsDouble).orElse(Double.NaN))
        .description(description)
        .register(registry);
  }
}
