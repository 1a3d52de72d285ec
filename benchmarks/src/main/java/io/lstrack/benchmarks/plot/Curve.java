package io.lstrack.benchmarks.plot;

import java.util.ArrayList;
import java.util.List;

/** A line through points. Curves of one label share a colour and an entry in the legend. */
public final class Curve {
  /** How a curve is drawn. */
  public enum Style {
    SOLID,
    DASHED,
    POINTS
  }

  private final String label;
  private final Style style;
  private final List<double[]> points = new ArrayList<>();

  public Curve(String label, Style style) {
    this.label = label;
    this.style = style;
  }

  public void add(double x, double y) {
    points.add(new double[] {x, y});
  }

  String label() {
    return label;
  }

  Style style() {
    return style;
  }

  /** All x, then all y. */
  double[][] coordinates() {
    return new double[][] {
      points.stream().mapToDouble(point -> point[0]).toArray(),
      points.stream().mapToDouble(point -> point[1]).toArray()
    };
  }
}
