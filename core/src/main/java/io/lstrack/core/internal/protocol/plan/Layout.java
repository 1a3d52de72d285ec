package io.lstrack.core.internal.protocol.plan;

import io.lstrack.core.Graph;
import io.lstrack.core.Site;
import io.lstrack.core.Tracker;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;

/**
 * Places the agents on partitions. A portion goes once to each partition with a neighbour, so
 * neighbours should share one: a site's agents are cut into even runs of a depth-first walk.
 *
 * <p>Stored state depends on the placement. A change here needs a new state format.
 */
public final class Layout {
  private final Graph graph;
  private final Address[] addresses;
  private final boolean linked;
  private final List<Link> links;

  /** Two sites with neighbouring agents, the lower number first. */
  public record Link(int low, int high) {
    public static Link between(int site, int other) {
      return new Link(Math.min(site, other), Math.max(site, other));
    }

    public boolean touches(int site) {
      return low == site || high == site;
    }
  }

  public Layout(Tracker tracker) {
    graph = tracker.graph();
    addresses = new Address[graph.agents().size()];
    Set<Integer> walk = new LinkedHashSet<>();
    visit(0, walk);
    for (int site = 0; site < tracker.sites().size(); site++) {
      Set<String> hosted = Set.copyOf(tracker.sites().get(site).agents());
      int partitions = partitions(tracker, tracker.sites().get(site));
      int placed = 0;
      for (int agent : walk) {
        if (hosted.contains(graph.agents().get(agent))) {
          addresses[agent] = new Address(site, placed++ * partitions / hosted.size());
        }
      }
    }
    linked = isLinked(tracker);
    Set<Link> crossings = new LinkedHashSet<>();
    for (int agent = 0; agent < addresses.length; agent++) {
      for (int neighbour : graph.neighbours(agent)) {
        crossings.add(Link.between(siteOf(agent), siteOf(neighbour)));
      }
    }
    links = crossings.stream().filter(link -> link.low != link.high).toList();
  }

  /** Whether sites read each other's link topics. Otherwise they write to each other's journals. */
  public static boolean isLinked(Tracker tracker) {
    return tracker.patience().isPresent() || !tracker.clusters().isEmpty();
  }

  public boolean isLinked() {
    return linked;
  }

  /** In a fixed order, by which a {@link View} numbers them. */
  public List<Link> links() {
    return links;
  }

  public int siteOf(int agent) {
    return addresses[agent].site();
  }

  /** A site's partitions. */
  public List<Address> addressesOf(int site) {
    return addresses().stream().filter(address -> address.site() == site).toList();
  }

  /** The number of partitions of a site's exchange topic. */
  public static int partitions(Tracker tracker, Site site) {
    return Math.min(tracker.kafka().partitions(), site.agents().size());
  }

  public Address addressOf(int agent) {
    return addresses[agent];
  }

  /** Every partition of every site. */
  public List<Address> addresses() {
    return Arrays.stream(addresses).distinct().toList();
  }

  /** A partition's agents, ascending. */
  public int[] agentsAt(Address address) {
    return IntStream.range(0, addresses.length).filter(i -> addresses[i].equals(address)).toArray();
  }

  /** Where an agent's portions go to reach all its neighbours. */
  public List<Address> destinationsOf(int agent) {
    return destinationsOf(agent, graph.neighbours(agent));
  }

  /** Where they go to reach these: once to each partition, or to each link. */
  public List<Address> destinationsOf(int agent, int[] neighbours) {
    return Arrays.stream(neighbours)
        .mapToObj(this::addressOf)
        .map(to -> linked && to.site() != siteOf(agent) ? Address.linkTo(to.site()) : to)
        .distinct()
        .toList();
  }

  /** The other sites' partitions that hear from this one. */
  public List<Address> foreignDestinationsOf(Address address) {
    List<Address> destinations = new ArrayList<>();
    for (int agent : agentsAt(address)) {
      destinations.addAll(destinationsOf(agent));
    }
    return destinations.stream()
        .filter(other -> other.site() != address.site())
        .distinct()
        .toList();
  }

  /** The other sites that hold a neighbour of one of a site's agents, ascending. */
  public List<Integer> neighbouringSites(int site) {
    return links.stream()
        .filter(link -> link.touches(site))
        .map(link -> link.low == site ? link.high : link.low)
        .sorted()
        .toList();
  }

  /** The neighbouring sites if they are reached through links, and else none. */
  public List<Integer> linkedSites(int site) {
    return linked ? neighbouringSites(site) : List.of();
  }

  private void visit(int agent, Set<Integer> walk) {
    if (walk.add(agent)) {
      for (int neighbour : graph.neighbours(agent)) {
        visit(neighbour, walk);
      }
    }
  }
}
