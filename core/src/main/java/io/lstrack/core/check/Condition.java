package io.lstrack.core.check;

import io.lstrack.core.internal.math.algebra.PseudoInverse;
import io.lstrack.core.internal.math.algebra.SparseMatrix;
import io.lstrack.core.internal.math.algebra.Vectors;
import io.lstrack.core.internal.math.algebra.WeightedRows;
import java.math.BigDecimal;
import java.math.MathContext;
import java.util.Arrays;
import java.util.Random;
import java.util.function.UnaryOperator;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/**
 * The condition of the weighted rows {@code A} with columns of unit length. It uses products with
 * {@code A} and its pseudo-inverse {@code K} alone: a singular value decomposition of a large model
 * would take minutes.
 */
final class Condition {
  private static final int MAX_ITERATIONS = 200;

  private Condition() {}

  /**
   * {@code ‖A‖ ‖K‖}, to three digits. Power iteration underestimates both, so it can only be too
   * low. The rank must not be 0.
   */
  static double of(WeightedRows rows) {
    double[] sigmas = withoutExactRows(rows);
    double[] lengths = rows.matrix().map((r, j, a) -> a / sigmas[r]).columnLengths();
    SparseMatrix scaled = rows.matrix().map((r, j, a) -> a / lengths[j]);
    SparseMatrix weighted = scaled.map((r, j, a) -> a / sigmas[r]);
    PseudoInverse inverse = new PseudoInverse(new WeightedRows(scaled, sigmas));
    UnaryOperator<double[]> transposed = inverse.transposed();
    double product =
        norm(scaled.width(), weighted::times, weighted::transposedTimes)
            * norm(
                scaled.height(),
                b -> inverse.times(Vectors.product(b, sigmas)),
                x -> Vectors.product(transposed.apply(x), sigmas));
    return BigDecimal.valueOf(product).round(new MathContext(3)).doubleValue();
  }

  /** An exact row would make any condition infinite, so it counts as much as the heaviest other. */
  private static double[] withoutExactRows(WeightedRows rows) {
    double[] sigmas = rows.sigmas().clone();
    double[] lengths =
        rows.matrix().list().stream().mapToDouble(row -> Vectors.norm(row.values())).toArray();
    double heaviest =
        IntStream.range(0, sigmas.length)
            .filter(r -> sigmas[r] > 0 && lengths[r] > 0)
            .mapToDouble(r -> lengths[r] / sigmas[r])
            .max()
            .orElse(1);
    Arrays.setAll(
        sigmas, r -> sigmas[r] > 0 ? sigmas[r] : lengths[r] > 0 ? lengths[r] / heaviest : 1);
    return sigmas;
  }

  private static double norm(
      int width, UnaryOperator<double[]> matrix, UnaryOperator<double[]> transposed) {
    double[] x = DoubleStream.generate(new Random(1)::nextGaussian).limit(width).toArray();
    double stretch = 0;
    for (int i = 0; i < MAX_ITERATIONS; i++) {
      Vectors.scale(x, 1 / Vectors.norm(x));
      double[] image = matrix.apply(x);
      double before = stretch;
      stretch = Vectors.norm(image);
      if (i >= 10 && Math.abs(stretch - before) < 1e-6 * stretch) {
        break;
      }
      Vectors.scale(image, 1 / stretch);
      x = transposed.apply(image);
    }
    return stretch;
  }
}
