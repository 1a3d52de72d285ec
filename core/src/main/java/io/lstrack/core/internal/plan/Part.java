package io.lstrack.core.internal.plan;

import io.lstrack.core.Site;
import io.lstrack.core.internal.Adjacency;
import io.lstrack.core.internal.SensorId;
import io.lstrack.core.internal.law.CalibratedSettings;
import io.lstrack.core.internal.plan.Layout.Link;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Agents that are still connected when some links are down. They go on as a tracker of their own,
 * to which the others' sensors are missing. With every link up, the one part is the whole graph.
 */
public final class Part {
  private final Plan plan;
  private final Adjacency remaining;
  private final int[] agents;
  private final int diameter;

  /** The other agents, as {@link SensorId#absent} names them. */
  private final int[] absent;

  private final Adjacency own;
  private @Nullable CalibratedSettings calibrated;

  private Part(Plan plan, Adjacency remaining, int member) {
    this.plan = plan;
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

  /** By agent, its part when the links with these numbers are down. */
  static List<Part> all(Plan plan, BitSet linksDown) {
    Layout layout = plan.layout();
    Set<Link> down = linksDown.stream().mapToObj(layout.links()::get).collect(Collectors.toSet());
    int[][] neighbours =
        Adjacency.of(plan.tracker().graph().agents(), plan.tracker().graph()::neighbours)
            .neighbours();
    Arrays.setAll(
        neighbours,
        i ->
            Arrays.stream(neighbours[i])
                .filter(j -> !down.contains(Link.between(layout.siteOf(i), layout.siteOf(j))))
                .toArray());
    Part[] parts = new Part[neighbours.length];
    for (int agent = 0; agent < parts.length; agent++) {
      if (parts[agent] == null) {
        Part part = new Part(plan, new Adjacency(neighbours), agent);
        part.agents().forEach(member -> parts[member] = part);
      }
    }
    return List.of(parts);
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

  /** The calibrated law on this part's graph. */
  synchronized CalibratedSettings calibrated() {
    calibrated = calibrated != null ? calibrated : plan.calibratedOn(own);
    return calibrated;
  }

  /** All that a step lacks: what its agents have named, and the agents of other parts. */
  public int[] lacking(int[] named) {
    return SensorId.union(named, absent);
  }

  /** The same with each row of an absent agent, if the model has them. */
  public IntStream missing(int[] lacking) {
    return Arrays.stream(lacking)
        .flatMap(
            id -> {
              int agent = SensorId.agent(id);
              int rows = SensorId.isAbsence(id) ? plan.sensorsOf(agent).size() : 0;
              return rows == 0
                  ? IntStream.of(id)
                  : IntStream.range(0, rows).map(place -> SensorId.of(agent, place));
            });
  }

  /** The sites of which no agent took part in such a step. */
  public List<String> absentSites(int[] lacking) {
    if (Arrays.stream(lacking).noneMatch(SensorId::isAbsence)) {
      return List.of();
    }
    BitSet present = new BitSet();
    agents()
        .filter(agent -> !SensorId.isAbsent(agent, lacking))
        .forEach(agent -> present.set(plan.layout().siteOf(agent)));
    List<Site> sites = plan.tracker().sites();
    return IntStream.range(0, sites.size())
        .filter(site -> !present.get(site))
        .mapToObj(site -> sites.get(site).name())
        .toList();
  }

  private int placeOf(int agent) {
    return Arrays.binarySearch(agents, agent);
  }
}
