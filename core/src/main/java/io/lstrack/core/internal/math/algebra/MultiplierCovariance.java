package io.lstrack.core.internal.math.algebra;

import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntToDoubleFunction;

/**
 * The covariance of the rows' <em>multipliers</em> {@code y = r / σ²}, where {@code r} is the
 * residual. Unlike a residual, a multiplier does not vanish with its row's sigma: for an exact row
 * it is the Lagrange multiplier. With {@code H} the hat matrix and {@code S = I − H}, the
 * covariance of two is {@code S_ij / (σ_i σ_j)}.
 *
 * <p>For a row that outweighs all that could contradict it, {@code 1 − H_ii} is lost in rounding.
 * But {@code S} is a projection, so {@code S_ij = Σ_l S_li S_lj}, and for two such rows that sum is
 * made up by the lighter rows {@code l}, whose entries are accurate. That costs a solve for each
 * such row. Blocks are kept, and it is thread-safe.
 */
final class MultiplierCovariance {
  /** Below this, {@code 1 − H_ii} has lost too many digits for a correction to start from. */
  private static final double HEAVY = 1e-5;

  private final PetersWilkinson solver;
  private final double[] sigmas;
  private final IntToDoubleFunction leverages;
  private final BitSet missing;
  private final double[][] added;
  private final Map<List<Integer>, double[][]> blocks = new HashMap<>();

  /**
   * For the solver's rows without some.
   *
   * @param leverages by row, without the missing ones
   * @param added columns whose outer products the loss of those adds to the hat matrix
   */
  MultiplierCovariance(
      PetersWilkinson solver,
      double[] sigmas,
      IntToDoubleFunction leverages,
      BitSet missing,
      double[][] added) {
    this.solver = solver;
    this.sigmas = sigmas;
    this.leverages = leverages;
    this.missing = missing;
    this.added = added;
  }

  /** Whether a row that is present outweighs all that could contradict it. */
  boolean isHeavy(int row) {
    return !missing.get(row) && (sigmas[row] == 0 || 1 - leverages.applyAsDouble(row) < HEAVY);
  }

  /** The block of some rows, from their block before the missing ones were lost. */
  double[][] corrected(int[] rows, double[][] before) {
    double[][] block = new double[rows.length][rows.length];
    for (int i = 0; i < rows.length; i++) {
      for (int j = 0; j < rows.length; j++) {
        double weight = solver.weight(rows[i]) * solver.weight(rows[j]);
        block[i][j] = before[i][j] - addedAt(rows[i], rows[j]) * weight;
      }
    }
    return block;
  }

  /** The block of these rows. Do not change it. */
  synchronized double[][] of(int[] rows) {
    return blocks.computeIfAbsent(Arrays.stream(rows).boxed().toList(), key -> workOut(rows));
  }

  private double[][] workOut(int[] rows) {
    // For a heavy row its column of H, and for any other a vector whose products give H's entries.
    double[][] vectors = new double[rows.length][];
    Arrays.setAll(vectors, i -> isHeavy(rows[i]) ? lightPart(rows[i]) : solver.root(rows[i]));
    double[][] block = new double[rows.length][rows.length];
    for (int i = 0; i < rows.length; i++) {
      for (int j = 0; j <= i; j++) {
        double s;
        if (isHeavy(rows[i])) {
          s = isHeavy(rows[j]) ? Vectors.dot(vectors[i], vectors[j]) : -vectors[i][rows[j]];
        } else if (isHeavy(rows[j])) {
          s = -vectors[j][rows[i]];
        } else {
          s =
              (i == j ? 1 : 0)
                  - solver.hatEntry(vectors[i], vectors[j])
                  - addedAt(rows[i], rows[j]);
        }
        block[i][j] = s * solver.weight(rows[i]) * solver.weight(rows[j]);
        block[j][i] = block[i][j];
      }
    }
    return block;
  }

  private double[] lightPart(int row) {
    double[] column = solver.influence(row);
    for (double[] more : added) {
      Vectors.add(column, more[row], more);
    }
    for (int l = 0; l < column.length; l++) {
      column[l] = isHeavy(l) || missing.get(l) ? 0 : column[l];
    }
    return column;
  }

  private double addedAt(int row, int other) {
    double sum = 0;
    for (double[] more : added) {
      sum += more[row] * more[other];
    }
    return sum;
  }
}
