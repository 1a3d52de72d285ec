package io.lstrack.benchmarks.paper;

import io.lstrack.core.internal.math.algebra.Vectors;
import java.util.List;
import org.hipparchus.linear.Array2DRowRealMatrix;
import org.hipparchus.linear.CholeskyDecomposition;
import org.hipparchus.linear.RealMatrix;

/**
 * The implicit-explicit iteration, with {@code W = I − L/3} the mean over {@code d = 3} agents.
 *
 * <pre>
 * (2I + AᵀA/d) x⁺ = x + W x + W z − z + Aᵀb/d
 *              z⁺ = z + x⁺ − W x
 * </pre>
 *
 * <p>The paper does not state the update, and this form has not been checked against its source
 * (Wang, Zhou, Mou and Corless, 2019).
 */
final class ImplicitExplicit implements Solver {
  private static final int D = 3;

  private final List<Solve> solves;
  private double[][] x;
  private double[][] z;

  /**
   * An agent's implicit half. By Woodbury's identity {@code x⁺ = h − K (A h − b)}, where {@code h}
   * is half of the right-hand side without {@code b}, and {@code K = Aᵀ (2d I + A Aᵀ)⁻¹}. An agent
   * has few rows, so that is cheaper than an inverse over the unknowns.
   */
  private record Solve(LocalRows rows, double[][] columnsOfK) {
    static Solve of(LocalRows rows) {
      RealMatrix a = new Array2DRowRealMatrix(rows.a());
      RealMatrix gram = a.multiplyTransposed(a);
      for (int r = 0; r < rows.a().length; r++) {
        gram.addToEntry(r, r, 2 * D);
      }
      return new Solve(rows, new CholeskyDecomposition(gram).getSolver().solve(a).getData());
    }

    double[] from(double[] h) {
      double[] next = h.clone();
      for (int r = 0; r < columnsOfK.length; r++) {
        Vectors.add(next, rows.b()[r] - Vectors.dot(rows.a()[r], h), columnsOfK[r]);
      }
      return next;
    }
  }

  ImplicitExplicit(Problem problem) {
    solves = LocalRows.of(problem).stream().map(Solve::of).toList();
    x = new double[problem.agents()][problem.unknowns()];
    z = new double[problem.agents()][problem.unknowns()];
  }

  @Override
  public void iterate() {
    double[][] nextX = new double[x.length][];
    double[][] nextZ = new double[x.length][];
    for (int i = 0; i < x.length; i++) {
      double[] mean = Ring.mean(x, i);
      double[] h = x[i].clone();
      Vectors.add(h, 1, mean);
      Ring.addLaplacian(h, -1.0 / D, z, i);
      Vectors.scale(h, 0.5);
      nextX[i] = solves.get(i).from(h);
      nextZ[i] = z[i].clone();
      Vectors.add(nextZ[i], 1, nextX[i]);
      Vectors.add(nextZ[i], -1, mean);
    }
    x = nextX;
    z = nextZ;
  }

  @Override
  public double[][] estimates() {
    return x;
  }
}
