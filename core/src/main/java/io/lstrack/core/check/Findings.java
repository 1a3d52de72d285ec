package io.lstrack.core.check;

import io.lstrack.core.Site;
import io.lstrack.core.Tracker;
import io.lstrack.core.internal.math.algebra.Factorisation;
import io.lstrack.core.internal.math.law.ClassicSettings;
import io.lstrack.core.internal.protocol.plan.Plan;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * What can be said of a tracker from its settings and its model alone, supposing that every sensor
 * reports. {@code lstrack check} prints these.
 *
 * @param sitesWithoutRows the sites whose sensors the model lacks; {@code model} then describes
 *     only the other sites' rows
 * @param model what the sensors can determine
 * @param graph how well the agents are connected
 * @param step what a step costs
 * @param classic whether the classic law settles; null under the calibrated law
 * @param sites what is left of the tracker when a site is cut off; empty without sites
 */
public record Findings(
    List<String> sitesWithoutRows,
    Observability model,
    Connectivity graph,
    Cost step,
    @Nullable Stability classic,
    List<Independence> sites) {
  /** Findings that say nothing of sites. */
  public Findings(
      List<String> sitesWithoutRows,
      Observability model,
      Connectivity graph,
      Cost step,
      @Nullable Stability classic) {
    this(sitesWithoutRows, model, graph, step, classic, List.of());
  }

  /** Examines a tracker. On a large model, or under the classic law, that can take seconds. */
  public static Findings of(Tracker tracker) {
    Plan plan = Plan.of(tracker);
    Factorisation fit = plan.laws().wholeFit();
    List<String> absent = sitesWithoutRows(tracker);
    ClassicSettings classic = plan.laws().classic();
    Stability stability = null;
    if (classic != null) {
      stability =
          absent.isEmpty()
              ? Stability.tried(tracker, classic, fit.inverse())
              : Stability.untried(tracker, classic);
    }
    return new Findings(
        absent,
        Observability.of(tracker.model(), fit),
        Connectivity.of(tracker.graph()),
        Cost.of(plan),
        stability,
        Independence.of(plan));
  }

  private static List<String> sitesWithoutRows(Tracker tracker) {
    Set<String> owners = Set.copyOf(tracker.model().agents());
    return tracker.sites().stream()
        .filter(site -> !owners.containsAll(site.agents()))
        .map(Site::name)
        .toList();
  }
}
