package io.lstrack.core.internal.protocol.plan;

import io.lstrack.core.Tracker;
import io.lstrack.core.internal.math.algebra.Factorisation;
import io.lstrack.core.internal.math.law.AgentLaw;
import io.lstrack.core.internal.math.law.CalibratedLaw;
import io.lstrack.core.internal.math.law.CalibratedSettings;
import io.lstrack.core.internal.math.law.ModelFits;
import org.jspecify.annotations.Nullable;

/** The calibrated law where every site has the whole model, which a process factorises once. */
public final class SharedModelLaws implements Laws {
  private final Tracker tracker;
  private final PartGains gains;
  private ModelFits.@Nullable Shared factorised;

  SharedModelLaws(Tracker tracker) {
    this.tracker = tracker;
    gains = new PartGains(tracker);
  }

  @Override
  public AgentLaw newLaw(int agent, Part part, Rows rows) {
    return new CalibratedLaw(gains.on(part), fitsOf(agent));
  }

  public ModelFits fitsOf(int agent) {
    return new ModelFits(factorised(), agent);
  }

  @Override
  public void prepare() {
    factorised();
  }

  @Override
  public int maxSteps() {
    return CalibratedSettings.mostSteps(gains.whole().unknowns());
  }

  @Override
  public int exchangesPerStep() {
    return gains.whole().consensus().gains().length;
  }

  @Override
  public Factorisation wholeFit() {
    return factorised().calibration().whole();
  }

  private synchronized ModelFits.Shared factorised() {
    factorised = factorised != null ? factorised : ModelFits.Shared.of(tracker, gains.whole());
    return factorised;
  }
}
