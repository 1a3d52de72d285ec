package io.lstrack.benchmarks.paper;

import io.lstrack.core.internal.math.algebra.Vectors;
import java.util.List;

/**
 * Euler steps of the Arrow-Hurwicz-Uzawa flow, with {@code g} an agent's own gradient.
 *
 * <pre>
 * x⁺ = x − α (g(x) + L z)
 * z⁺ = z + α L x
 * </pre>
 */
final class ArrowHurwiczUzawa implements Solver {
  private final List<LocalRows> rows;
  private final double alpha;
  private final double[][] z;
  private double[][] x;

  ArrowHurwiczUzawa(Problem problem, double alpha) {
    this.alpha = alpha;
    rows = LocalRows.of(problem);
    x = new double[problem.agents()][problem.unknowns()];
    z = new double[problem.agents()][problem.unknowns()];
  }

  @Override
  public void iterate() {
    double[][] next = new double[x.length][];
    for (int i = 0; i < x.length; i++) {
      next[i] = x[i].clone();
      Vectors.add(next[i], -alpha, rows.get(i).gradient(x[i]));
      Ring.addLaplacian(next[i], -alpha, z, i);
    }
    for (int i = 0; i < x.length; i++) {
      Ring.addLaplacian(z[i], alpha, x, i);
    }
    x = next;
  }

  @Override
  public double[][] estimates() {
    return x;
  }
}
