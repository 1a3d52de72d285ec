package io.lstrack.benchmarks.plot;

/** A panel's axis. What lies outside its range is cut off. */
public record Axis(String label, double low, double high, boolean isLogarithmic) {

  public static Axis linear(String label, double low, double high) {
    return new Axis(label, low, high, false);
  }

  public static Axis logarithmic(String label, double low, double high) {
    return new Axis(label, low, high, true);
  }
}
