package io.lstrack.core.internal.math.law;

import io.lstrack.core.Law;
import io.lstrack.core.Model;
import io.lstrack.core.Tracker;
import io.lstrack.core.internal.math.Adjacency;
import java.util.Arrays;

/**
 * The calibrated law on one graph.
 *
 * @param maxSteps the most steps in one attempt
 */
public record CalibratedSettings(
    double accuracy, ConsensusGains consensus, int agents, int unknowns, int maxSteps) {
  /** Finds the gains. */
  public static CalibratedSettings of(Tracker tracker, Law.Calibrated law) {
    Adjacency graph = Adjacency.of(tracker.graph().agents(), tracker.graph()::neighbours);
    return new CalibratedSettings(
        law.accuracy(),
        ConsensusGains.of(graph, law.accuracy()),
        graph.size(),
        tracker.model().unknowns().size(),
        maxSteps(tracker, graph));
  }

  /** The same for some of the agents, which are connected in this way. */
  public CalibratedSettings on(Adjacency part) {
    ConsensusGains gains = ConsensusGains.of(part, accuracy);
    return new CalibratedSettings(accuracy, gains, part.size(), unknowns, maxSteps);
  }

  /** Each step of an attempt may need a fit of its own, and some agents are an attempt ahead. */
  int fitsKept() {
    return 2 * maxSteps + 4;
  }

  /** What keeps a record's values below 256 KB. No site offers more, whichever rows it holds. */
  public static int mostSteps(int unknowns) {
    return Math.min(256, 32_000 / unknowns);
  }

  /**
   * Also keeps a record's lists of missing sensors below 400 KB, and bounds the heap that the
   * estimates and the fits take. Agents whose rows the model lacks count as much as the others.
   */
  private static int maxSteps(Tracker tracker, Adjacency graph) {
    Model model = tracker.model();
    // Each audit has two numbers for each agent and step. Its candidates are not counted here: at
    // most
    // 32 a step, they name hardly more rows than the lists of missing sensors can.
    int tested = tracker.badData().isPresent() ? 2 * graph.size() : 0;
    double toAll = (double) graph.size() / model.agents().size();
    double entries =
        toAll * model.sensors().stream().mapToLong(it -> it.coefficients().size()).sum();
    // A snapshot holds each agent's estimates, and its copy of every neighbour's.
    long copies = Arrays.stream(graph.neighbours()).mapToLong(it -> 1 + it.length).sum();
    double steps =
        Math.min(
            100_000 / (toAll * model.sensors().size() + 2 * tested),
            1_000_000 / (entries + copies * (model.unknowns().size() + tested)));
    return (int) Math.max(1, Math.min(mostSteps(model.unknowns().size()), steps));
  }
}
