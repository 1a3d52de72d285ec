package io.lstrack.core.internal.math.law;

import io.lstrack.core.internal.math.algebra.Vectors;
import io.lstrack.core.internal.support.ByteReader;
import io.lstrack.core.internal.support.ByteWriter;
import java.util.Arrays;
import java.util.List;

/**
 * Finds the mean of all agents' vectors {@code u}, for several steps side by side. With {@code d}
 * the sum of the differences between the agent's estimate {@code x} and its neighbours', and {@code
 * z} the running correction, zero at first, each cycle {@code c} does:
 *
 * <pre>
 * x  = u − z
 * z += γ_c d
 * </pre>
 */
final class Consensus {
  private final double[] gains;
  private final int n;
  private int cycle;

  /** By step, the 2-norm of the first cycle's {@code d}. */
  private double[] firstDisagreements = {};

  // These hold n entries for each step.
  private double[] u;
  private double[] z = {};
  private double[] x = {};

  /** The largest differences so far. They bound the rounding. */
  private double[] magnitudes = {};

  /** Takes the agent's own vector for each step. */
  Consensus(CalibratedSettings settings, List<double[]> own) {
    gains = settings.consensus().gains();
    n = settings.unknowns();
    u = new double[own.size() * n];
    for (int step = 0; step < own.size(); step++) {
      replace(step, own.get(step));
    }
    restart();
  }

  boolean isDone() {
    return cycle == gains.length;
  }

  /** One step after the other. The array never changes. */
  double[] estimates() {
    return x;
  }

  void advance(List<double[]> theirs) {
    double[] d = new double[x.length];
    Vectors.sumDifferences(x, 0, x.length, theirs, d);
    for (int step = 0; cycle == 0 && step < x.length / n; step++) {
      firstDisagreements[step] = Vectors.norm(ofStep(d, step));
    }
    Vectors.raise(magnitudes, d);
    Vectors.add(z, gains[cycle++], d);
    x = correct(d);
  }

  /** Gives a step another vector, which counts from the next {@link #restart}. */
  void replace(int step, double[] own) {
    System.arraycopy(own, 0, u, step * n, n);
  }

  void restart() {
    cycle = 0;
    z = new double[u.length];
    x = u.clone();
    firstDisagreements = new double[u.length / n];
    magnitudes = new double[u.length];
  }

  /** Drops all but the first steps. */
  void keep(int steps) {
    u = Arrays.copyOf(u, steps * n);
    z = Arrays.copyOf(z, u.length);
    x = Arrays.copyOf(x, u.length);
    magnitudes = Arrays.copyOf(magnitudes, u.length);
  }

  Sum sum(int step) {
    return new Sum(ofStep(x, step), ofStep(magnitudes, step), firstDisagreements[step]);
  }

  /** Writes {@code u − z} over a spare array. */
  private double[] correct(double[] spare) {
    for (int k = 0; k < spare.length; k++) {
      spare[k] = u[k] - z[k];
    }
    return spare;
  }

  private double[] ofStep(double[] all, int step) {
    return Arrays.copyOfRange(all, step * n, (step + 1) * n);
  }

  void write(ByteWriter out) {
    out.putInt(cycle).putDoubles(firstDisagreements).putDoubles(magnitudes);
    out.putDoubles(u).putDoubles(z);
  }

  static Consensus read(CalibratedSettings settings, ByteReader in) {
    Consensus it = new Consensus(settings, List.of());
    it.cycle = in.getInt();
    it.firstDisagreements = in.getDoubles();
    it.magnitudes = in.getDoubles();
    it.u = in.getDoubles();
    it.z = in.getDoubles();
    it.x = it.correct(new double[it.u.length]);
    return it;
  }
}
