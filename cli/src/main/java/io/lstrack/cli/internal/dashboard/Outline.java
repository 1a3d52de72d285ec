package io.lstrack.cli.internal.dashboard;

import io.lstrack.core.Graph;
import io.lstrack.core.Law;
import io.lstrack.core.Site;
import io.lstrack.core.Tracker;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * What the page needs to know once.
 *
 * @param sensors the rows that take readings
 * @param agents those of all sites, by number
 * @param neighbours by agent's number
 * @param hosted the agents of the site that is shown
 * @param sites the agents of each site
 */
record Outline(
    String name,
    boolean classic,
    double periodMs,
    int sensors,
    List<String> unknowns,
    List<String> agents,
    List<int[]> neighbours,
    List<String> hosted,
    Map<String, List<String>> sites) {

  static Outline of(Tracker tracker, Site site) {
    Graph graph = tracker.graph();
    return new Outline(
        site.applicationId(),
        tracker.law() instanceof Law.Classic,
        tracker.timeline().periodMs(),
        (int) tracker.model().sensors().stream().filter(sensor -> !sensor.isConstant()).count(),
        tracker.model().unknowns(),
        graph.agents(),
        IntStream.range(0, graph.agents().size()).mapToObj(graph::neighbours).toList(),
        site.agents(),
        tracker.sites().stream().collect(Collectors.toMap(Site::name, Site::agents)));
  }
}
