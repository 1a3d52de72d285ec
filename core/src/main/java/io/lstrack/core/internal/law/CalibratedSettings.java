package io.lstrack.core.internal.law;

import io.lstrack.core.Graph;
import io.lstrack.core.Law;
import io.lstrack.core.Tracker;
import io.lstrack.core.internal.Adjacency;
import io.lstrack.core.internal.algebra.Calibration;
import io.lstrack.core.internal.algebra.ExactGroups;
import io.lstrack.core.internal.algebra.SparseMatrix;
import io.lstrack.core.internal.algebra.WeightedRows;
import java.util.stream.IntStream;

/**
 * What all agents of a process share under the calibrated law.
 *
 * @param maxSteps the most steps in one attempt
 */
public record CalibratedSettings(
    Calibration calibration,
    ExactGroups exactGroups,
    ConsensusGains consensus,
    int agents,
    int unknowns,
    int maxSteps) {
  /** Finds the gains, and factorises the model. */
  public static CalibratedSettings of(Tracker tracker, Law.Calibrated law) {
    WeightedRows rows = WeightedRows.of(tracker.model());
    ConsensusGains consensus = ConsensusGains.of(Adjacency.of(tracker.graph().agents(), tracker.graph()::neighbours), law.accuracy());
    int agents = tracker.graph().agents().size();
    int maxSteps = maxSteps(rows.matrix(), tracker.graph());
    // Each step of an attempt may need a fit of its own, and some agents are an attempt ahead.
    Calibration calibration =
        new Calibration(rows, consensus.shrink(), law.accuracy(), 2 * maxSteps + 4);
    ExactGroups groups = new ExactGroups(rows, calibration.whole().inverse().scales());
    return new CalibratedSettings(
        calibration, groups, consensus, agents, rows.matrix().width(), maxSteps);
  }

  /** The same for some of the agents, which are connected in this way. */
  public CalibratedSettings on(Adjacency part, double accuracy) {
    ConsensusGains gains = ConsensusGains.of(part, accuracy);
    return new CalibratedSettings(calibration, exactGroups, gains, part.size(), unknowns, maxSteps);
  }

  /**
   * Keeps a record's values below 256 KB and its lists of missing sensors below 400 KB, and bounds
   * the heap that the estimates and the fits take.
   */
  private static int maxSteps(SparseMatrix rows, Graph graph) {
    long steps = Math.min(256, Math.min(32_000 / rows.width(), 100_000 / rows.height()));
    // A snapshot holds each agent's estimates, and its copy of every neighbour's.
    long copies =
        IntStream.range(0, graph.agents().size())
            .mapToLong(i -> 1 + graph.neighbours(i).length)
            .sum();
    long numbersPerStep = rows.entries() + copies * rows.width();
    return (int) Math.max(1, Math.min(steps, 1_000_000 / numbersPerStep));
  }
}
