package io.lstrack.core.testing;

import io.lstrack.core.Model;
import io.lstrack.core.Sensor;
import io.lstrack.core.Shape;
import io.lstrack.core.Timeline;
import io.lstrack.core.Tracker;
import io.lstrack.core.internal.protocol.plan.Sites;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** Trackers and readings for tests: sensors s0, s1, … of agents a0, a1, … on unknowns x0, x1, … */
public final class Trackers {
  private Trackers() {}

  /** Deals the rows out to the agents in turn. */
  public static Model model(int agents, double sigma, double[]... rows) {
    List<Sensor> sensors = new ArrayList<>();
    for (int r = 0; r < rows.length; r++) {
      Map<String, Double> coefficients = new HashMap<>();
      for (int j = 0; j < rows[r].length; j++) {
        coefficients.put("x" + j, rows[r][j]);
      }
      sensors.add(new Sensor("s" + r, "a" + r % agents, sigma, coefficients));
    }
    return new Model(IntStream.range(0, rows[0].length).mapToObj(j -> "x" + j).toList(), sensors);
  }

  /** One step per second. */
  public static Tracker.Builder of(Model model) {
    return Tracker.builder("test", model, Timeline.every(Duration.ofSeconds(1)));
  }

  /** The tracker with a site for each agent. */
  public static Tracker.Builder siteEach(Tracker tracker) {
    return tracker.toBuilder()
        .sites(tracker.graph().agents().stream().collect(Collectors.toMap(it -> it, List::of)));
  }

  /** By site, the tracker with that site's rows alone. */
  public static List<Tracker> ownRows(Tracker tracker) {
    return tracker.sites().stream().map(site -> Sites.withRowsOf(site, tracker)).toList();
  }

  public static double[][] gaussian(SplittableRandom random, int rows, int columns) {
    double[][] matrix = new double[rows][columns];
    for (double[] row : matrix) {
      Arrays.setAll(row, j -> random.nextGaussian());
    }
    return matrix;
  }

  /** Tall or wide, dense or sparse, often with dependent columns, and with unequal sigmas. */
  public static Model randomModel(SplittableRandom random, int agents, int maxUnknowns) {
    int n = 1 + random.nextInt(maxUnknowns);
    double[][] rows = gaussian(random, agents + random.nextInt(2 * n + 1), n);
    double sparsity = random.nextInt(3) == 0 ? 0.5 : 0;
    boolean dependent = n > 2 && random.nextInt(3) == 0;
    for (double[] row : rows) {
      for (int j = 1; j < n; j++) {
        row[j] = random.nextDouble() < sparsity ? 0 : row[j];
      }
      row[n - 1] = dependent ? row[0] - 2 * row[1] : row[n - 1];
    }
    Model plain = model(agents, 1, rows);
    return new Model(
        plain.unknowns(),
        plain.sensors().stream()
            .map(s -> new Sensor(s.name(), s.agent(), random.nextDouble(0.5, 2), s.coefficients()))
            .toList());
  }

  /** A random bandwidth, and a standard shape or a random connected graph. */
  public static Tracker.Builder random(SplittableRandom random, Model model) {
    return random(random, model, Duration.ofSeconds(1));
  }

  public static Tracker.Builder random(SplittableRandom random, Model model, Duration period) {
    Tracker.Builder tracker = Tracker.builder("test", model, Timeline.every(period));
    if (random.nextInt(4) > 0) {
      tracker.bandwidth(1 + random.nextInt(model.unknowns().size()));
    }
    if (random.nextBoolean()) {
      return tracker.graph(Shape.values()[random.nextInt(Shape.values().length)]);
    }
    List<List<String>> links = new ArrayList<>();
    for (int i = 1; i < model.agents().size(); i++) {
      for (int left = 1 + random.nextInt(2); left > 0; left--) {
        links.add(List.of("a" + i, "a" + random.nextInt(i)));
      }
    }
    return tracker.graph(links);
  }

  /** Standard normal readings, each missing with this chance, but never all. */
  public static Map<String, Double> readings(SplittableRandom random, Model model, double gaps) {
    Map<String, Double> readings = new LinkedHashMap<>();
    String kept = model.sensors().get(random.nextInt(model.sensors().size())).name();
    for (Sensor sensor : model.sensors()) {
      boolean gap = random.nextDouble() < gaps && !sensor.name().equals(kept);
      readings.put(sensor.name(), gap ? null : (Double) random.nextGaussian());
    }
    return readings;
  }

  /** Readings for s0, s1 and so on. */
  public static Map<String, Double> readings(Double... values) {
    Map<String, Double> readings = new LinkedHashMap<>();
    for (Double value : values) {
      readings.put("s" + readings.size(), value);
    }
    return readings;
  }
}
