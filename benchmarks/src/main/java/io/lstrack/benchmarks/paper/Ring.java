package io.lstrack.benchmarks.paper;

/** The agents' graph. */
final class Ring {
  private Ring() {}

  /** {@code out += factor · Σ_l (v_i − v_l)} over the two neighbours of agent {@code i}. */
  static void addLaplacian(double[] out, double factor, double[][] v, int i) {
    double[] own = v[i];
    double[] left = v[(i + v.length - 1) % v.length];
    double[] right = v[(i + 1) % v.length];
    for (int k = 0; k < out.length; k++) {
      out[k] += factor * (2 * own[k] - left[k] - right[k]);
    }
  }

  /** The mean over an agent and its neighbours: its row of {@code W = I − L/3}. */
  static double[] mean(double[][] v, int i) {
    double[] mean = v[i].clone();
    addLaplacian(mean, -1.0 / 3, v, i);
    return mean;
  }
}
