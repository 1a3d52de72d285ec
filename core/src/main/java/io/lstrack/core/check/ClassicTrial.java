package io.lstrack.core.check;

import io.lstrack.core.Sensor;
import io.lstrack.core.Tracker;
import io.lstrack.core.internal.math.algebra.PseudoInverse;
import io.lstrack.core.internal.math.algebra.SparseMatrix;
import io.lstrack.core.internal.math.algebra.Vectors;
import io.lstrack.core.internal.math.law.ClassicNetwork;
import io.lstrack.core.internal.math.law.ClassicSettings;
import io.lstrack.core.internal.math.law.ClassicState;
import java.util.Random;
import java.util.stream.DoubleStream;

/** Constant random readings and their fitted values, on which settings of the law can be tried. */
final class ClassicTrial {
  private static final double BLOWN_UP = 1e9;
  private static final double OPERATIONS = 4e9;
  private static final long MAX_ROUNDS = 2_000_000;

  private final Tracker tracker;
  private final SparseMatrix rows;
  private final double[] readings;
  private final double[] fitted;

  /** Takes the pseudo-inverse of all agents' rows. */
  ClassicTrial(Tracker tracker, PseudoInverse inverse) {
    this.tracker = tracker;
    rows = SparseMatrix.weighted(tracker.model());
    readings = DoubleStream.generate(new Random(2)::nextGaussian).limit(rows.height()).toArray();
    double[] sigmas = tracker.model().sensors().stream().mapToDouble(Sensor::sigma).toArray();
    fitted = rows.times(inverse.times(Vectors.product(readings, sigmas)));
  }

  /** The rounds that take a few seconds. */
  long affordableRounds() {
    int agents = tracker.graph().agents().size();
    double operationsPerRound =
        4.0 * rows.list().stream().mapToLong(row -> row.columns().length).sum()
            + 8.0 * (rows.height() + 10.0 * agents) * tracker.portions()
            + 4.0 * agents * rows.width()
            + 4.0 * Connectivity.of(tracker.graph()).links() * tracker.bandwidth();
    return (long) Math.max(100, Math.min(MAX_ROUNDS, OPERATIONS / operationsPerRound));
  }

  Run start(ClassicSettings settings) {
    return new Run(settings);
  }

  /** The law's course from zero. {@link Stability} defines its error. */
  final class Run {
    private final ClassicNetwork network;
    private final SparseMatrix scaledRows;
    private long rounds;
    private double error = 1;

    private Run(ClassicSettings settings) {
      network = new ClassicNetwork(tracker, settings);
      scaledRows = settings.scales().scaled(rows);
      network.observe(readings);
    }

    /** Runs 2% more rounds, and measures the error. */
    void advance() {
      for (long until = rounds + 1 + rounds / 50; rounds < until; rounds++) {
        network.round();
      }
      double[] first = network.states().get(0).x();
      error = 0;
      for (ClassicState state : network.states()) {
        double size = Math.max(Vectors.norm(first), Vectors.norm(state.x()));
        error =
            Math.max(error, relative(scaledRows.times(state.x()), fitted, Vectors.norm(fitted)));
        error = Math.max(error, relative(state.x(), first, size));
      }
    }

    /** Runs until the error is down to a target, for about so many rounds at most. */
    boolean reaches(double target, long maxRounds) {
      while (error > target && rounds < maxRounds && !hasBlownUp()) {
        advance();
      }
      return error <= target;
    }

    long rounds() {
      return rounds;
    }

    double error() {
      return error;
    }

    boolean hasBlownUp() {
      return error >= BLOWN_UP || Double.isNaN(error);
    }
  }

  private static double relative(double[] a, double[] b, double size) {
    return size == 0 ? 0 : Vectors.distance(a, b) / size;
  }
}
