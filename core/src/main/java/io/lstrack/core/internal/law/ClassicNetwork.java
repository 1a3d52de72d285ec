package io.lstrack.core.internal.law;

import io.lstrack.core.Graph;
import io.lstrack.core.Tracker;
import io.lstrack.core.internal.algebra.SparseMatrix;
import java.util.Arrays;
import java.util.List;

/** All agents' classic laws in lockstep, without time or messages: for trials of the gains. */
public final class ClassicNetwork {
  private final Ownership ownership;
  private final List<ClassicLaw> laws;
  private final int[][] neighbours;
  private final double[][] differences;

  /** Starts from zero. The model must hold every agent's rows. */
  public ClassicNetwork(Tracker tracker, ClassicSettings settings) {
    Graph graph = tracker.graph();
    SparseMatrix rows = SparseMatrix.weighted(tracker.model());
    ownership = new Ownership(tracker);
    neighbours = new int[graph.agents().size()][];
    Arrays.setAll(neighbours, graph::neighbours);
    ClassicLaw[] laws = new ClassicLaw[neighbours.length];
    Arrays.setAll(
        laws, i -> new ClassicLaw(rows.slice(ownership.first(i), ownership.end(i)), settings));
    this.laws = List.of(laws);
    differences = new double[neighbours.length][rows.width()];
  }

  /** The agents' states, by number. */
  public List<ClassicLaw> laws() {
    return laws;
  }

  /** Hands out weighted readings, given in the model's order of sensors. */
  public void observe(double[] readings) {
    for (int i = 0; i < laws.size(); i++) {
      laws.get(i).observe(Arrays.copyOfRange(readings, ownership.first(i), ownership.end(i)));
    }
  }

  public void round() {
    int start = laws.get(0).firstSent();
    int end = start + laws.get(0).sentPerStep();
    for (int i = 0; i < laws.size(); i++) {
      double[] own = laws.get(i).x();
      Arrays.fill(differences[i], start, end, 0);
      for (int neighbour : neighbours[i]) {
        double[] other = laws.get(neighbour).x();
        for (int k = start; k < end; k++) {
          differences[i][k] += own[k] - other[k];
        }
      }
    }
    for (int i = 0; i < laws.size(); i++) {
      laws.get(i).advance(differences[i]);
    }
  }
}
