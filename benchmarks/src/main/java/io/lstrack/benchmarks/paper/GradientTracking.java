package io.lstrack.benchmarks.paper;

import io.lstrack.core.internal.math.algebra.Vectors;
import java.util.Arrays;
import java.util.List;

/**
 * Gradient tracking, with {@code W = I − L/3} and {@code g} an agent's own gradient.
 *
 * <pre>
 * x⁺ = W x − α v
 * v⁺ = W v + g(x⁺) − g(x)
 * </pre>
 */
final class GradientTracking implements Solver {
  private final List<LocalRows> rows;
  private final double alpha;
  private final double[][] gradients;
  private double[][] x;
  private double[][] v;

  GradientTracking(Problem problem, double alpha) {
    this.alpha = alpha;
    rows = LocalRows.of(problem);
    x = new double[problem.agents()][problem.unknowns()];
    gradients = new double[x.length][];
    Arrays.setAll(gradients, i -> rows.get(i).gradient(x[i]));
    v = gradients.clone();
  }

  @Override
  public void iterate() {
    double[][] nextX = new double[x.length][];
    double[][] nextV = new double[x.length][];
    for (int i = 0; i < x.length; i++) {
      nextX[i] = Ring.mean(x, i);
      Vectors.add(nextX[i], -alpha, v[i]);
      nextV[i] = Ring.mean(v, i);
      Vectors.add(nextV[i], -1, gradients[i]);
      gradients[i] = rows.get(i).gradient(nextX[i]);
      Vectors.add(nextV[i], 1, gradients[i]);
    }
    x = nextX;
    v = nextV;
  }

  @Override
  public double[][] estimates() {
    return x;
  }
}
