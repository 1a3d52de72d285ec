package io.lstrack.core.internal.protocol.legacy;

import io.lstrack.core.internal.math.algebra.SparseMatrix;
import java.util.Arrays;
import java.util.BitSet;
import java.util.stream.IntStream;

/**
 * The pseudo-inverse {@code K} of a matrix {@code A}. The rank is decided with the columns scaled
 * to unit length, since units must not matter; the norm that is minimised is the unscaled one.
 * Instances are immutable.
 */
sealed interface Inverse permits SvdInverse, CholeskyInverse, CompactInverse {

  /** Factorises: by SVD where that is quick or necessary, else by sparse elimination. */
  static Inverse of(SparseMatrix rows) {
    int[] usedRows =
        IntStream.range(0, rows.height()).filter(r -> rows.get(r).columns().length > 0).toArray();
    BitSet usedColumns = new BitSet();
    rows.list().forEach(row -> Arrays.stream(row.columns()).forEach(usedColumns::set));
    if (usedRows.length > 0
        && (usedRows.length < rows.height() || usedColumns.cardinality() < rows.width())) {
      return new CompactInverse(rows, usedRows, usedColumns.stream().toArray());
    }
    boolean small = Math.min(rows.height(), rows.width()) <= 200;
    Inverse sparse = small ? null : CholeskyInverse.ifAccurate(rows);
    return sparse != null ? sparse : new SvdInverse(rows);
  }

  int rank();

  /** {@code K b}, where {@code b} holds these values from row {@code first} on and else zeros. */
  double[] times(int first, double[] values);
}
