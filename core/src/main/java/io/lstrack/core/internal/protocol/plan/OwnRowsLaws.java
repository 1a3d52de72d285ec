package io.lstrack.core.internal.protocol.plan;

import io.lstrack.core.Tracker;
import io.lstrack.core.internal.math.algebra.Factorisation;
import io.lstrack.core.internal.math.algebra.WeightedRows;
import io.lstrack.core.internal.math.law.AgentLaw;
import io.lstrack.core.internal.math.law.CalibratedLaw;
import io.lstrack.core.internal.math.law.CalibratedSettings;
import io.lstrack.core.internal.math.law.FactorCache;
import io.lstrack.core.internal.math.law.FactorFits;

/** The calibrated law where a site has only its own rows, and learns factors of the others'. */
final class OwnRowsLaws implements Laws {
  private final Tracker tracker;
  private final PartGains gains;
  private final FactorCache factors;

  OwnRowsLaws(Tracker tracker) {
    this.tracker = tracker;
    gains = new PartGains(tracker);
    factors = new FactorCache(tracker, gains.whole());
  }

  @Override
  public AgentLaw newLaw(int agent, Part part, Rows rows) {
    return new CalibratedLaw(
        gains.on(part), new FactorFits(factors, agent, gains.whole().agents(), part.agents()));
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
    return new Factorisation(WeightedRows.of(tracker.model()));
  }

  @Override
  public boolean tradesFactors() {
    return true;
  }
}
