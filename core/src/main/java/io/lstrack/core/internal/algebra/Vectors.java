package io.lstrack.core.internal.algebra;

/** Arithmetic on plain arrays, in a fixed order so that every machine gets the same bits. */
public final class Vectors {
  private Vectors() {}

  public static double dot(double[] a, double[] b) {
    double sum = 0;
    for (int i = 0; i < a.length; i++) {
      sum += a[i] * b[i];
    }
    return sum;
  }

  public static double norm(double[] a) {
    return Math.sqrt(dot(a, a));
  }

  /** The 2-norm of {@code a − b}. */
  public static double distance(double[] a, double[] b) {
    double sum = 0;
    for (int i = 0; i < a.length; i++) {
      sum += (a[i] - b[i]) * (a[i] - b[i]);
    }
    return Math.sqrt(sum);
  }

  /** The largest magnitude, or NaN if there is one. */
  public static double largest(double[] a) {
    double largest = 0;
    for (double value : a) {
      largest = Math.max(largest, Math.abs(value));
    }
    return largest;
  }

  /** {@code x += factor · a}. */
  public static void add(double[] x, double factor, double[] a) {
    for (int i = 0; i < x.length; i++) {
      x[i] += factor * a[i];
    }
  }

  /** {@code x *= factor}. */
  public static void scale(double[] x, double factor) {
    for (int i = 0; i < x.length; i++) {
      x[i] *= factor;
    }
  }
}
