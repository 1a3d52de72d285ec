package io.lstrack.benchmarks.paper;

import io.lstrack.core.Law;
import io.lstrack.core.Tracker;
import io.lstrack.core.internal.protocol.plan.Plan;

/** The product's calibrated law on constant readings. An iteration is a whole step. */
final class CalibratedSteps implements Solver {
  private final Steps steps;
  private final double[] b;
  private double[][] x;

  CalibratedSteps(Problem problem) {
    steps = new Steps(problem.tracker(Law.calibrated()));
    b = problem.b();
    x = new double[problem.agents()][problem.unknowns()];
  }

  /** The portions that an agent sends in a step. */
  static int rounds(Problem problem) {
    Tracker tracker = problem.tracker(Law.calibrated());
    return Plan.of(tracker).laws().exchangesPerStep() * tracker.portions();
  }

  @Override
  public void iterate() {
    x = steps.next(b);
  }

  @Override
  public double[][] estimates() {
    return x;
  }
}
