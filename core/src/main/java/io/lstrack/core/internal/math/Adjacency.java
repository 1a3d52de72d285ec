package io.lstrack.core.internal.math;

import java.util.Arrays;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.IntStream;

/**
 * A graph on the numbers from 0.
 *
 * @param neighbours by number, ascending
 */
public record Adjacency(int[][] neighbours) {
  /** Takes a graph's agents, and the neighbours of each. */
  public static Adjacency of(List<String> agents, IntFunction<int[]> neighbours) {
    return new Adjacency(
        IntStream.range(0, agents.size()).mapToObj(neighbours).toArray(int[][]::new));
  }

  public int size() {
    return neighbours.length;
  }

  /** The links on the shortest path to each number, or -1 if there is no path. */
  public int[] distancesFrom(int start) {
    int[] distances = new int[size()];
    Arrays.fill(distances, -1);
    distances[start] = 0;
    int[] queue = new int[size()];
    queue[0] = start;
    for (int next = 0, reached = 1; next < reached && reached < size(); next++) {
      for (int neighbour : neighbours[queue[next]]) {
        if (distances[neighbour] < 0) {
          distances[neighbour] = distances[queue[next]] + 1;
          queue[reached++] = neighbour;
        }
      }
    }
    return distances;
  }

  /** The longest of the shortest paths. */
  public int diameter() {
    return IntStream.range(0, size())
        .flatMap(start -> Arrays.stream(distancesFrom(start)))
        .max()
        .orElse(0);
  }
}
