package io.lstrack.benchmarks.paper;

import io.lstrack.core.internal.math.algebra.Vectors;
import java.util.List;

/**
 * The double-layered network, as the paper's remark on it states it. It has a node for each agent
 * and portion {@code j}, so all portions move at once.
 *
 * <pre>
 * Δx_j = −α A_jᵀ y_j − β L x_j − β L z_j
 * Δy_j = A_j Δx_j − α Σ_l (y_j − y_l)
 * Δz_j = β L x_j
 * </pre>
 */
final class DoubleLayered implements Solver {
  private final List<LocalRows> rows;
  private final double alpha;
  private final double beta;
  private final double[][] x;
  private final double[][] y;
  private final double[][] z;

  DoubleLayered(Problem problem, double alpha, double beta) {
    this.alpha = alpha;
    this.beta = beta;
    rows = LocalRows.of(problem);
    x = new double[problem.agents()][problem.unknowns()];
    y = rows.stream().map(LocalRows::initialShares).toArray(double[][]::new);
    z = new double[problem.agents()][problem.unknowns()];
  }

  @Override
  public void iterate() {
    double[][] dx = new double[x.length][];
    for (int i = 0; i < x.length; i++) {
      dx[i] = rows.get(i).descent(alpha, y[i]);
      Ring.addLaplacian(dx[i], -beta, x, i);
      Ring.addLaplacian(dx[i], -beta, z, i);
      Vectors.add(y[i], 1, rows.get(i).shareChange(dx[i], alpha, y[i]));
    }
    for (int i = 0; i < x.length; i++) {
      Ring.addLaplacian(z[i], beta, x, i);
    }
    for (int i = 0; i < x.length; i++) {
      Vectors.add(x[i], 1, dx[i]);
    }
  }

  @Override
  public double[][] estimates() {
    return x;
  }
}
