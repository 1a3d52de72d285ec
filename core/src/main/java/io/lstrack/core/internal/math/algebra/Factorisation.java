package io.lstrack.core.internal.math.algebra;

import java.util.BitSet;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** The pseudo-inverse of a model's rows without some of them. */
public final class Factorisation implements Fit {
  private static final int MAX_TABULATED_UNKNOWNS = 256;
  private static final double MAX_TABULATING_WORK = 1e8;

  private final WeightedRows rows;
  private final BitSet leftOut;
  private final PseudoInverse inverse;

  /** K by columns, where that is quicker than solving. */
  private final double @Nullable [][] table;

  private final Lazy<double[]> leverages;
  private final Lazy<MultiplierCovariance> covariance;

  /** NaN until first asked for. */
  private final double[] variances;

  /** Factorises all rows. */
  public Factorisation(WeightedRows rows) {
    this(rows, new BitSet(), new PseudoInverse(rows), true);
  }

  /**
   * Factorises rows whose rank is that of others, as {@link Factor}s give them.
   *
   * @param usedOften whether a table of {@code K} would repay its cost
   */
  public Factorisation(WeightedRows rows, SparseMatrix span, boolean usedOften) {
    this(rows, new BitSet(), new PseudoInverse(rows, span), usedOften);
  }

  private Factorisation(
      WeightedRows rows, BitSet leftOut, PseudoInverse inverse, boolean usedOften) {
    SparseMatrix matrix = rows.matrix();
    this.rows = rows;
    this.leftOut = leftOut;
    this.inverse = inverse;
    boolean tabulated =
        usedOften
            && matrix.width() <= MAX_TABULATED_UNKNOWNS
            && matrix.width() * matrix.entries() <= MAX_TABULATING_WORK;
    table = tabulated ? tabulate(matrix.height(), matrix.width()) : null;
    leverages = inverse.leverages();
    covariance =
        new Lazy<>(
            () ->
                new MultiplierCovariance(
                    inverse.weighted(),
                    rows.sigmas(),
                    this::leverage,
                    new BitSet(),
                    new double[0][]));
    variances = Vectors.filled(matrix.width(), Double.NaN);
  }

  /** Factorises all rows, and makes no table of {@code K}. */
  public static Factorisation usedOnce(WeightedRows rows) {
    return new Factorisation(rows, new BitSet(), new PseudoInverse(rows), false);
  }

  /** Factorises all rows but these. This must be the factorisation of all. */
  Factorisation without(BitSet missing) {
    boolean hardToReplace =
        missing.stream().anyMatch(r -> 1 - leverage(r) < NormalEquations.MIN_PIVOT_SHARE);
    PseudoInverse reused = hardToReplace ? null : inverse.without(missing);
    return new Factorisation(
        rows, missing, reused != null ? reused : new PseudoInverse(rows.without(missing)), false);
  }

  WeightedRows rows() {
    return rows;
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
      double[] b = new double[rows.matrix().height()];
      System.arraycopy(readings, 0, b, first, readings.length);
      return inverse.times(b);
    }
    double[] x = new double[variances.length];
    for (int r = 0; r < readings.length; r++) {
      Vectors.add(x, readings[r], table[first + r]);
    }
    return x;
  }

  @Override
  public double[] multipliers(double[] g) {
    double[] y = inverse.weighted().transposedTimes(g);
    Vectors.scale(y, -1);
    return y;
  }

  @Override
  public double[][] multiplierCovariance(int[] some) {
    return covariance.get().of(some);
  }

  MultiplierCovariance covariance() {
    return covariance.get();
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
  public double leverage(int row) {
    return leverages.get()[row];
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
