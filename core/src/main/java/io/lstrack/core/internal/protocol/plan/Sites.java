package io.lstrack.core.internal.protocol.plan;

import io.lstrack.core.BadInputException;
import io.lstrack.core.Graph;
import io.lstrack.core.Model;
import io.lstrack.core.Sensor;
import io.lstrack.core.Site;
import io.lstrack.core.Tracker;
import io.lstrack.core.internal.support.Names;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntFunction;

/** Trackers as their sites hold them: with all rows or only their own, with links or without. */
public final class Sites {
  private Sites() {}

  /** Whether the model holds the rows of only some sites. */
  public static boolean lacksRows(Tracker tracker) {
    return tracker.model().agents().size() < tracker.graph().agents().size();
  }

  /** The tracker as a site has it that holds only its own rows. */
  public static Tracker withRowsOf(Site site, Tracker tracker) {
    Model model = tracker.model();
    Graph graph = tracker.graph();
    List<List<String>> pairs = new ArrayList<>();
    for (int agent = 0; agent < graph.agents().size(); agent++) {
      for (int neighbour : graph.neighbours(agent)) {
        pairs.add(List.of(graph.agents().get(agent), graph.agents().get(neighbour)));
      }
    }
    List<Sensor> own =
        model.sensors().stream().filter(it -> site.agents().contains(it.agent())).toList();
    return tracker.toBuilder().graph(pairs).model(new Model(model.unknowns(), own)).build();
  }

  /**
   * Refuses plans that the sites of one tracker cannot have.
   *
   * @param names gives what to call the plan with an index
   */
  public static void requireAgreement(List<Plan> plans, IntFunction<String> names) {
    Map<String, String> owners = new HashMap<>();
    for (int i = 0; i < plans.size(); i++) {
      String differences =
          plans.get(i).shared().differences(plans.get(0).shared(), "in " + names.apply(0));
      if (!differences.isEmpty()) {
        throw new BadInputException(names.apply(i) + " has other settings: " + differences);
      }
      for (Sensor sensor : plans.get(i).tracker().model().sensors()) {
        String owner = owners.computeIfAbsent(sensor.name(), any -> sensor.agent());
        if (!owner.equals(sensor.agent())) {
          throw new BadInputException(
              "%s: agent %s also has a sensor %s, so a reading could be either's: rename one"
                  .formatted(names.apply(i), Names.quote(owner), Names.quote(sensor.name())));
        }
      }
    }
  }

  /** Refuses a site whose rows the model lacks. */
  public static void requireRows(Tracker tracker, Site site) {
    if (!tracker.model().agents().containsAll(site.agents())) {
      throw new BadInputException(
          "the model has no sensors of site " + site.name() + ": use that site's own file");
    }
  }

  /** The same tracker with all agents on one site. The model must hold every site's rows. */
  public static Tracker.Builder asOneSite(Tracker tracker) {
    tracker.sites().forEach(site -> requireRows(tracker, site));
    return withoutLinks(tracker)
        .sites(Map.of())
        .sources(tracker.sources().stream().map(it -> it.withSite("")).toList());
  }

  /** The same tracker on sites that share a cluster, and wait for each other. */
  public static Tracker.Builder withoutLinks(Tracker tracker) {
    return tracker.toBuilder().patience(null).clusters(Map.of());
  }
}
