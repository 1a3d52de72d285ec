package io.lstrack.core.internal.math.filter;

import io.lstrack.core.Filter;
import io.lstrack.core.Tracker;
import java.util.Arrays;

/**
 * A filter's arithmetic. The memory is the caller's, so one instance serves all sensors. Every
 * filter starts as if its first reading had always been there, except that a moving average covers
 * only the steps since then.
 */
public sealed interface LowPass permits LowPass.Exponential, LowPass.MovingAverage, Butterworth {

  static LowPass of(Tracker tracker) {
    double periodMs = tracker.timeline().periodMs();
    if (tracker.filter() instanceof Filter.Exponential exponential) {
      return new Exponential(periodMs / (exponential.timeConstant().toNanos() / 1e6));
    }
    if (tracker.filter() instanceof Filter.MovingAverage average) {
      return new MovingAverage(average.steps());
    }
    if (tracker.filter() instanceof Filter.Butterworth butterworth) {
      return new Butterworth(
          butterworth.order(), StrictMath.tan(Math.PI * butterworth.cutoffHz() * periodMs / 1000));
    }
    if (tracker.filter() instanceof Filter.None) {
      return new MovingAverage(1);
    }
    throw new IllegalArgumentException("no arithmetic is defined for " + tracker.filter());
  }

  /**
   * The memory after one or more steps with the same input, at a cost that hardly grows with their
   * number. The memory is empty before the first step, and its last entry is the output.
   */
  double[] advance(double[] memory, double input, long steps);

  /**
   * Its memory is its output.
   *
   * @param rate the period over the time constant
   */
  record Exponential(double rate) implements LowPass {
    @Override
    public double[] advance(double[] memory, double input, long steps) {
      double before = memory.length == 0 ? input : memory[0];
      // The second form reaches the input exactly after a long gap, however large the output was.
      return new double[] {
        steps == 1
            ? before - StrictMath.expm1(-rate) * (input - before)
            : input + StrictMath.exp(-steps * rate) * (before - input)
      };
    }
  }

  /** Sums its window anew each time: a running sum would never forget a huge reading's rounding. */
  record MovingAverage(int length) implements LowPass {
    @Override
    public double[] advance(double[] memory, double input, long steps) {
      if (length == 1) {
        // This stands for no filter, so it should be quick. A sum from 0 would turn −0 into 0 too.
        return new double[] {input, input + 0.0};
      }
      int seen = Math.max(0, memory.length - 1);
      int added = (int) Math.min(steps, length);
      int kept = Math.min(seen, length - added);
      double[] next = Arrays.copyOfRange(memory, seen - kept, seen + added + 1);
      Arrays.fill(next, kept, kept + added, input);
      double sum = 0;
      for (int i = 0; i < kept + added; i++) {
        sum += next[i];
      }
      next[kept + added] = sum / (kept + added);
      return next;
    }
  }
}
