package io.lstrack.cli.internal.dashboard;

import io.lstrack.streams.internal.Instance;
import io.lstrack.streams.internal.TrackerMetrics;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.binder.jvm.JvmMemoryMetrics;
import io.micrometer.core.instrument.binder.system.UptimeMetrics;
import io.micrometer.prometheusmetrics.PrometheusConfig;
import io.micrometer.prometheusmetrics.PrometheusMeterRegistry;
import java.util.Optional;
import java.util.function.ToDoubleFunction;

/** An instance's own meters, and the quality of its site's latest estimates, for Prometheus. */
final class Metrics {
  private final PrometheusMeterRegistry registry =
      new PrometheusMeterRegistry(PrometheusConfig.DEFAULT);
  private final Monitor monitor;
  // One look for a whole scrape, so that its gauges speak of the same step.
  private Optional<Verdict> verdict = Optional.empty();

  Metrics(Instance instance, Monitor monitor) {
    this.monitor = monitor;
    registry.config().commonTags("application", instance.site().applicationId());
    new TrackerMetrics(instance.activity()).bindTo(registry);
    new JvmMemoryMetrics().bindTo(registry);
    new UptimeMetrics().bindTo(registry);
    gauge("estimate.time.seconds", "The latest step's time", it -> it.timeMs() / 1000.0);
    gauge(
        "estimate.undetermined",
        "1 if missing sensors lowered the rank",
        it -> it.status().equals("undetermined") ? 1 : 0);
    gauge("estimate.disagreement", "The largest among the agents", Verdict::disagreement);
    gauge("estimate.residual", "2-norm of the weighted residuals", Verdict::residual);
    gauge("sensors.missing", "Sensors without a reading", it -> it.missing().size());
    gauge("sensors.suspect", "Sensors beyond the threshold", it -> it.suspects().size());
  }

  Reply scrape() {
    Optional<Verdict> now = monitor.verdict();
    synchronized (this) {
      verdict = now;
      return Reply.of("text/plain; version=0.0.4", registry.scrape());
    }
  }

  private void gauge(String name, String description, ToDoubleFunction<Verdict> value) {
    Gauge.builder("lstrack." + name, () -> verdict.map(value::applyAsDouble).orElse(Double.NaN))
        .description(description)
        .register(registry);
  }
}
