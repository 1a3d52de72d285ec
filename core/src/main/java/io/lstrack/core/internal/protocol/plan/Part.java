package io.lstrack.core.internal.protocol.plan;

import io.lstrack.core.Site;
import io.lstrack.core.internal.math.Adjacency;
import io.lstrack.core.internal.math.SensorId;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Agents that are still connected when some links are down. They go on as a tracker of their own,
 * to which the others' sensors are missing. With every link up, the one part is the whole graph.
 */
public final class Part {
  private final List<Site> sites;
  private final Layout layout;
  private final Adjacency remaining;
  private final int[] agents;
  private final int diameter;

  /** The other agents, as {@link SensorId#absent} names them. */
  private final int[] absent;

  private final Adjacency own;

  Part(List<Site> sites, Layout layout, Adjacency remaining, int member) {
    this.sites = sites;
    this.layout = layout;
    this.remaining = remaining;
    int[] distances = remaining.distancesFrom(member);
    agents = IntStream.range(0, distances.length).filter(i -> distances[i] >= 0).toArray();
    absent =
        IntStream.range(0, distances.length)
            .filter(i -> distances[i] < 0)
            .map(SensorId::absent)
            .toArray();
    own =
        new Adjacency(
            Arrays.stream(agents)
                .mapToObj(agent -> Arrays.stream(neighboursOf(agent)).map(this::placeOf).toArray())
                .toArray(int[][]::new));
    diameter = own.diameter();
  }

  public IntStream agents() {
    return Arrays.stream(agents);
  }

  /** Ascending. Do not change it. */
  public int[] neighboursOf(int agent) {
    return remaining.neighbours()[agent];
  }

  public int diameter() {
    return diameter;
  }

  /** The part's own graph, with its agents numbered from 0. */
  Adjacency graph() {
    return own;
  }

  /** All that a step lacks: what its agents have named, and the agents of other parts. */
  public int[] lacking(int[] named) {
    return SensorId.union(named, absent);
  }

  /** The sites of which no agent took part in such a step. */
  public List<String> absentSites(int[] lacking) {
    if (Arrays.stream(lacking).noneMatch(SensorId::isAbsence)) {
      return List.of();
    }
    BitSet present = new BitSet();
    agents()
        .filter(agent -> !SensorId.isAbsent(agent, lacking))
        .forEach(agent -> present.set(layout.siteOf(agent)));
    return IntStream.range(0, sites.size())
        .filter(site -> !present.get(site))
        .mapToObj(site -> sites.get(site).name())
        .toList();
  }

  private int placeOf(int agent) {
    return Arrays.binarySearch(agents, agent);
  }
}
