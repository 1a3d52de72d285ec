package io.lstrack.core.internal.math.algebra;

import java.util.Arrays;
import java.util.BitSet;
import java.util.function.IntToDoubleFunction;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import org.ejml.dense.row.MatrixFeatures_DDRM;
import org.ejml.dense.row.decomposition.TriangularSolver_DDRM;
import org.ejml.dense.row.factory.DecompositionFactory_DDRM;
import org.jspecify.annotations.Nullable;

/**
 * Least squares without a few rows {@code M}, through the factorisation of all.
 *
 * <p>A row whose reading equals its fitted value has no effect on the solution, just as a missing
 * one. So if {@code x} is the solution with zeros entered for {@code M}, the one without them is
 * {@code x + K_M S⁻¹ A_M x}, where {@code S = I − A_M K_M} and the rows are weighted. Errors in
 * {@code x} grow by the inverse of S's least eigenvalue.
 */
final class Correction implements Fit {
  /** S is symmetric. If it does not come out so, the weights in M are too far apart. */
  private static final double MAX_ASYMMETRY = 1e-13;

  /** Far above the rounding in a leverage, and far below what most rows leave. */
  private static final double NEARLY_CRITICAL = 1e-5;

  private final WeightedRows rows;
  private final Factorisation whole;
  private final BitSet missing;
  private final int[] numbers;
  private final double magnification;

  /** {@code K_M}, by columns. */
  private final double[][] columns;

  /** The Cholesky factor of S. */
  private final double[] root;

  private double @Nullable [] addedLeverages;
  private @Nullable MultiplierCovariance covariance;
  private @Nullable BitSet critical;

  private Correction(
      Factorisation whole,
      BitSet missing,
      double magnification,
      double[][] columns,
      double[] root) {
    rows = whole.rows();
    this.whole = whole;
    this.missing = missing;
    this.magnification = magnification;
    this.columns = columns;
    this.root = root;
    numbers = missing.stream().toArray();
  }

  /**
   * The correction, or null if it would magnify errors by more than this, as when the rank drops.
   */
  static @Nullable Correction ifAccurate(
      Factorisation whole, BitSet missing, double magnification) {
    WeightedRows rows = whole.rows();
    int[] m = missing.stream().toArray();
    if (Arrays.stream(m).anyMatch(r -> rows.sigmas()[r] == 0 || whole.isCritical(r))) {
      return null;
    }
    double[][] k = new double[m.length][];
    DMatrixRMaj s = CommonOps_DDRM.identity(m.length);
    for (int j = 0; j < m.length; j++) {
      k[j] = whole.share(m[j], new double[] {rows.sigmas()[m[j]]});
      for (int i = 0; i < m.length; i++) {
        s.add(i, j, -rows.matrix().get(m[i]).dot(k[j]) / rows.sigmas()[m[i]]);
      }
    }
    DMatrixRMaj shifted = CommonOps_DDRM.identity(m.length);
    CommonOps_DDRM.add(s, -1 / magnification, shifted, shifted);
    var cholesky = DecompositionFactory_DDRM.chol(m.length, true);
    return MatrixFeatures_DDRM.isSymmetric(s, MAX_ASYMMETRY)
            && cholesky.decompose(shifted)
            && cholesky.decompose(s)
        ? new Correction(whole, missing, magnification, k, cholesky.getT(null).data)
        : null;
  }

  @Override
  public Factorisation basis() {
    return whole;
  }

  @Override
  public void correct(double[] x) {
    double[] fitted =
        whitened(i -> rows.matrix().get(numbers[i]).dot(x) / rows.sigmas()[numbers[i]]);
    TriangularSolver_DDRM.solveTranL(root, fitted, fitted.length);
    for (int i = 0; i < fitted.length; i++) {
      Vectors.add(x, fitted[i], columns[i]);
    }
  }

  /** By Woodbury's identity, losing {@code M} adds {@code H_M S⁻¹ H_Mᵀ} to the hat matrix. */
  @Override
  public synchronized double leverage(int row) {
    if (addedLeverages == null) {
      addedLeverages = new double[rows.matrix().height()];
      for (double[] column : addedToHat()) {
        Vectors.add(addedLeverages, 1, Vectors.product(column, column));
      }
    }
    return whole.leverage(row) + addedLeverages[row];
  }

  /**
   * The whole model's block is usually at hand. But for a row that has become heavy by the loss of
   * its twin, the correction would cancel all of it.
   */
  @Override
  public double[][] multiplierCovariance(int[] some) {
    MultiplierCovariance own = covariance();
    return Arrays.stream(some).anyMatch(r -> own.isHeavy(r) && !whole.covariance().isHeavy(r))
        ? own.of(some)
        : own.corrected(some, whole.multiplierCovariance(some));
  }

  /** The transpose of {@link #correct} comes first. */
  @Override
  public double[] multipliers(double[] g) {
    double[] parts = whitened(i -> Vectors.dot(columns[i], g));
    TriangularSolver_DDRM.solveTranL(root, parts, parts.length);
    double[] corrected = g.clone();
    for (int i = 0; i < parts.length; i++) {
      rows.matrix().get(numbers[i]).addTo(corrected, parts[i] / rows.sigmas()[numbers[i]]);
    }
    return whole.multipliers(corrected);
  }

  private synchronized MultiplierCovariance covariance() {
    if (covariance == null) {
      covariance =
          new MultiplierCovariance(
              whole.inverse().weighted(), rows.sigmas(), this::leverage, missing, addedToHat());
    }
    return covariance;
  }

  /** The columns of {@code H_M} divided by the root of S. */
  private double[][] addedToHat() {
    double[][] hat =
        Arrays.stream(numbers)
            .mapToObj(whole.inverse().weighted()::influence)
            .toArray(double[][]::new);
    for (int i = 0; i < hat.length; i++) {
      for (int j = 0; j < i; j++) {
        Vectors.add(hat[i], -root[i * hat.length + j], hat[j]);
      }
      Vectors.scale(hat[i], 1 / root[i * hat.length + i]);
    }
    return hat;
  }

  /** A critical row has a leverage of 1, but so nearly has a heavy one. */
  @Override
  public synchronized boolean isCritical(int row) {
    if (whole.isCritical(row) || 1 - leverage(row) > NEARLY_CRITICAL) {
      return whole.isCritical(row);
    }
    if (whole.inverse().isAloneOnAnUnknown(row, missing)) {
      return true;
    }
    if (critical == null) {
      critical = whole.inverse().criticalWithout(missing);
    }
    return critical.get(row);
  }

  /** Likewise, it adds {@code K_M S⁻¹ K_Mᵀ} to the covariance. */
  @Override
  public double standardError(int unknown) {
    double before = whole.standardError(unknown);
    double[] more = whitened(i -> columns[i][unknown]);
    return before == 0 ? 0 : Math.sqrt(before * before + Vectors.dot(more, more));
  }

  @Override
  public double magnification() {
    return magnification;
  }

  /** A vector over {@code M}, divided by the root of S. */
  private double[] whitened(IntToDoubleFunction entry) {
    double[] vector = new double[numbers.length];
    Arrays.setAll(vector, entry);
    TriangularSolver_DDRM.solveL(root, vector, vector.length);
    return vector;
  }
}
