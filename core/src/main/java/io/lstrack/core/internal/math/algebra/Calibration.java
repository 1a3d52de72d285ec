package io.lstrack.core.internal.math.algebra;

import io.lstrack.core.internal.support.Recent;
import java.util.BitSet;

/**
 * Gives each step its fit: a correction of the whole model's factorisation where that is accurate
 * and cheap, and else a factorisation of the rows present. The choice depends on the missing rows
 * alone, so all agents make the same. Recent fits are kept for all agents of a process.
 */
public final class Calibration {
  private static final int MAX_CORRECTED_ROWS = 128;
  private static final double MAX_MAGNIFICATION = 100;

  private final Factorisation whole;
  private final double magnification;
  private final int maxCorrectedRows;
  private final Recent<BitSet, Fit> recent;

  /**
   * Factorises the rows.
   *
   * @param sumError the relative error with which the shares will be summed
   * @param accuracy the relative error that a correction must stay well below
   */
  public Calibration(WeightedRows rows, double sumError, double accuracy, int cacheSize) {
    recent = new Recent<>(cacheSize);
    whole = new Factorisation(rows);
    magnification =
        Math.min(MAX_MAGNIFICATION, 0.1 * accuracy / Math.max(sumError, whole.inverse().error()));
    maxCorrectedRows = (int) Math.min(MAX_CORRECTED_ROWS, whole.sharesPerFactorisation());
  }

  public Factorisation whole() {
    return whole;
  }

  /** The fit over the rows that are not missing. The argument must not change afterwards. */
  public Fit fit(BitSet missing) {
    return missing.isEmpty() ? whole : recent.get(missing, this::without);
  }

  /** With more rows missing than this, a fit's basis is never the whole factorisation. */
  public int maxCorrectedRows() {
    return maxCorrectedRows;
  }

  private Fit without(BitSet missing) {
    Fit corrected =
        missing.cardinality() <= maxCorrectedRows
            ? Correction.ifAccurate(whole, missing, magnification)
            : null;
    return corrected != null ? corrected : whole.without(missing);
  }
}
