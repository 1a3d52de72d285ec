package io.lstrack.core.internal.math.algebra;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.lstrack.core.Model;
import io.lstrack.core.internal.support.Limits;
import io.lstrack.core.testing.ReferenceSolver;
import io.lstrack.core.testing.Trackers;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.hipparchus.linear.RealMatrix;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Models beyond the reach of exact arithmetic, mostly flows along the lines of a network. */
class PseudoInverseTest {
  private static final int NODES = 230;

  @ParameterizedTest
  @CsvSource({"true, 0", "false, 0", "true, 0.2", "true, 0.9"})
  void givesTheSolutionOfLeastNorm(boolean grounded, double gaps) {
    SplittableRandom random = new SplittableRandom(1);
    Model model = Trackers.model(1, 1, network(random, grounded));
    Map<String, Double> readings = Trackers.readings(random, model, gaps);
    BitSet missing = new BitSet();
    double[] b = new double[model.sensors().size()];
    for (int r = 0; r < b.length; r++) {
      missing.set(r, readings.get("s" + r) == null);
      b[r] = missing.get(r) ? 0 : readings.get("s" + r);
    }
    ReferenceSolver direct = new ReferenceSolver(model, readings);

    PseudoInverse inverse = new PseudoInverse(WeightedRows.of(model).without(missing));

    assertThat(inverse.rank()).isEqualTo(direct.rank());
    assertThat(ReferenceSolver.relativeError(inverse.times(b), direct.solution()))
        .isLessThan(1e-10);
    assertThat(inverse.undetermined().isEmpty()).isEqualTo(direct.rank() == NODES);
  }

  /** A row over all unknowns takes its own way through the normal equations. */
  @ParameterizedTest
  @CsvSource({"true, 0", "true, 2", "false, 1"})
  void givesTheStandardErrorsAndLeverages(boolean grounded, int longRows) {
    SplittableRandom random = new SplittableRandom(2);
    double[][] rows = network(random, grounded);
    for (int r = 1; r <= longRows; r++) {
      Arrays.setAll(rows[rows.length - r], j -> random.nextDouble(0.001, 0.002));
    }
    Model model = Trackers.model(1, 0.5, rows);
    RealMatrix covariance =
        new ReferenceSolver(model, Trackers.readings(random, model, 0)).covariance();

    Fit fit = new Factorisation(WeightedRows.of(model));

    for (int j = 0; j < NODES; j++) {
      assertThat(Math.pow(fit.standardError(j), 2))
          .isCloseTo(covariance.getEntry(j, j), withinPercentage(1e-6));
    }
    for (int r = 0; r < rows.length; r++) {
      double[] row = ReferenceSolver.row(model, model.sensors().get(r));
      assertThat(fit.leverage(r))
          .isCloseTo(Vectors.dot(row, covariance.operate(row)), within(1e-8));
    }
  }

  @Test
  void aNearlyDependentColumnIsNotTakenForADependentOne() {
    double[][] rows = network(new SplittableRandom(3), false);
    rows[0][0] = 1e-5;

    assertThat(new PseudoInverse(WeightedRows.of(Trackers.model(1, 1, rows))).rank())
        .isEqualTo(NODES);
  }

  @Test
  void theRankDependsOnNoUnits() {
    double[][] rows = {{1e18, 1, 0}, {1e18, 0, 1}, {0, 1, 1}};
    SparseMatrix matrix = SparseMatrix.of(Trackers.model(1, 1, rows));

    assertThat(new PseudoInverse(WeightedRows.equal(matrix)).rank()).isEqualTo(3);
    assertThat(new PseudoInverse(WeightedRows.equal(matrix.transposed())).rank()).isEqualTo(3);
  }

  /**
   * Differences along a ring with 15,000 nodes, and the sum of all as an exact row. A dense
   * triangle would take more than a gigabyte and 1e12 operations.
   */
  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void theLargestModelStaysSparseWithALongRowOrWithMostRowsMissing(boolean gaps) {
    int n = Limits.UNKNOWNS;
    List<SparseRow> rows = new ArrayList<>();
    for (int j = 0; j < n; j++) {
      rows.add(
          new SparseRow(j + 1 < n ? new int[] {j, j + 1} : new int[] {0, j}, new double[] {1, -1}));
    }
    rows.add(new SparseRow(IntStream.range(0, n).toArray(), Vectors.filled(n, 1)));
    double[] sigmas = Vectors.filled(n + 1, 1);
    sigmas[n] = 0;
    SparseMatrix matrix = new SparseMatrix(rows, n);
    // Each pair sums to zero, so this is also the shortest solution when only pairs are linked.
    double[] x =
        IntStream.range(0, n).mapToDouble(j -> (j % 2 == 0 ? 1 : -1) * (j / 2 % 7)).toArray();
    BitSet missing = new BitSet();
    IntStream.range(0, n).filter(r -> gaps && r % 2 == 1).forEach(missing::set);

    PseudoInverse inverse = new PseudoInverse(new WeightedRows(matrix, sigmas).without(missing));

    assertThat(inverse.rank()).isEqualTo(gaps ? n / 2 + 1 : n);
    assertThat(inverse.times(matrix.times(x))).containsExactly(x, within(1e-12));
    // A dense factorisation costs n³/3, which is n/6 solves with it.
    assertThat(inverse.weighted().solvesPerFactorisation()).isLessThan(n / 6.0 / 20);
  }

  @Test
  void theConditionsForASolutionFailUnderAWrongFactorisation() {
    WeightedRows rows =
        new WeightedRows(
            SparseMatrix.of(
                Trackers.model(
                    1, 1, new double[][] {{1, 0, 0}, {0, 1, 0}, {0, 0, 1}, {1, -1, -1}})),
            new double[] {1e6, 1e6, 1e6, 1e-9});
    double[] b = {103e6, 60e6, 40e6, 0};
    PseudoInverse right = new PseudoInverse(rows);
    double[] x = {102e6, 61e6, 41e6};
    assertThat(Optimality.of(rows, b, right, x).violation(x)).isLessThan(1e-15);

    // Each of these gives a solution that meets the balance, and that agrees with itself.
    BitSet first = BitSet.valueOf(new long[] {1});
    for (WeightedRows other :
        List.of(
            rows.without(first),
            new WeightedRows(rows.matrix(), new double[] {2e6, 1e6, 1e6, 1e-9}),
            new WeightedRows(rows.matrix().map((r, j, a) -> r == 1 ? 2 * a : a), rows.sigmas()))) {
      PseudoInverse wrong = new PseudoInverse(other);
      double[] found = wrong.times(b);
      assertThat(Optimality.of(rows, b, wrong, found).violation(found)).isGreaterThan(1e-3);
    }
  }

  /** Row 0 ties node 0 to the ground, or is empty. */
  private static double[][] network(SplittableRandom random, boolean grounded) {
    double[][] rows = new double[350][NODES];
    rows[0][0] = grounded ? 1 : 0;
    for (int r = 1; r < rows.length; r++) {
      int node = 1 + (r - 1) % (NODES - 1);
      rows[r][node] = Math.pow(10, random.nextDouble(2));
      rows[r][random.nextInt(node)] = -rows[r][node];
    }
    return rows;
  }
}
