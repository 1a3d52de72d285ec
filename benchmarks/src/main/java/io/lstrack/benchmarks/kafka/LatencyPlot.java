package io.lstrack.benchmarks.kafka;

import io.lstrack.benchmarks.plot.Axis;
import io.lstrack.benchmarks.plot.Curve;
import io.lstrack.benchmarks.plot.Figure;
import io.lstrack.benchmarks.plot.Panel;
import java.util.ArrayList;
import java.util.DoubleSummaryStatistics;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.ToDoubleFunction;

/** Latency against rate, with the medians beside the 99th percentiles and on the same axes. */
final class LatencyPlot {
  private record Point(double hertz, Latencies latencies) {}

  private final Map<String, List<Point>> points = new LinkedHashMap<>();
  private final DoubleSummaryStatistics rates = new DoubleSummaryStatistics();
  private final DoubleSummaryStatistics millis = new DoubleSummaryStatistics();

  void add(String contender, double hertz, Latencies latencies) {
    points.computeIfAbsent(contender, unused -> new ArrayList<>()).add(new Point(hertz, latencies));
    rates.accept(hertz);
    millis.accept(latencies.medianMs());
    millis.accept(latencies.tailMs());
  }

  Figure figure() {
    return new Figure(
        2,
        List.of(panel("Median", Latencies::medianMs), panel("99th percentile", Latencies::tailMs)));
  }

  private Panel panel(String title, ToDoubleFunction<Latencies> statistic) {
    List<Curve> curves = new ArrayList<>();
    points.forEach(
        (contender, measured) -> {
          for (Curve.Style style : List.of(Curve.Style.SOLID, Curve.Style.POINTS)) {
            Curve curve = new Curve(contender, style);
            measured.forEach(at -> curve.add(at.hertz(), statistic.applyAsDouble(at.latencies())));
            curves.add(curve);
          }
        });
    return new Panel(
        title, decades("steps per second", rates), decades("latency, ms", millis), curves);
  }

  /** The whole decades that hold the values, with room for a point on the edge. */
  private static Axis decades(String label, DoubleSummaryStatistics values) {
    return Axis.logarithmic(
        label,
        0.9 * Math.pow(10, Math.floor(Math.log10(values.getMin()))),
        1.1 * Math.pow(10, Math.ceil(Math.log10(values.getMax()))));
  }
}
