package io.lstrack.core.internal.algebra;

import java.util.BitSet;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** The pseudo-inverse of a model's rows without some of them. */
public final class Factorisation implements Fit {
  private static final int MAX_TABULATED_UNKNOWNS = 256;
  private static final double MAX_TABULATING_WORK = 1e8;

  private final BitSet leftOut;
  private final PseudoInverse inverse;

  /** K by columns, where that is quicker than solving. */
  private final double @Nullable [][] table;

  // NaN until first asked for.
  private final double[] leverages;
  private final double[] variances;

  /** Factorises the rows that are not left out. */
  public Factorisation(WeightedRows rows, BitSet leftOut) {
    SparseMatrix matrix = rows.matrix();
    this.leftOut = leftOut;
    inverse = new PseudoInverse(rows.without(leftOut));
    // Only the whole model is sure to be used often enough to repay a table.
    boolean tabulated =
        leftOut.isEmpty()
            && matrix.width() <= MAX_TABULATED_UNKNOWNS
            && matrix.width() * matrix.entries() <= MAX_TABULATING_WORK;
    table = tabulated ? tabulate(matrix.height(), matrix.width()) : null;
    leverages = Vectors.filled(matrix.height(), Double.NaN);
    variances = Vectors.filled(matrix.width(), Double.NaN);
  }

  /** The rows that it lacks. Do not change it. */
  public BitSet leftOut() {
    return leftOut;
  }

  public PseudoInverse inverse() {
    return inverse;
  }

  /**
   * {@code K b}, where {@code b} holds these readings from row {@code first} on, and else zeros.
   */
  public double[] share(int first, double[] readings) {
    if (table == null) {
      double[] b = new double[leverages.length];
      System.arraycopy(readings, 0, b, first, readings.length);
      return inverse.times(b);
    }
    double[] x = new double[variances.length];
    for (int r = 0; r < readings.length; r++) {
      Vectors.add(x, readings[r], table[first + r]);
    }
    return x;
  }

  /** About how many shares cost as much as a new factorisation. */
  double sharesPerFactorisation() {
    return table != null
        ? Double.POSITIVE_INFINITY
        : 8 + inverse.weighted().solvesPerFactorisation();
  }

  @Override
  public Factorisation basis() {
    return this;
  }

  @Override
  public void correct(double[] x) {}

  @Override
  public synchronized double leverage(int row) {
    if (Double.isNaN(leverages[row])) {
      leverages[row] = inverse.weighted().leverage(row);
    }
    return leverages[row];
  }

  @Override
  public boolean isCritical(int row) {
    return inverse.isCritical(row);
  }

  @Override
  public synchronized double standardError(int unknown) {
    if (Double.isNaN(variances[unknown])) {
      variances[unknown] = Math.max(0, inverse.weighted().variance(unknown));
    }
    return Math.sqrt(variances[unknown]);
  }

  @Override
  public double magnification() {
    return 1;
  }

  private double[][] tabulate(int rows, int unknowns) {
    UnaryOperator<double[]> transposed = inverse.transposed();
    double[][] columns = new double[rows][unknowns];
    for (int j = 0; j < unknowns; j++) {
      double[] row = transposed.apply(SparseRow.unit(j).dense(unknowns));
      for (int r = 0; r < rows; r++) {
        columns[r][j] = row[r];
      }
    }
    return columns;
  }
}
