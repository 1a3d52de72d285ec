package io.lstrack.core.internal.protocol.plan;

import io.lstrack.core.Law;
import io.lstrack.core.Tracker;
import io.lstrack.core.internal.math.algebra.Factorisation;
import io.lstrack.core.internal.math.law.AgentLaw;
import io.lstrack.core.internal.math.law.ClassicGains;
import io.lstrack.core.internal.math.law.ClassicSettings;
import org.jspecify.annotations.Nullable;

/** Makes each agent's law, and holds the work on the model that a process's agents share. */
public sealed interface Laws permits ClassicLaws, SharedModelLaws, OwnRowsLaws {
  /** Finds the gains. */
  static Laws of(Tracker tracker) {
    if (tracker.law() instanceof Law.Classic law) {
      return new ClassicLaws(tracker, ClassicGains.resolve(tracker, law));
    }
    return Sites.lacksRows(tracker) ? new OwnRowsLaws(tracker) : new SharedModelLaws(tracker);
  }

  /** An agent's law in its initial state. */
  AgentLaw newLaw(int agent, Part part, Rows rows);

  /** The laws after a change of the rows. */
  default Laws revised(Tracker changed) {
    return of(changed);
  }

  /** Does the work that the first law would otherwise wait for. */
  default void prepare() {}

  /** The most steps in an attempt of any site. */
  int maxSteps();

  /** The exchanges that a step without gaps takes. */
  int exchangesPerStep();

  /** The factorisation of all rows in the model. If the law needs none, each call makes one. */
  Factorisation wholeFit();

  /** The classic law's gains and schedule, or null under the calibrated law. */
  default @Nullable ClassicSettings classic() {
    return null;
  }

  /** Whether agents trade the factors of their rows, since they do not know each other's. */
  default boolean tradesFactors() {
    return false;
  }
}
