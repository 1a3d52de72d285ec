package io.lstrack.core.internal.protocol.legacy;

import io.lstrack.core.internal.math.algebra.SparseMatrix;
import java.util.BitSet;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Chooses how to solve a step with missing rows, by correcting a factorisation or by making a new
 * one, and keeps recent factorisations for all agents of a process. The choice depends on the
 * arguments alone, so that all agents make the same.
 */
final class Inverses {
  private static final int MAX_CORRECTED_ROWS = 128;
  private static final int CACHE_SIZE = 8;

  /** The rows that the agents' current factorisation lacks, and those that a step lacks. */
  private record Key(BitSet leftOut, BitSet missing) {}

  private final SparseMatrix rows;
  private final double minEigenvalue;
  private final CorrectedInverse whole;
  private final Map<Key, CorrectedInverse> recent = new LinkedHashMap<>(2 * CACHE_SIZE, 1, true);

  /**
   * Factorises the rows.
   *
   * @param error the relative error of the solutions that will be corrected
   */
  Inverses(SparseMatrix rows, double error) {
    this.rows = rows;
    this.minEigenvalue = Math.max(1e-3, Math.min(0.1, 1e8 * error));
    this.whole = CorrectedInverse.without(rows, new BitSet());
  }

  /**
   * The fit over the rows that are not missing. It builds on the factorisation without {@code
   * leftOut} if a correction is accurate, or else on the whole one. Failing that, as whenever the
   * rank drops, the rows present are factorised anew.
   */
  CorrectedInverse fit(BitSet leftOut, BitSet missing) {
    if (missing.isEmpty()) {
      return whole;
    }
    if (missing.equals(leftOut)) {
      return cached(new Key(missing, missing), () -> CorrectedInverse.without(rows, missing));
    }
    return cached(new Key(leftOut, missing), () -> choose(leftOut, missing));
  }

  private CorrectedInverse choose(BitSet leftOut, BitSet missing) {
    CorrectedInverse fit = corrected(leftOut, missing);
    if (fit == null && !leftOut.isEmpty()) {
      fit = corrected(whole.leftOut(), missing);
    }
    return fit != null ? fit : fit(missing, missing);
  }

  private @Nullable CorrectedInverse corrected(BitSet leftOut, BitSet missing) {
    int[] more = missing.stream().filter(row -> !leftOut.get(row)).toArray();
    boolean contained = missing.cardinality() - more.length == leftOut.cardinality();
    return contained && more.length <= MAX_CORRECTED_ROWS
        ? fit(leftOut, leftOut).correctedFor(more, minEigenvalue)
        : null;
  }

  private synchronized CorrectedInverse cached(Key key, Supplier<CorrectedInverse> maker) {
    CorrectedInverse fit = recent.get(key);
    if (fit == null) {
      fit = maker.get();
      recent.put(key, fit);
      if (recent.size() > CACHE_SIZE) {
        recent.remove(recent.keySet().iterator().next());
      }
    }
    return fit;
  }
}
