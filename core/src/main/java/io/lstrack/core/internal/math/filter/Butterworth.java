package io.lstrack.core.internal.math.filter;

import io.lstrack.core.internal.math.algebra.Vectors;
import java.math.BigDecimal;
import java.math.MathContext;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * A cascade of sections, each with the coefficients {@code b0, b1, b2, a1, a2} and two numbers of
 * memory (transposed direct form II).
 *
 * <p>Under a constant input the memory {@code m} approaches a steady state {@code s}, and each step
 * multiplies {@code m − s} by one matrix {@code M}. So {@code n} steps take one product with {@code
 * M^(2^i)} for each binary digit of {@code n}.
 */
final class Butterworth implements LowPass {
  /** With a low cutoff, squaring {@code M} in doubles would lose every digit. */
  private static final MathContext PRECISION = new MathContext(60);

  private final double[][] sections;

  /** The matrices {@code M^(2^i)} that have been needed so far. */
  private final List<double[][]> powers = new ArrayList<>();

  private BigDecimal[][] nextPower;

  /** Puts {@code s = (z − 1) / (k (z + 1))} into each factor of the analogue prototype. */
  Butterworth(int order, double k) {
    sections = new double[(order + 1) / 2][];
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
    int size = 2 * sections.length;
    nextPower = new BigDecimal[size][size];
    for (int j = 0; j < size; j++) {
      double[] unit = new double[size];
      unit[j] = 1;
      double[] column = step(unit, 0);
      for (int i = 0; i < size; i++) {
        nextPower[i][j] = new BigDecimal(column[i]);
      }
    }
  }

  @Override
  public double[] advance(double[] memory, double input, long steps) {
    return step(steps == 1 || memory.length == 0 ? memory : jump(memory, input, steps - 1), input);
  }

  private double[] step(double[] memory, double input) {
    boolean first = memory.length == 0;
    double[] next = new double[2 * sections.length + 1];
    double in = input;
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

  /** The sections' memory after so many steps, without the output. */
  private double[] jump(double[] memory, double input, long steps) {
    double[] steady = step(new double[0], input);
    double[] state = Arrays.copyOf(memory, 2 * sections.length);
    Arrays.setAll(state, i -> memory[i] - steady[i]);
    for (int digit = 0; steps >> digit > 0; digit++) {
      if ((steps >> digit & 1) == 1) {
        double[] before = state.clone();
        double[][] power = power(digit);
        Arrays.setAll(state, i -> Vectors.dot(power[i], before));
      }
    }
    Vectors.add(state, 1, steady);
    return state;
  }

  private synchronized double[][] power(int digit) {
    while (powers.size() <= digit) {
      powers.add(
          Arrays.stream(nextPower)
              .map(row -> Arrays.stream(row).mapToDouble(BigDecimal::doubleValue).toArray())
              .toArray(double[][]::new));
      nextPower = square(nextPower);
    }
    return powers.get(digit);
  }

  private static BigDecimal[][] square(BigDecimal[][] m) {
    BigDecimal[][] square = new BigDecimal[m.length][m.length];
    for (int i = 0; i < m.length; i++) {
      for (int j = 0; j < m.length; j++) {
        BigDecimal sum = BigDecimal.ZERO;
        for (int l = 0; l < m.length; l++) {
          sum = sum.add(m[i][l].multiply(m[l][j]), PRECISION);
        }
        // What no double can hold becomes zero, before its exponent overflows.
        square[i][j] = sum.doubleValue() == 0 ? BigDecimal.ZERO : sum;
      }
    }
    return square;
  }
}
