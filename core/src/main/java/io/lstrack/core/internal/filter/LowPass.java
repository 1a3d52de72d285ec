package io.lstrack.core.internal.filter;

import io.lstrack.core.Filter;
import java.util.Arrays;

/**
 * A filter's arithmetic. The memory is the caller's, so one instance serves all sensors. Every
 * filter starts as if its first reading had always been there, except that a moving average covers
 * only the readings that it has seen.
 */
sealed interface LowPass {

  static LowPass of(Filter filter, double periodMs) {
    if (filter instanceof Filter.Exponential exponential) {
      double timeConstantMs = exponential.timeConstant().toNanos() / 1e6;
      return new Exponential(-StrictMath.expm1(-periodMs / timeConstantMs));
    }
    if (filter instanceof Filter.MovingAverage average) {
      return new MovingAverage(average.steps());
    }
    if (filter instanceof Filter.Butterworth butterworth) {
      double warped = StrictMath.tan(Math.PI * butterworth.cutoffHz() * periodMs / 1000);
      return Butterworth.of(butterworth.order(), warped);
    }
    return new MovingAverage(1);
  }

  /** The memory after a reading. It is empty before the first, and ends with the output. */
  double[] advance(double[] memory, double reading);

  /** Its memory is its output. */
  record Exponential(double weight) implements LowPass {
    @Override
    public double[] advance(double[] memory, double reading) {
      double before = memory.length == 0 ? reading : memory[0];
      return new double[] {before + weight * (reading - before)};
    }
  }

  /** Sums its window anew each time: a running sum would never forget a huge reading's rounding. */
  record MovingAverage(int length) implements LowPass {
    @Override
    public double[] advance(double[] memory, double reading) {
      int seen = Math.max(0, memory.length - 1);
      int kept = Math.min(seen, length - 1);
      double[] next = Arrays.copyOfRange(memory, seen - kept, seen + 2);
      next[kept] = reading;
      double sum = 0;
      for (int i = 0; i <= kept; i++) {
        sum += next[i];
      }
      next[kept + 1] = sum / (kept + 1);
      return next;
    }
  }

  /**
   * A cascade of sections, each with the coefficients {@code b0, b1, b2, a1, a2} and two numbers of
   * memory (transposed direct form II).
   */
  record Butterworth(double[][] sections) implements LowPass {

    /** Puts {@code s = (z − 1) / (k (z + 1))} into each factor of the analogue prototype. */
    static Butterworth of(int order, double k) {
      double[][] sections = new double[(order + 1) / 2][];
      for (int i = 0; i < order / 2; i++) {
        double damping = 2 * StrictMath.sin(Math.PI * (2 * i + 1) / (2 * order));
        double a0 = 1 + damping * k + k * k;
        double b0 = k * k / a0;
        double a2 = (1 - damping * k + k * k) / a0;
        sections[i] = new double[] {b0, 2 * b0, b0, 2 * (k * k - 1) / a0, a2};
      }
      if (order % 2 == 1) {
        sections[order / 2] = new double[] {k / (1 + k), k / (1 + k), 0, (k - 1) / (k + 1), 0};
      }
      return new Butterworth(sections);
    }

    @Override
    public double[] advance(double[] memory, double reading) {
      boolean first = memory.length == 0;
      double[] next = new double[2 * sections.length + 1];
      double in = reading;
      for (int i = 0; i < sections.length; i++) {
        double[] c = sections[i];
        double out = first ? in : c[0] * in + memory[2 * i];
        next[2 * i + 1] = c[2] * in - c[4] * out;
        next[2 * i] = c[1] * in - c[3] * out + (first ? next : memory)[2 * i + 1];
        in = out;
      }
      next[next.length - 1] = in;
      return next;
    }
  }
}
