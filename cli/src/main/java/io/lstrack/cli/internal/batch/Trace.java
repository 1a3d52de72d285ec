package io.lstrack.cli.internal.batch;

import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A run of any length in a bounded number of points. Each stands for equally many steps. */
final class Trace {
  private final int capacity;
  private final List<Point> points = new ArrayList<>();
  private long stride = 1;
  private long steps;

  /**
   * The time and the values of the first of some steps, and the worst of their other figures, so
   * that thinning hides no fault.
   *
   * @param fit the chi-squared sum per degree of freedom, or 0
   * @param difference from the direct solve, if that was asked for
   */
  record Point(
      long timeMs,
      double[] values,
      double residual,
      double disagreement,
      int missing,
      int suspects,
      double fit,
      @Nullable Double difference) {

    Point followedBy(Point later) {
      Double worse = difference;
      if (worse == null || (later.difference != null && later.difference.compareTo(worse) > 0)) {
        worse = later.difference;
      }
      return new Point(
          timeMs,
          values,
          Math.max(residual, later.residual),
          Math.max(disagreement, later.disagreement),
          Math.max(missing, later.missing),
          Math.max(suspects, later.suspects),
          Math.max(fit, later.fit),
          worse);
    }
  }

  /** Keeps at most {@code 2 * pairs} points. */
  Trace(int pairs) {
    capacity = 2 * pairs;
  }

  void add(Point step) {
    if (steps++ % stride != 0) {
      points.set(points.size() - 1, points.get(points.size() - 1).followedBy(step));
      return;
    }
    if (points.size() == capacity) {
      for (int i = 0; i < capacity / 2; i++) {
        points.set(i, points.get(2 * i).followedBy(points.get(2 * i + 1)));
      }
      points.subList(capacity / 2, capacity).clear();
      stride *= 2;
    }
    points.add(step);
  }

  List<Point> points() {
    return points;
  }

  /** The steps per point. */
  long stride() {
    return stride;
  }
}
