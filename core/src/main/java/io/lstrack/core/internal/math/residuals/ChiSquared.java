package io.lstrack.core.internal.math.residuals;

/**
 * The chi-squared distribution. It takes nothing but arithmetic, since a library's logarithms may
 * differ between machines in the last bit, and all agents must reach the same verdict.
 */
final class ChiSquared {
  /** Below the median for any degrees of freedom. */
  private static final double SMALL = 0.4;

  private ChiSquared() {}

  /** Whether a sum this large or larger has less than this chance, which is at most a half. */
  static boolean isUnlikely(double sum, int degreesOfFreedom, double chance) {
    if (sum < SMALL) {
      return false;
    }
    // The two incomplete gamma functions, each without their common factor xᵃ e⁻ˣ.
    double lower = lowerGamma(degreesOfFreedom / 2.0, sum / 2);
    double upper = upperGamma(degreesOfFreedom, sum / 2);
    return 1 / (1 + lower / upper) < chance;
  }

  private static double lowerGamma(double a, double x) {
    double term = 1 / a;
    double sum = term;
    for (int n = 1; term > Math.ulp(sum); n++) {
      term *= x / (a + n);
      sum += term;
    }
    return sum;
  }

  /** Climbs from {@code a = 1}, or from Legendre's continued fraction for {@code a = ½}. */
  private static double upperGamma(int twiceA, double x) {
    boolean odd = twiceA % 2 == 1;
    double tail = 0;
    for (int n = odd ? 10 + (int) (100 / x) : 0; n > 0; n--) {
      tail = (n - 0.5) / (1 + n / (x + tail));
    }
    double upper = 1 / (x + tail);
    for (int twice = odd ? 1 : 2; twice < twiceA; twice += 2) {
      upper = (twice / 2.0 * upper + 1) / x;
    }
    return upper;
  }
}
