package io.lstrack.core;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.lstrack.core.AgentEstimate.Diagnostics;
import io.lstrack.core.AgentEstimate.Status;
import io.lstrack.core.check.DirectSolve;
import io.lstrack.core.internal.math.algebra.Vectors;
import io.lstrack.core.testing.ExactSolver;
import io.lstrack.core.testing.ReferenceSolver;
import io.lstrack.core.testing.Seeds;
import io.lstrack.core.testing.Trackers;
import java.time.Instant;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/**
 * Small models with sigmas over twenty decades, exact rows that repeat or contradict, constants,
 * offsets, gaps and deficient rank, against rational arithmetic. {@code -Dseeds=N} runs more.
 */
class ExactArithmeticTest {
  @Test
  void everyAgentPublishesTheExactSolutionAndItsDiagnostics() {
    Seeds.forEach(
        250,
        random -> {
          Model model = model(random);
          Tracker tracker = Trackers.random(random, model).standardErrors(true).build();
          Simulation simulation = new Simulation(tracker);
          DirectSolve direct = new DirectSolve(tracker);
          int rank = new Step(model, readings(random, model, 0)).exact.rank();
          for (int step = 0; step < 3; step++) {
            Instant time = Instant.ofEpochSecond(step);
            Map<String, Double> readings = readings(random, model, 0.15 * step);
            Step expected = new Step(model, readings);
            DirectSolve.Solution central = direct.solve(time, List.of(readings)).orElseThrow();

            assertThat(simulation.observe(time, readings).estimates())
                .hasSameSizeAs(model.agents())
                .allSatisfy(
                    estimate -> {
                      expected.assertSolution(estimate, rank);
                      expected.assertDiagnostics(estimate);
                      assertThat(central.optimalityError(estimate.values())).isLessThan(1e-11);
                    });
          }
        });
  }

  /** Small integers, so that rows which are made from others depend on them exactly. */
  private static Model model(SplittableRandom random) {
    int n = 1 + random.nextInt(5);
    int agents = 1 + random.nextInt(4);
    double[][] rows = new double[agents + random.nextInt(7)][n];
    double density = random.nextDouble(0.3, 1);
    rows[0][0] = 1;
    for (int r = 1; r < rows.length; r++) {
      double[] p = rows[random.nextInt(r)];
      double[] q = rows[random.nextInt(r)];
      int times = random.nextInt(-3, 4);
      boolean dependent = random.nextInt(3) == 0;
      Arrays.setAll(
          rows[r],
          j ->
              dependent
                  ? p[j] + times * q[j]
                  : random.nextDouble() < density ? random.nextInt(-9, 10) : 0);
    }
    Model plain = Trackers.model(agents, 1, rows);
    return new Model(
        plain.unknowns(), plain.sensors().stream().map(row -> varied(random, row)).toList());
  }

  private static Sensor varied(SplittableRandom random, Sensor row) {
    int exponent = random.nextBoolean() ? random.nextInt(-34, 35) : 34 * random.nextInt(-1, 2);
    double sigma = random.nextInt(4) == 0 ? 0 : Math.scalb(1.0 * random.nextInt(1, 4), exponent);
    Sensor sensor = new Sensor(row.name(), row.agent(), sigma, row.coefficients());
    return switch (row.name().equals("s0") ? 0 : random.nextInt(6)) {
      case 1 -> sensor.withConstant(truth(row));
      case 2 -> sensor.withOffset(random.nextInt(-5, 5));
      default -> sensor;
    };
  }

  private static double truth(Sensor sensor) {
    return sensor.coefficients().values().stream().mapToDouble(a -> 3 * a).sum();
  }

  /** In half of the steps the exact rows agree. The first sensor is never missing. */
  private static Map<String, Double> readings(SplittableRandom random, Model model, double gaps) {
    boolean agree = random.nextBoolean();
    Map<String, Double> readings = new HashMap<>();
    for (Sensor sensor : model.sensors()) {
      double noise = agree && sensor.isExact() ? 0 : random.nextInt(-64, 64) / 8.0;
      if (!sensor.isConstant() && (random.nextDouble() >= gaps || sensor.name().equals("s0"))) {
        readings.put(sensor.name(), truth(sensor) + noise + sensor.offset());
      }
    }
    return readings;
  }

  /** The right answers for one step. */
  private static final class Step {
    private final Model model;
    private final List<Sensor> present;
    private final double[] b;
    private final ExactSolver exact;

    Step(Model model, Map<String, Double> readings) {
      this.model = model;
      present =
          model.sensors().stream()
              .filter(s -> s.isConstant() || readings.containsKey(s.name()))
              .toList();
      b =
          present.stream()
              .mapToDouble(s -> s.isConstant() ? s.constant() : readings.get(s.name()) - s.offset())
              .toArray();
      exact = ExactSolver.of(model, present);
    }

    void assertSolution(AgentEstimate estimate, int wholeRank) {
      double[] x = exact.solution(b);
      assertThat(ReferenceSolver.values(estimate.values()))
          .containsExactly(x, within(1e-12 * Math.max(1, Vectors.norm(x))));
      List<String> unmet =
          names(r -> present.get(r).isExact() && Math.abs(exact.residual(b, r)) > 1e-30);
      assertThat(estimate.warnings()).hasSize(unmet.isEmpty() ? 0 : 1);
      unmet.stream()
          .limit(5)
          .forEach(
              name ->
                  assertThat(estimate.warnings().get(0)).contains("contradict", "'" + name + "'"));
      boolean complete = unmet.isEmpty() && present.size() == model.sensors().size();
      assertThat(estimate.status())
          .isEqualTo(
              exact.rank() < wholeRank
                  ? Status.UNDETERMINED
                  : complete ? Status.COMPLETE : Status.PARTIAL);
    }

    void assertDiagnostics(AgentEstimate estimate) {
      Diagnostics found = estimate.diagnostics();
      assertThat(found.uncheckable())
          .isEqualTo(
              names(r -> present.get(r).agent().equals(estimate.agent()) && exact.isCritical(r)));
      for (int j = 0; j < model.unknowns().size(); j++) {
        Double error = found.standardErrors().get("x" + j);
        assertThat(error != null).isEqualTo(exact.isDetermined(j));
        if (error != null) {
          assertThat(error).isCloseTo(exact.standardError(j), within(1e-9 * error + 1e-40));
        }
      }
      for (int r = 0; r < present.size(); r++) {
        if (present.get(r).agent().equals(estimate.agent())) {
          assertSuspicion(found.suspects().get(present.get(r).name()), r);
        }
      }
    }

    /** No sensor is named wrongly, and each is named unless its residual is lost in rounding. */
    private void assertSuspicion(Double found, int r) {
      double residual = exact.residual(b, r);
      double normalised = residual / present.get(r).sigma() / Math.sqrt(exact.redundancy(r));
      if (found != null) {
        assertThat(found).isCloseTo(normalised, withinPercentage(1));
      } else if (!present.get(r).isExact()
          && Math.abs(residual) > 1e-6
          && exact.redundancy(r) > 1e-8) {
        assertThat(Math.abs(normalised)).isLessThan(3.001);
      }
    }

    private List<String> names(IntPredicate rows) {
      return IntStream.range(0, present.size())
          .filter(rows)
          .mapToObj(r -> present.get(r).name())
          .toList();
    }
  }
}
