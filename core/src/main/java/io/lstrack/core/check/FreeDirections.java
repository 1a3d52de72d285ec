package io.lstrack.core.check;

import io.lstrack.core.internal.math.algebra.PseudoInverse;
import io.lstrack.core.internal.math.algebra.SparseMatrix;
import io.lstrack.core.internal.math.algebra.SparseRow;
import io.lstrack.core.internal.math.algebra.Vectors;
import io.lstrack.core.internal.math.algebra.WeightedRows;
import java.math.BigDecimal;
import java.math.MathContext;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;

/** Finds changes of the unknowns that no row sees. Neither the sigmas nor the units play a part. */
final class FreeDirections {
  private static final int MAX_DIRECTIONS = 20;

  private FreeDirections() {}

  /** The first few that are independent, each with 1 as its largest entry. */
  static List<double[]> of(SparseMatrix matrix, PseudoInverse factorised) {
    int wanted = Math.min(matrix.width() - factorised.rank(), MAX_DIRECTIONS);
    if (wanted == 0) {
      return List.of();
    }
    double[] scales = factorised.scales();
    SparseMatrix rows = matrix.map((r, j, a) -> a * scales[j]);
    PseudoInverse inverse = new PseudoInverse(WeightedRows.equal(rows));
    BitSet undetermined = factorised.undetermined();
    List<double[]> basis = new ArrayList<>();
    for (int j = undetermined.nextSetBit(0);
        j >= 0 && basis.size() < wanted;
        j = undetermined.nextSetBit(j + 1)) {
      double[] free = SparseRow.unit(j).dense(rows.width());
      Vectors.add(free, -1, inverse.times(rows.times(free)));
      basis.forEach(found -> Vectors.add(free, -Vectors.dot(found, free), found));
      // Over all j these squares sum to the number of directions still to be found.
      if (Vectors.dot(free, free) > 0.1 / rows.width()) {
        Vectors.scale(free, 1 / Vectors.norm(free));
        basis.add(free);
      }
    }
    return basis.stream().map(free -> unscaled(free, scales)).toList();
  }

  private static double[] unscaled(double[] free, double[] scales) {
    double[] x = new double[free.length];
    Arrays.setAll(x, j -> Math.abs(free[j]) < 1e-10 ? 0 : free[j] * scales[j]);
    double largest = Vectors.largest(x);
    return Arrays.stream(x)
        .map(value -> BigDecimal.valueOf(value / largest).round(new MathContext(10)).doubleValue())
        .toArray();
  }
}
