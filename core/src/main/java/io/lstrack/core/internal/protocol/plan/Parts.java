package io.lstrack.core.internal.protocol.plan;

import io.lstrack.core.Tracker;
import io.lstrack.core.internal.math.Adjacency;
import io.lstrack.core.internal.protocol.plan.Layout.Link;
import io.lstrack.core.internal.support.Recent;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;

/** Finds the parts that the graph falls into when some links are down. It is thread-safe. */
public final class Parts {
  static final int MAX_RECENT_SPLITS = 16;

  private final Tracker tracker;
  private final Layout layout;

  /** By the links that are down, and then by agent. */
  private final Recent<BitSet, List<Part>> recent = new Recent<>(MAX_RECENT_SPLITS);

  Parts(Tracker tracker, Layout layout) {
    this.tracker = tracker;
    this.layout = layout;
  }

  /** An agent's part when the links with these numbers are down. */
  public Part of(int agent, BitSet linksDown) {
    return recent.get(linksDown, this::split).get(agent);
  }

  private List<Part> split(BitSet linksDown) {
    Set<Link> down = linksDown.stream().mapToObj(layout.links()::get).collect(Collectors.toSet());
    int[][] neighbours = new int[tracker.graph().agents().size()][];
    Arrays.setAll(
        neighbours,
        i ->
            Arrays.stream(tracker.graph().neighbours(i))
                .filter(j -> !down.contains(Link.between(layout.siteOf(i), layout.siteOf(j))))
                .toArray());
    Part[] parts = new Part[neighbours.length];
    for (int agent = 0; agent < parts.length; agent++) {
      if (parts[agent] == null) {
        Part part = new Part(tracker.sites(), layout, new Adjacency(neighbours), agent);
        part.agents().forEach(member -> parts[member] = part);
      }
    }
    return List.of(parts);
  }
}
