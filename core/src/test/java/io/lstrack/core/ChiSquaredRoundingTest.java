package io.lstrack.core;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.lstrack.core.internal.math.algebra.Vectors;
import io.lstrack.core.testing.ExactSolver;
import io.lstrack.core.testing.ReferenceSolver;
import io.lstrack.core.testing.Seeds;
import io.lstrack.core.testing.Trackers;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;

/**
 * Holds chi-squared against rational arithmetic where rounding threatens it: with sigmas over
 * twenty decades, unknowns of very different sizes, gaps, and own rows. {@code -Dseeds=N} runs
 * more.
 */
class ChiSquaredRoundingTest {
  @Test
  void theSumIsRightOverTheRowsThatAreNotNamedAndOnlyHopelessOnesAre() {
    Set<String> met = ConcurrentHashMap.newKeySet();
    Seeds.forEach(
            300,
            random -> {
              double[] truth = truth(random);
              Model model = model(random, truth);
              Tracker tracker =
                  Trackers.random(random, model).badData(BadData.of(BadData.Action.FLAG)).build();
              Simulation simulation =
                  new Simulation(
                      random.nextInt(3) == 0
                          ? Trackers.ownRows(Trackers.siteEach(tracker).build())
                          : List.of(tracker));
              for (int step = 0; step < 3; step++) {
                Map<String, Double> readings = readings(random, model, truth, 0.1 * step);
                List<AgentEstimate> estimates =
                    simulation.observe(Instant.ofEpochSecond(step), readings).estimates();
                met.addAll(check(model, readings, estimates));
              }
            })
        .assertCoverage(() -> assertThat(met).contains("named", "large", "large and small"));
  }

  private static Set<String> check(
      Model model, Map<String, Double> readings, List<AgentEstimate> estimates) {
    List<Sensor> rows =
        model.sensors().stream().filter(it -> readings.containsKey(it.name())).toList();
    double[] b = rows.stream().mapToDouble(it -> readings.get(it.name())).toArray();
    ExactSolver exact = ExactSolver.of(model, rows);
    Set<String> named =
        estimates.stream()
            .flatMap(it -> it.diagnostics().uncheckable().stream())
            .collect(Collectors.toSet());
    double[] largest = {Vectors.largest(b), Vectors.largest(exact.solution(b))};
    Set<String> met = new HashSet<>();
    double sum = 0;
    double freedom = 0;
    double misfit = 0;
    for (int r = 0; r < b.length; r++) {
      Sensor row = rows.get(r);
      if (named.contains(row.name()) && !exact.isCritical(r)) {
        double deviation = row.sigma() * Math.sqrt(exact.redundancy(r));
        assertThat(deviation).as("that of " + row).isLessThan(1e-9 * Vectors.largest(largest));
        met.add("named");
      } else if (!row.isExact()) {
        sum += Math.pow(exact.residual(b, r) / row.sigma(), 2);
        freedom += exact.redundancy(r);
        double[] x =
            ReferenceSolver.values(estimates.get(model.agents().indexOf(row.agent())).values());
        double fitted = Vectors.dot(ExactSolver.coefficients(model, row), x);
        misfit += Math.pow((b[r] - exact.residual(b, r) - fitted) / row.sigma(), 2);
        boolean checked = exact.redundancy(r) > 0.1;
        met.add(checked && Math.abs(b[r]) > 1e8 * row.sigma() ? "large" : "");
        met.add(checked && largest[0] > 1e17 * row.sigma() ? "large and small" : "");
      }
    }
    AgentEstimate.Verdict verdict = estimates.get(0).verdict();
    // A row that is lost in rounding can move the estimate itself, and other rows must show that.
    double moved = met.contains("named") ? 4 * Math.sqrt(misfit) : 0;
    assertThat(Math.sqrt(verdict.chiSquared()))
        .isCloseTo(Math.sqrt(sum), within(0.25 + 1e-3 * Math.sqrt(sum) + moved));
    assertThat((double) verdict.degreesOfFreedom()).isCloseTo(freedom, within(0.501));
    return met;
  }

  /** Near 1, or as large as a geocentric coordinate or a device's code for "no value". */
  private static double[] truth(SplittableRandom random) {
    double[] sizes = {0, 1, 1, 1, 0x1p22, 0x1p22, 0x1p127};
    return random
        .ints(1 + random.nextInt(4), 0, sizes.length)
        .mapToDouble(it -> sizes[it] * random.nextInt(1, 9))
        .toArray();
  }

  /** Only rows that hold a single unknown are exact, so that those never contradict each other. */
  private static Model model(SplittableRandom random, double[] truth) {
    int agents = 1 + random.nextInt(4);
    double[][] rows = new double[agents + 2 + random.nextInt(6)][truth.length];
    double density = random.nextDouble(0.7);
    for (double[] row : rows) {
      Arrays.setAll(row, j -> random.nextDouble() < density ? random.nextInt(-9, 10) : 0);
      row[random.nextInt(row.length)] = 1;
    }
    Model plain = Trackers.model(agents, 1, rows);
    int spread = random.nextBoolean() ? 34 : 10;
    List<Sensor> sensors = new ArrayList<>();
    for (Sensor row : plain.sensors()) {
      boolean exact = row.coefficients().size() == 1 && random.nextInt(8) == 0;
      double sigma = exact ? 0 : Math.scalb(1.0, random.nextInt(-spread, spread + 1));
      sensors.add(new Sensor(row.name(), row.agent(), sigma, row.coefficients()));
    }
    return new Model(plain.unknowns(), sensors);
  }

  /**
   * With noise of each sensor's sigma, and now and then a gross error. The first is never missing.
   */
  private static Map<String, Double> readings(
      SplittableRandom random, Model model, double[] truth, double gaps) {
    Map<String, Double> readings = new HashMap<>();
    for (Sensor sensor : model.sensors()) {
      double noise = random.nextInt(-16, 17) / 8.0 * (random.nextInt(8) == 0 ? 64 : 1);
      if (random.nextDouble() >= gaps || readings.isEmpty()) {
        readings.put(
            sensor.name(),
            Vectors.dot(ExactSolver.coefficients(model, sensor), truth) + noise * sensor.sigma());
      }
    }
    return readings;
  }
}
