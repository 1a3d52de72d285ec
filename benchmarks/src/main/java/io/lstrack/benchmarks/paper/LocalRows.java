package io.lstrack.benchmarks.paper;

import io.lstrack.core.internal.math.algebra.Vectors;
import io.lstrack.core.internal.math.law.Portions;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/**
 * {@code A_i} and {@code b_i}: what one agent knows. The portions' shares {@code y_ij} of its
 * residual lie in one array, row by row, and all portions are linked.
 */
record LocalRows(double[][] a, double[] b, Portions portions) {

  /** One for each agent. */
  static List<LocalRows> of(Problem problem) {
    double[][] a = problem.a().getData();
    List<LocalRows> agents = new ArrayList<>();
    for (int i = 0; i < problem.agents(); i++) {
      int first = problem.firstRow(i);
      int end = problem.firstRow(i + 1);
      agents.add(
          new LocalRows(
              Arrays.copyOfRange(a, first, end),
              Arrays.copyOfRange(problem.b(), first, end),
              problem.portions()));
    }
    return agents;
  }

  /** {@code Aᵀ (A x − b)}. */
  double[] gradient(double[] x) {
    double[] gradient = new double[x.length];
    for (int r = 0; r < a.length; r++) {
      Vectors.add(gradient, Vectors.dot(a[r], x) - b[r], a[r]);
    }
    return gradient;
  }

  /** The shares at {@code x = 0}: equal parts of {@code −b}. */
  double[] initialShares() {
    int q = portions.count();
    return IntStream.range(0, b.length * q).mapToDouble(at -> -b[at / q] / q).toArray();
  }

  /** {@code −factor · A_jᵀ y_j} for each portion. */
  double[] descent(double factor, double[] y) {
    int q = portions.count();
    double[] dx = new double[portions.unknowns()];
    for (int r = 0; r < a.length; r++) {
      double[] row = a[r];
      for (int j = 0; j < q; j++) {
        double weight = -factor * y[r * q + j];
        for (int k = portions.start(j), end = portions.end(j); k < end; k++) {
          dx[k] += weight * row[k];
        }
      }
    }
    return dx;
  }

  /** {@code A_j Δx_j − mixing · Σ_l (y_j − y_l)} for each portion. */
  double[] shareChange(double[] dx, double mixing, double[] y) {
    int q = portions.count();
    double[] dy = new double[y.length];
    for (int r = 0; r < a.length; r++) {
      double[] row = a[r];
      double total = 0;
      for (int j = 0; j < q; j++) {
        total += y[r * q + j];
      }
      for (int j = 0; j < q; j++) {
        double sum = 0;
        for (int k = portions.start(j), end = portions.end(j); k < end; k++) {
          sum += row[k] * dx[k];
        }
        dy[r * q + j] = sum - mixing * (q * y[r * q + j] - total);
      }
    }
    return dy;
  }
}
