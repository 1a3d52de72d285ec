package io.lstrack.benchmarks.paper;

import io.lstrack.core.Law;
import io.lstrack.core.Model;
import io.lstrack.core.Sensor;
import io.lstrack.core.Shape;
import io.lstrack.core.Timeline;
import io.lstrack.core.Tracker;
import io.lstrack.core.internal.math.law.Portions;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Random;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.hipparchus.linear.Array2DRowRealMatrix;
import org.hipparchus.linear.RealMatrix;
import org.hipparchus.linear.SingularValueDecomposition;

/** {@code A x = b}, with the rows dealt in order and evenly to agents on a ring. */
public record Problem(RealMatrix a, double[] b, int agents, int bandwidth) {
  static final int PAPER_SENSORS = 256;
  static final Duration PERIOD = Duration.ofMillis(100);

  /** The classic law with the gains of the paper's example. */
  public static final Law.Classic PAPER_LAW = Law.classic().withGains(0.01, 25, 5);

  /** The paper's example. It does not give its entries, so these are standard normal. */
  public static Problem ofPaper(int unknowns, long seed) {
    return random(PAPER_SENSORS, unknowns, 8, 16, seed);
  }

  static Problem random(int sensors, int unknowns, int agents, int bandwidth, long seed) {
    Random random = new Random(seed);
    RealMatrix a = normal(sensors, unknowns, random);
    return new Problem(a, normal(sensors, random), agents, bandwidth);
  }

  static RealMatrix normal(int height, int width, Random random) {
    double[][] rows = new double[height][];
    Arrays.setAll(rows, r -> normal(width, random));
    return new Array2DRowRealMatrix(rows, false);
  }

  static double[] normal(int length, Random random) {
    return DoubleStream.generate(random::nextGaussian).limit(length).toArray();
  }

  public int sensors() {
    return a.getRowDimension();
  }

  public int unknowns() {
    return a.getColumnDimension();
  }

  public Portions portions() {
    return new Portions(unknowns(), bandwidth);
  }

  /** An agent's first row, which is one past the last of the agent before. */
  public int firstRow(int agent) {
    return agent * sensors() / agents;
  }

  /** By a library that the product does not use, so that it can judge the product. */
  RealMatrix pseudoInverse() {
    return new SingularValueDecomposition(a).getSolver().getInverse();
  }

  /** The least-squares solution of minimum norm. */
  double[] solution() {
    return pseudoInverse().operate(b);
  }

  /** The problem as the product takes it. Names sort as the numbers do. */
  public Tracker tracker(Law law) {
    List<String> unknowns = IntStream.range(0, unknowns()).mapToObj(k -> name("x", k)).toList();
    List<Sensor> sensors = new ArrayList<>();
    for (int agent = 0; agent < agents; agent++) {
      for (int r = firstRow(agent); r < firstRow(agent + 1); r++) {
        Map<String, Double> row = new HashMap<>();
        for (int k = 0; k < unknowns(); k++) {
          row.put(unknowns.get(k), a.getEntry(r, k));
        }
        sensors.add(new Sensor(name("s", r), name("a", agent), 1, row));
      }
    }
    return Tracker.builder("paper", new Model(unknowns, sensors), Timeline.every(PERIOD))
        .graph(Shape.RING)
        .bandwidth(bandwidth)
        .law(law)
        .build();
  }

  private static String name(String prefix, int number) {
    return String.format(Locale.ROOT, "%s%05d", prefix, number);
  }
}
