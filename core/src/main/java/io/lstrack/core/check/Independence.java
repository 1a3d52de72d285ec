package io.lstrack.core.check;

import io.lstrack.core.Model;
import io.lstrack.core.Site;
import io.lstrack.core.internal.math.algebra.PseudoInverse;
import io.lstrack.core.internal.math.algebra.WeightedRows;
import io.lstrack.core.internal.protocol.plan.Layout;
import io.lstrack.core.internal.protocol.plan.Part;
import io.lstrack.core.internal.protocol.plan.Plan;
import io.lstrack.core.internal.protocol.plan.Sites;
import java.util.BitSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;

/**
 * What is left when all of one site's links are down.
 *
 * @param alone the parts that the site's own agents form; one, if they are connected
 * @param without the parts that all other agents form; none if the model lacks rows of theirs
 */
public record Independence(String site, List<Remainder> alone, List<Remainder> without) {
  /**
   * Agents that are still connected, and what their sensors determine.
   *
   * @param undetermined the unknowns that they do not
   */
  public record Remainder(List<String> agents, int sensors, int rank, List<String> undetermined) {}

  /** For each site whose rows the model has, if there are several sites. */
  static List<Independence> of(Plan plan) {
    List<Site> sites = plan.tracker().sites();
    return IntStream.range(0, sites.size() > 1 ? sites.size() : 0)
        .filter(site -> plan.tracker().model().agents().containsAll(sites.get(site).agents()))
        .mapToObj(site -> of(plan, site))
        .toList();
  }

  private static Independence of(Plan plan, int site) {
    Layout layout = plan.layout();
    BitSet down = new BitSet();
    IntStream.range(0, layout.links().size())
        .filter(link -> layout.links().get(link).touches(site))
        .forEach(down::set);
    Set<Part> own = new LinkedHashSet<>();
    Set<Part> others = new LinkedHashSet<>();
    for (int agent = 0; agent < plan.tracker().graph().agents().size(); agent++) {
      (layout.siteOf(agent) == site ? own : others).add(plan.parts().of(agent, down));
    }
    boolean whole = !Sites.lacksRows(plan.tracker());
    return new Independence(
        plan.tracker().sites().get(site).name(),
        own.stream().map(part -> remainder(plan, part)).toList(),
        others.stream().filter(part -> whole).map(part -> remainder(plan, part)).toList());
  }

  private static Remainder remainder(Plan plan, Part part) {
    Model model = plan.tracker().model();
    BitSet missing = plan.rows().ownership().rows(part.lacking(new int[0]));
    PseudoInverse inverse = new PseudoInverse(WeightedRows.of(model).without(missing));
    return new Remainder(
        part.agents().mapToObj(plan::nameOf).toList(),
        model.sensors().size() - missing.cardinality(),
        inverse.rank(),
        inverse.undetermined().stream().mapToObj(model.unknowns()::get).toList());
  }
}
