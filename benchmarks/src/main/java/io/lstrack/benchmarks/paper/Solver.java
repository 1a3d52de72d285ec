package io.lstrack.benchmarks.paper;

/** A distributed iteration on one problem, started from zero. */
interface Solver {

  void iterate();

  /** Each agent's current estimate, not a copy. */
  double[][] estimates();
}
