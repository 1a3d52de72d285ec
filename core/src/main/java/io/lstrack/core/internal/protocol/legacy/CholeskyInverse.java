package io.lstrack.core.internal.protocol.legacy;

import io.lstrack.core.internal.math.algebra.SparseMatrix;
import io.lstrack.core.internal.math.algebra.SparseRow;
import io.lstrack.core.internal.math.algebra.Vectors;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import org.jspecify.annotations.Nullable;

/**
 * A pseudo-inverse for large models, applied through the normal equations and never formed.
 *
 * <p>The normal equations square the condition. Refinement with residuals in twice the working
 * precision wins the digits back, provided that it converges, and that is tried before use.
 */
final class CholeskyInverse implements Inverse {
  private static final int MAX_REFINEMENTS = 10;

  private final SparseMatrix rows;
  private final NormalLdl ldl;
  private final List<double[]> nullBasis = new ArrayList<>();

  private CholeskyInverse(SparseMatrix rows) {
    this.rows = rows;
    this.ldl = new NormalLdl(rows);
  }

  /** The inverse, or null if the model is too ill-conditioned for this method. */
  static @Nullable CholeskyInverse ifAccurate(SparseMatrix rows) {
    CholeskyInverse inverse = new CholeskyInverse(rows);
    return inverse.recoversKnownSolution() && inverse.findNullSpace() ? inverse : null;
  }

  @Override
  public int rank() {
    return rows.width() - nullBasis.size();
  }

  @Override
  public double[] times(int first, double[] values) {
    double[] b = new double[rows.height()];
    System.arraycopy(values, 0, b, first, values.length);
    double[] x = solve(b);
    removeNullSpace(x);
    return x;
  }

  private boolean recoversKnownSolution() {
    double[] lengths = rows.columnLengths();
    Random random = new Random(1);
    double[] x = Arrays.stream(lengths).map(length -> random.nextGaussian() / length).toArray();
    for (int column : ldl.dependent()) {
      x[column] = 0;
    }
    double[] found = ldl.scaled(solve(rows.times(x)));
    return Vectors.distance(found, ldl.scaled(x)) <= 1e-9 * Vectors.norm(found);
  }

  /** Writes each dependent column in terms of the others. False if one only nearly depends. */
  private boolean findNullSpace() {
    for (int column : ldl.dependent()) {
      double[] direction = SparseRow.unit(column).dense(rows.width());
      Vectors.add(direction, -1, solve(rows.times(direction)));
      double[] scaled = ldl.scaled(direction);
      double size = Vectors.norm(scaled);
      if (Vectors.norm(rows.times(direction)) > 1e-13 * size) {
        return false;
      }
      // Gram-Schmidt needs a second pass to be orthogonal to working precision.
      removeNullSpace(direction);
      removeNullSpace(direction);
      Vectors.scale(direction, 1 / Vectors.norm(direction));
      nullBasis.add(direction);
    }
    return true;
  }

  private void removeNullSpace(double[] x) {
    for (double[] direction : nullBasis) {
      Vectors.add(x, -Vectors.dot(direction, x), direction);
    }
  }

  private double[] solve(double[] b) {
    double[] x = new double[rows.width()];
    double previous = 0;
    for (int i = 0; i < MAX_REFINEMENTS; i++) {
      double[] change = ldl.solve(gradient(b, x));
      Vectors.add(x, 1, change);
      double size = Vectors.largest(ldl.scaled(change));
      // Changes shrink geometrically, so the next would be about size² / previous.
      if (size * size <= 1e-16 * previous * Vectors.largest(ldl.scaled(x))) {
        break;
      }
      previous = size;
    }
    return x;
  }

  /** {@code Aᵀ(b − A x)}, in twice the working precision. */
  private double[] gradient(double[] b, double[] x) {
    Sums residuals = new Sums(b.clone(), new double[b.length]);
    Sums gradient = new Sums(new double[x.length], new double[x.length]);
    for (int r = 0; r < b.length; r++) {
      int[] columns = rows.get(r).columns();
      double[] values = rows.get(r).values();
      for (int k = 0; k < columns.length; k++) {
        residuals.addProduct(r, -values[k], x[columns[k]]);
      }
      for (int k = 0; k < columns.length; k++) {
        gradient.addProduct(columns[k], values[k], residuals.high[r]);
        gradient.low[columns[k]] += values[k] * residuals.low[r];
      }
    }
    Vectors.add(gradient.high, 1, gradient.low);
    return gradient.high;
  }

  /** Sums that keep in {@code low} what rounding drops from {@code high}. */
  private record Sums(double[] high, double[] low) {
    void addProduct(int i, double a, double b) {
      double product = a * b;
      double sum = high[i] + product;
      double taken = sum - high[i];
      low[i] += Math.fma(a, b, -product) + ((high[i] - (sum - taken)) + (product - taken));
      high[i] = sum;
    }
  }
}
