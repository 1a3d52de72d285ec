package io.lstrack.core;

import io.lstrack.core.internal.input.SettingException;
import io.lstrack.core.internal.math.Adjacency;
import io.lstrack.core.internal.support.Names;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Collections;
import java.util.List;
import java.util.stream.IntStream;

/** Who exchanges portions with whom. It is connected. An agent's number is its place by name. */
public final class Graph {
  private final List<String> agents;
  private final int[][] neighbours;
  private final int diameter;

  private Graph(List<String> agents, int[][] neighbours) {
    this.agents = agents;
    this.neighbours = neighbours;
    Adjacency links = new Adjacency(neighbours);
    requireConnected(links);
    this.diameter = links.diameter();
  }

  static Graph of(List<String> agents, Shape shape) {
    int[][] neighbours = new int[agents.size()][];
    Arrays.setAll(
        neighbours,
        i ->
            IntStream.range(0, agents.size())
                .filter(j -> shape.links(i, j, agents.size()))
                .toArray());
    return new Graph(agents, neighbours);
  }

  static Graph of(List<String> agents, List<List<String>> pairs) {
    BitSet[] linked = new BitSet[agents.size()];
    Arrays.setAll(linked, i -> new BitSet());
    for (int link = 0; link < pairs.size(); link++) {
      List<String> pair = pairs.get(link);
      if (pair.size() != 2) {
        throw badLink(link, "a link has two agents, not " + pair.size());
      }
      int i = numberOf(pair.get(0), agents, link);
      int j = numberOf(pair.get(1), agents, link);
      if (i == j) {
        throw badLink(link, "agent " + Names.quote(pair.get(0)) + " is linked to itself");
      }
      linked[i].set(j);
      linked[j].set(i);
    }
    return new Graph(
        agents, Arrays.stream(linked).map(set -> set.stream().toArray()).toArray(int[][]::new));
  }

  /** All agents, sorted by name. */
  public List<String> agents() {
    return agents;
  }

  /** The numbers of an agent's neighbours, ascending. */
  public int[] neighbours(int agent) {
    return neighbours[agent].clone();
  }

  /** The most links between any two agents. */
  public int diameter() {
    return diameter;
  }

  private static int numberOf(String agent, List<String> agents, int link) {
    int number = Collections.binarySearch(agents, agent, Names.ORDER);
    if (number < 0) {
      throw badLink(link, "unknown agent " + Names.quote(agent) + ": it owns no sensor");
    }
    return number;
  }

  private static SettingException badLink(int link, String cause) {
    return new SettingException("graph", Integer.toString(link), cause);
  }

  private void requireConnected(Adjacency links) {
    int[] distances = links.distancesFrom(0);
    for (int agent = 0; agent < distances.length; agent++) {
      if (distances[agent] < 0) {
        throw new SettingException(
            "graph",
            "it is disconnected: no path leads from %s to %s"
                .formatted(Names.quote(agents.get(0)), Names.quote(agents.get(agent))));
      }
    }
  }
}
