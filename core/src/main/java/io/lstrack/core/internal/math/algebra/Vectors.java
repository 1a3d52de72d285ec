package io.lstrack.core.internal.math.algebra;

import java.util.Arrays;
import java.util.List;

/** Arithmetic on plain arrays, in a fixed order so that every machine gets the same bits. */
public final class Vectors {
  private Vectors() {}

  /** An array with the same value in every place. */
  public static double[] filled(int length, double value) {
    double[] filled = new double[length];
    Arrays.fill(filled, value);
    return filled;
  }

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

  /** The largest {@code |a_i| / scale_i}. */
  public static double largest(double[] a, double[] scales) {
    double largest = 0;
    for (int i = 0; i < a.length; i++) {
      largest = Math.max(largest, Math.abs(a[i]) / scales[i]);
    }
    return largest;
  }

  /** The product, entry by entry. */
  public static double[] product(double[] a, double[] b) {
    double[] product = new double[a.length];
    for (int i = 0; i < a.length; i++) {
      product[i] = a[i] * b[i];
    }
    return product;
  }

  /** The quotient, entry by entry. */
  public static double[] quotient(double[] a, double[] b) {
    double[] quotient = new double[a.length];
    Arrays.setAll(quotient, i -> a[i] / b[i]);
    return quotient;
  }

  /** {@code x += factor · a}. */
  public static void add(double[] x, double factor, double[] a) {
    for (int i = 0; i < x.length; i++) {
      x[i] += factor * a[i];
    }
  }

  /** Raises each entry of {@code x} to at least the magnitude of that of {@code a}. */
  public static void raise(double[] x, double[] a) {
    for (int i = 0; i < x.length; i++) {
      x[i] = Math.max(x[i], Math.abs(a[i]));
    }
  }

  /** {@code x *= factor}. */
  public static void scale(double[] x, double factor) {
    for (int i = 0; i < x.length; i++) {
      x[i] *= factor;
    }
  }

  /**
   * Sets {@code d = Σ (x − other)} over a range, in the order of the list. Each of the others
   * starts with the entry at {@code from}.
   */
  public static void sumDifferences(
      double[] x, int from, int to, List<double[]> others, double[] d) {
    Arrays.fill(d, from, to, 0);
    for (double[] other : others) {
      for (int k = 0, count = Math.min(other.length, to - from); k < count; k++) {
        d[from + k] += x[from + k] - other[k];
      }
    }
  }
}
