package io.lstrack.core.internal.math.law;

import io.lstrack.core.Graph;
import io.lstrack.core.Tracker;
import io.lstrack.core.internal.math.algebra.SparseMatrix;
import java.util.Arrays;
import java.util.List;

/** All agents' classic laws in lockstep, without time or messages: for trials of the gains. */
public final class ClassicNetwork {
  private final Ownership ownership;
  private final List<ClassicState> states;
  private final int[][] neighbours;
  private final double[][] differences;

  /** Starts from zero. The model must hold every agent's rows. */
  public ClassicNetwork(Tracker tracker, ClassicSettings settings) {
    Graph graph = tracker.graph();
    SparseMatrix rows = SparseMatrix.weighted(tracker.model());
    ownership = new Ownership(tracker);
    neighbours = new int[graph.agents().size()][];
    Arrays.setAll(neighbours, graph::neighbours);
    ClassicState[] states = new ClassicState[neighbours.length];
    Arrays.setAll(
        states, i -> new ClassicState(rows.slice(ownership.first(i), ownership.end(i)), settings));
    this.states = List.of(states);
    differences = new double[neighbours.length][rows.width()];
  }

  /** The agents' states, by number. */
  public List<ClassicState> states() {
    return states;
  }

  /** Hands out weighted readings, given in the model's order of sensors. */
  public void observe(double[] readings) {
    for (int i = 0; i < states.size(); i++) {
      states.get(i).observe(Arrays.copyOfRange(readings, ownership.first(i), ownership.end(i)));
    }
  }

  public void round() {
    int start = states.get(0).firstSent();
    int end = start + states.get(0).entriesSentAfter(0);
    for (int i = 0; i < states.size(); i++) {
      double[] own = states.get(i).x();
      Arrays.fill(differences[i], start, end, 0);
      for (int neighbour : neighbours[i]) {
        double[] other = states.get(neighbour).x();
        for (int k = start; k < end; k++) {
          differences[i][k] += own[k] - other[k];
        }
      }
    }
    for (int i = 0; i < states.size(); i++) {
      states.get(i).advance(differences[i]);
    }
  }
}
