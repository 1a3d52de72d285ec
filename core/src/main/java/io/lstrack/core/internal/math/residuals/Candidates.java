package io.lstrack.core.internal.math.residuals;

import io.lstrack.core.BadData;
import io.lstrack.core.Sensor;
import io.lstrack.core.internal.math.SensorId;
import io.lstrack.core.internal.math.algebra.Vectors;
import io.lstrack.core.internal.math.law.Solution;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.IntPredicate;
import java.util.function.IntToDoubleFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/**
 * Scores one agent's candidates for removal. Leaving out the rows {@code G} lowers chi-squared by
 * {@code y_Gᵀ M⁺ y_G}, where {@code y} are the rows' multipliers, residual over sigma squared, and
 * {@code M} is their covariance. It spends as many degrees of freedom as {@code M} has rank.
 */
final class Candidates {
  /** A row that has less of its variance to itself follows from its group's earlier ones. */
  private static final double MIN_OWN_VARIANCE = 1e-10;

  /** The square of this is still finite. */
  private static final double MAX_SIZE = 1e150;

  private final int agent;
  private final List<Sensor> sensors;
  private final double threshold;
  private final List<Family> families = new ArrayList<>();

  /**
   * An outermost group, or a row without one.
   *
   * @param places of its rows among the agent's
   * @param groups itself and the groups within it, each as indexes into the places
   */
  private record Family(int[] places, List<int[]> groups) {}

  Candidates(int agent, List<Sensor> sensors, BadData test, double threshold) {
    this.agent = agent;
    this.sensors = sensors;
    this.threshold = threshold;
    Map<String, List<Integer>> outermost = new LinkedHashMap<>();
    for (int place = 0; place < sensors.size(); place++) {
      Sensor sensor = sensors.get(place);
      if (isOfTheModel(sensor) && test.constants() == BadData.Constants.BELIEVE) {
        continue;
      }
      if (sensor.group().isEmpty()) {
        families.add(new Family(new int[] {place}, List.of(new int[] {0})));
      } else {
        outermost.computeIfAbsent(levelsOf(sensor).get(0), any -> new ArrayList<>()).add(place);
      }
    }
    outermost.values().forEach(places -> families.add(familyOf(places)));
  }

  /** Whether a row is constant or exact, and so states something about the model. */
  static boolean isOfTheModel(Sensor sensor) {
    return sensor.isConstant() || sensor.isExact();
  }

  /**
   * Whether some row can be scored only by a multiplier that follows from all agents' residuals.
   */
  boolean haveStiffRows(Residuals residuals) {
    for (Family family : families) {
      for (int place : family.places) {
        if (residuals.kind(place) == Residuals.Kind.STIFF) {
          return true;
        }
      }
    }
    return false;
  }

  /**
   * The candidates with a positive score.
   *
   * @param multipliers by place
   * @param isHeld by place
   */
  List<Candidate> score(
      Solution solution, Residuals residuals, double[] multipliers, IntPredicate isHeld) {
    Set<Candidate> found = new TreeSet<>(Candidate.ORDER);
    for (Family family : families) {
      int[] places = family.places;
      if (places.length == 1 && residuals.kind(places[0]) != Residuals.Kind.STIFF) {
        add(places, residuals.normalised(places[0]), 1, isHeld, found);
        continue;
      }
      double[][] covariance = solution.multiplierCovariance(places);
      for (int[] group : family.groups) {
        int[] present = Arrays.stream(group).filter(i -> isPresent(residuals, places[i])).toArray();
        int[] tested =
            Arrays.stream(present)
                .filter(i -> residuals.kind(places[i]) != Residuals.Kind.UNKNOWN)
                .toArray();
        double[] z = whitened(covariance, tested, i -> multipliers[places[i]]);
        double size = present.length == 1 && z.length == 1 ? z[0] : Vectors.norm(z);
        add(Arrays.stream(present).map(i -> places[i]).toArray(), size, z.length, isHeld, found);
      }
    }
    return List.copyOf(found);
  }

  private void add(int[] places, double size, int freedom, IntPredicate isHeld, Set<Candidate> to) {
    double bounded = Math.max(-MAX_SIZE, Math.min(MAX_SIZE, size));
    double score = bounded * bounded - freedom * threshold * threshold;
    if (score > 0) {
      Candidate.Kind kind =
          Arrays.stream(places).allMatch(isHeld) ? Candidate.Kind.HELD : Candidate.Kind.FRESH;
      if (Arrays.stream(places).mapToObj(sensors::get).anyMatch(Candidates::isOfTheModel)) {
        kind = Candidate.Kind.CONSTANT;
      }
      int[] ids = Arrays.stream(places).map(place -> SensorId.of(agent, place)).toArray();
      to.add(new Candidate(ids, kind, bounded, score));
    }
  }

  /**
   * Turns some of a family's multipliers into independent standard normal numbers, one for each
   * degree of freedom. This is Cholesky's elimination on their correlations, which always takes the
   * row that the earlier ones explain least.
   */
  private static double[] whitened(double[][] covariance, int[] rows, IntToDoubleFunction y) {
    int[] some = Arrays.stream(rows).filter(i -> covariance[i][i] > 0).toArray();
    int n = some.length;
    double[] deviations =
        Arrays.stream(some).mapToDouble(i -> Math.sqrt(covariance[i][i])).toArray();
    // Each row holds the correlations, and then the multiplier.
    double[][] rest = new double[n][n + 1];
    for (int i = 0; i < n; i++) {
      for (int j = 0; j < n; j++) {
        rest[i][j] = covariance[some[i]][some[j]] / deviations[i] / deviations[j];
      }
      rest[i][n] = y.applyAsDouble(some[i]) / deviations[i];
    }
    DoubleStream.Builder z = DoubleStream.builder();
    for (int left = n; left > 0; left--) {
      int pivot = 0;
      for (int i = 1; i < n; i++) {
        pivot = rest[i][i] > rest[pivot][pivot] ? i : pivot;
      }
      double[] taken = rest[pivot].clone();
      if (!(taken[pivot] > MIN_OWN_VARIANCE)) {
        break;
      }
      z.add(taken[n] / Math.sqrt(taken[pivot]));
      for (double[] row : rest) {
        Vectors.add(row, -row[pivot] / taken[pivot], taken);
      }
    }
    return z.build().toArray();
  }

  private static boolean isPresent(Residuals residuals, int place) {
    return residuals.kind(place) != Residuals.Kind.MISSING;
  }

  private Family familyOf(List<Integer> places) {
    Map<String, IntStream.Builder> groups = new LinkedHashMap<>();
    for (int i = 0; i < places.size(); i++) {
      for (String group : levelsOf(sensors.get(places.get(i)))) {
        groups.computeIfAbsent(group, any -> IntStream.builder()).add(i);
      }
    }
    return new Family(
        places.stream().mapToInt(Integer::intValue).toArray(),
        groups.values().stream().map(members -> members.build().toArray()).toList());
  }

  /** For a row of {@code pmu7/I12}, that is {@code pmu7} and {@code pmu7/I12}. */
  static List<String> levelsOf(Sensor sensor) {
    String group = sensor.group();
    return IntStream.rangeClosed(1, group.length())
        .filter(end -> end == group.length() || group.charAt(end) == '/')
        .mapToObj(end -> group.substring(0, end))
        .toList();
  }
}
