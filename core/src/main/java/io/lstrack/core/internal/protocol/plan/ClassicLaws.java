package io.lstrack.core.internal.protocol.plan;

import io.lstrack.core.Tracker;
import io.lstrack.core.internal.math.algebra.Factorisation;
import io.lstrack.core.internal.math.algebra.WeightedRows;
import io.lstrack.core.internal.math.law.AgentLaw;
import io.lstrack.core.internal.math.law.ClassicLaw;
import io.lstrack.core.internal.math.law.ClassicSettings;

/** The classic law, for which an agent needs only its own rows. */
record ClassicLaws(Tracker tracker, @Override ClassicSettings classic) implements Laws {
  @Override
  public AgentLaw newLaw(int agent, Part part, Rows rows) {
    return new ClassicLaw(rows.weightedOf(agent), classic);
  }

  /** The gains stay, since the agents' state was built up with them. */
  @Override
  public Laws revised(Tracker changed) {
    return new ClassicLaws(changed, classic);
  }

  @Override
  public int maxSteps() {
    return 1;
  }

  @Override
  public int exchangesPerStep() {
    return classic.roundsPerStep();
  }

  @Override
  public Factorisation wholeFit() {
    return new Factorisation(WeightedRows.of(tracker.model()));
  }
}
