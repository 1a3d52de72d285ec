package io.lstrack.cli.internal.check;

import io.lstrack.core.Sensor;
import io.lstrack.core.Site;
import io.lstrack.core.Tracker;
import io.lstrack.core.internal.algebra.Fit;
import io.lstrack.core.internal.algebra.Rows;
import io.lstrack.core.internal.law.AgentLaw;
import io.lstrack.core.internal.law.CalibratedLaw;
import io.lstrack.core.internal.law.ClassicLaw;
import io.lstrack.core.internal.protocol.Plan;
import java.util.BitSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * All that {@code check} has to say.
 *
 * @param version of this format
 * @param sitesWithoutRows the sites whose sensors the model lacks; it then speaks only of the rest
 * @param classic null under the calibrated law
 */
record Findings(
    int version,
    String name,
    String law,
    List<String> sitesWithoutRows,
    Observability model,
    Connectivity graph,
    Cost step,
    @Nullable Stability classic) {

  static Findings of(Tracker tracker) {
    Plan plan = new Plan(tracker);
    AgentLaw law = plan.newLaw(0);
    Rows rows = Rows.weighted(tracker.model());
    Fit fit =
        law instanceof CalibratedLaw calibrated
            ? calibrated.fit(new BitSet())
            : Fit.without(rows, new BitSet());
    List<String> absent = sitesWithoutRows(tracker);
    Stability stability = null;
    if (law instanceof ClassicLaw classic) {
      stability =
          absent.isEmpty()
              ? Stability.tried(tracker, classic.settings(), rows, fit.inverse())
              : Stability.untried(classic.settings());
    }
    return new Findings(
        1,
        tracker.name(),
        stability == null ? "calibrated" : "classic",
        absent,
        Observability.of(tracker.model(), rows, fit),
        Connectivity.of(tracker.graph()),
        Cost.of(plan),
        stability);
  }

  private static List<String> sitesWithoutRows(Tracker tracker) {
    Set<String> owners =
        tracker.model().sensors().stream().map(Sensor::agent).collect(Collectors.toSet());
    return tracker.sites().stream()
        .filter(site -> !owners.containsAll(site.agents()))
        .map(Site::name)
        .toList();
  }
}
