package io.lstrack.core.internal.math.law;

import io.lstrack.core.internal.math.Adjacency;
import io.lstrack.core.internal.math.algebra.Vectors;
import java.util.Arrays;
import java.util.Random;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.factory.DecompositionFactory_DDRM;

/**
 * The calibrated law's gains. The cycles of a step multiply the agents' disagreement by {@code Π (I
 * − γ L)}, a polynomial in the graph's Laplacian, so the {@code 1/γ} are best put on its
 * eigenvalues or, where those are too many or too sensitive, on Chebyshev points between them.
 *
 * @param gains one per cycle, at least as many as the graph's diameter
 * @param exact whether they sit on the eigenvalues
 * @param shrink the factor by which a step shrinks disagreement, rounding included
 * @param rounding the error that is usually left, relative to the largest difference from the
 *     neighbours on the way
 */
public record ConsensusGains(double[] gains, boolean exact, double shrink, double rounding) {

  /**
   * The agents' first estimates can be much further apart than the solution is large. Exact gains
   * leave only rounding of that, and Chebyshev gains aim lower than the accuracy by this factor.
   */
  private static final double MARGIN = 1e-3;

  /** The exact gains or the Chebyshev gains, whichever reach the accuracy in fewer cycles. */
  public static ConsensusGains of(Adjacency graph, double accuracy) {
    return of(graph, accuracy, Math.max(1e-15, MARGIN * accuracy));
  }

  /** The same, with the factor by which Chebyshev gains are to shrink the disagreement. */
  public static ConsensusGains of(Adjacency graph, double accuracy, double aim) {
    double[] eigenvalues = distinctEigenvalues(graph);
    if (eigenvalues.length == 0) {
      return new ConsensusGains(eigenvalues, true, 0, 0);
    }
    double low = eigenvalues[0];
    double high = eigenvalues[eigenvalues.length - 1];
    double needed = Math.ceil(acosh(1 / aim) / acosh((high + low) / (high - low)));
    int cycles = high == low ? 1 : Math.max(graph.diameter(), (int) needed);
    if (eigenvalues.length <= cycles) {
      ConsensusGains tried = trial(graph, gainsAt(eigenvalues));
      if (tried.shrink <= accuracy) {
        return tried;
      }
    }
    double[] points = new double[cycles];
    Arrays.setAll(
        points,
        k -> (high + low + (high - low) * StrictMath.cos(Math.PI * (k + 0.5) / cycles)) / 2);
    ConsensusGains tried = trial(graph, gainsAt(points));
    return new ConsensusGains(tried.gains, false, Math.max(aim, tried.shrink), tried.rounding);
  }

  private static double acosh(double x) {
    return StrictMath.log(x + Math.sqrt(x * x - 1));
  }

  /** The distinct non-zero eigenvalues of the graph's Laplacian, ascending. */
  private static double[] distinctEigenvalues(Adjacency graph) {
    int p = graph.size();
    DMatrixRMaj laplacian = new DMatrixRMaj(p, p);
    for (int i = 0; i < p; i++) {
      for (int neighbour : graph.neighbours()[i]) {
        laplacian.add(i, i, 1);
        laplacian.set(i, neighbour, -1);
      }
    }
    var decomposition = DecompositionFactory_DDRM.eig(p, false, true);
    if (!decomposition.decompose(laplacian)) {
      throw new ArithmeticException("the graph's eigenvalues did not converge");
    }
    double[] all =
        IntStream.range(0, p)
            .mapToDouble(i -> decomposition.getEigenvalue(i).real)
            .sorted()
            .toArray();
    return IntStream.range(1, p)
        .filter(i -> all[i] - all[i - 1] > 1e-11 * all[p - 1])
        .mapToDouble(i -> all[i])
        // A rational eigenvalue of an integer matrix is an integer, and common in regular graphs.
        .map(value -> Math.abs(value - Math.rint(value)) < 1e-10 ? Math.rint(value) : value)
        .toArray();
  }

  /**
   * Takes the points in Leja order: the largest first, then always the one with the greatest
   * product of distances to those taken. That keeps the intermediate values, and so the rounding,
   * small.
   */
  private static double[] gainsAt(double[] points) {
    double[] gains = new double[points.length];
    double[] logProducts = new double[points.length];
    int next = 0;
    for (int i = 1; i < points.length; i++) {
      next = points[i] > points[next] ? i : next;
    }
    for (int cycle = 0; cycle < gains.length; cycle++) {
      double point = points[next];
      gains[cycle] = 1 / point;
      next = 0;
      for (int i = 0; i < points.length; i++) {
        logProducts[i] += StrictMath.log(Math.abs(points[i] - point));
        next = logProducts[i] > logProducts[next] ? i : next;
      }
    }
    return gains;
  }

  /** Runs the law on random numbers, and gives the gains with the worst errors of a few tries. */
  private static ConsensusGains trial(Adjacency graph, double[] gains) {
    int p = graph.size();
    int[][] neighbours = graph.neighbours();
    Random random = new Random(1);
    double worst = Math.ulp(1.0);
    double rounding = 0;
    for (int attempt = 0; attempt < 4; attempt++) {
      double[] u = DoubleStream.generate(random::nextGaussian).limit(p).toArray();
      double[] z = new double[p];
      double[] x = u.clone();
      double[] magnitudes = new double[p];
      for (double gain : gains) {
        for (int i = 0; i < p; i++) {
          double d = 0;
          for (int neighbour : neighbours[i]) {
            d += x[i] - x[neighbour];
          }
          z[i] += gain * d;
          magnitudes[i] = Math.max(magnitudes[i], Math.abs(d));
        }
        Arrays.setAll(x, i -> u[i] - z[i]);
      }
      double[] mean = new double[p];
      Arrays.fill(mean, Arrays.stream(u).sum() / p);
      worst = Math.max(worst, Vectors.distance(x, mean) / Vectors.norm(u));
      rounding = Math.max(rounding, Vectors.distance(x, mean) / Vectors.norm(magnitudes));
    }
    return new ConsensusGains(gains, true, worst, rounding);
  }
}
