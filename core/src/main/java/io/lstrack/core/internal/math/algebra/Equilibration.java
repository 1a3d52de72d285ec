package io.lstrack.core.internal.math.algebra;

import java.util.Arrays;

/**
 * Factors for a matrix's rows and columns that bring its entries near 1, whatever the units of the
 * readings and the unknowns. They are powers of two.
 */
record Equilibration(double[] rows, double[] columns) {
  private static final int MEAN_SWEEPS = 4;

  /**
   * Levels the geometric means, which undoes any change of units but is misled by tiny entries.
   * Then levels the largest entries, which is not.
   */
  static Equilibration of(SparseMatrix matrix) {
    SparseMatrix transposed = matrix.transposed();
    double[] rows = new double[matrix.height()];
    double[] columns = new double[matrix.width()];
    for (int sweep = 0; sweep <= MEAN_SWEEPS; sweep++) {
      level(matrix, rows, columns, sweep == MEAN_SWEEPS);
      level(transposed, columns, rows, sweep == MEAN_SWEEPS);
    }
    return new Equilibration(powers(rows), powers(columns));
  }

  /** Sets each row's binary exponent, given those of the columns. */
  private static void level(SparseMatrix matrix, double[] rows, double[] columns, boolean largest) {
    for (int r = 0; r < rows.length; r++) {
      SparseRow row = matrix.get(r);
      double sum = 0;
      double max = Double.NEGATIVE_INFINITY;
      for (int k = 0; k < row.size(); k++) {
        double exponent = Math.getExponent(row.values()[k]) + columns[row.columns()[k]];
        sum += exponent;
        max = Math.max(max, exponent);
      }
      rows[r] = row.size() == 0 ? 0 : -(largest ? max : sum / row.size());
    }
  }

  private static double[] powers(double[] exponents) {
    return Arrays.stream(exponents).map(e -> Math.scalb(1.0, (int) Math.round(e))).toArray();
  }
}
