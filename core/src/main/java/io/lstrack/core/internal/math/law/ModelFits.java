package io.lstrack.core.internal.math.law;

import io.lstrack.core.Tracker;
import io.lstrack.core.internal.math.SensorId;
import io.lstrack.core.internal.math.algebra.Calibration;
import io.lstrack.core.internal.math.algebra.ExactGroups;
import io.lstrack.core.internal.math.algebra.Fit;
import io.lstrack.core.internal.math.algebra.PseudoInverse;
import io.lstrack.core.internal.math.algebra.Vectors;
import io.lstrack.core.internal.math.algebra.WeightedRows;
import java.util.Arrays;

/** The fits of an agent that knows the whole model. */
public record ModelFits(Shared shared, int agent) implements Fits {
  /** What all agents of a process share. */
  public record Shared(Calibration calibration, ExactGroups exactGroups, Ownership ownership) {
    /** Factorises the model. */
    public static Shared of(Tracker tracker, CalibratedSettings settings) {
      WeightedRows rows = WeightedRows.of(tracker.model());
      Calibration calibration =
          new Calibration(
              rows, settings.consensus().shrink(), settings.accuracy(), settings.fitsKept());
      ExactGroups groups = new ExactGroups(rows, calibration.whole().inverse().scales());
      return new Shared(calibration, groups, new Ownership(tracker));
    }
  }

  @Override
  public int[] firstGuess() {
    return new int[0];
  }

  @Override
  public int[] basisOf(int[] lacking) {
    return fit(lacking).basis().leftOut().isEmpty() ? firstGuess() : lacking;
  }

  @Override
  public boolean mayHave(int[] basis, double[] readings) {
    int[] gaps = SensorId.gaps(agent, readings);
    return basis.length == 0
        ? gaps.length <= shared.calibration.maxCorrectedRows()
        : Arrays.equals(gaps, SensorId.ofAgent(agent, basis)) || SensorId.isAbsent(agent, basis);
  }

  @Override
  public double[] share(int[] basis, double[] readings) {
    return fit(basis).basis().share(shared.ownership.first(agent), readings);
  }

  @Override
  public Solution solve(int[] lacking, double[] sum, ConsensusGains gains, double[] magnitudes) {
    Fit fit = fit(lacking);
    Vectors.raise(magnitudes, sum);
    fit.correct(sum);
    Vectors.raise(magnitudes, sum);
    return describe(fit, gains.shrink(), gains.rounding(), magnitudes);
  }

  /** How a step was solved, if its fit was this. */
  public Solution describe(Fit fit, double sumError, double sumRounding, double[] magnitudes) {
    PseudoInverse whole = shared.calibration.whole().inverse();
    PseudoInverse inverse = fit.basis().inverse();
    return new Solution(
        fit,
        shared.ownership.first(agent),
        inverse.rank() < whole.rank(),
        Math.max(sumError, inverse.error()) * fit.magnification(),
        sumRounding,
        magnitudes,
        shared.exactGroups);
  }

  @Override
  public boolean exactRowsMayRepeat() {
    return shared.calibration.whole().inverse().exactRowsRepeat();
  }

  public Fit fit(int[] lacking) {
    return shared.calibration.fit(shared.ownership.rows(lacking));
  }
}
