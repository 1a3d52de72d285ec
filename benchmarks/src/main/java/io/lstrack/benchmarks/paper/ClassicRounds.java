package io.lstrack.benchmarks.paper;

import io.lstrack.core.Law;
import io.lstrack.core.Tracker;
import io.lstrack.core.internal.math.law.ClassicGains;
import io.lstrack.core.internal.math.law.ClassicNetwork;
import io.lstrack.core.internal.math.law.ClassicState;

/** The product's classic law on constant readings. An iteration is a round. */
final class ClassicRounds implements Solver {
  private final ClassicNetwork network;

  ClassicRounds(Problem problem, Law.Classic law) {
    Tracker tracker = problem.tracker(law);
    network = new ClassicNetwork(tracker, ClassicGains.resolve(tracker, law));
    network.observe(problem.b());
  }

  @Override
  public void iterate() {
    network.round();
  }

  @Override
  public double[][] estimates() {
    return network.states().stream().map(ClassicState::x).toArray(double[][]::new);
  }
}
