package io.lstrack.benchmarks.paper;

import io.lstrack.core.Law;
import io.lstrack.core.Tracker;
import io.lstrack.core.internal.law.ClassicGains;
import io.lstrack.core.internal.law.ClassicLaw;
import io.lstrack.core.internal.law.ClassicNetwork;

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
    return network.laws().stream().map(ClassicLaw::x).toArray(double[][]::new);
  }
}
