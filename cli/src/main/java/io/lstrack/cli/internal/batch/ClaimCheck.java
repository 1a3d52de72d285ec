package io.lstrack.cli.internal.batch;

import io.lstrack.core.AgentEstimate.Verdict;
import io.lstrack.core.Sensor;
import io.lstrack.core.Tracker;
import io.lstrack.schemas.Estimate;
import io.lstrack.streams.internal.topology.OversizedLists;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;

/** Holds what an estimate says beside its values against what a direct solve says. */
final class ClaimCheck {
  /** A site that lacks another's rows calls them {@code agent#place}. */
  private final Map<String, String> namesByPlace = new HashMap<>();

  /** Takes the tracker in force, with the rows of all sites. */
  ClaimCheck(Tracker tracker) {
    Map<String, Integer> places = new HashMap<>();
    for (Sensor sensor : tracker.model().sensors()) {
      int place = places.merge(sensor.agent(), 1, Integer::sum);
      namesByPlace.put(sensor.agent() + "#" + place, sensor.name());
    }
    // A sensor may really have such a name.
    tracker.model().sensors().forEach(sensor -> namesByPlace.remove(sensor.name()));
  }

  /** The sum itself is not compared, since it differs by rounding. */
  boolean hasVerdict(Estimate estimate, Verdict verdict) {
    return Objects.equals(estimate.getConsistent(), verdict.consistent())
        && Objects.equals(estimate.getDegreesOfFreedom(), verdict.degreesOfFreedom())
        && same(named(estimate.getRemoved()), verdict.removed(), false)
        && same(
            named(estimate.getDoubted()),
            verdict.doubted(),
            OversizedLists.isCut(estimate, "doubted"));
  }

  boolean leavesOpen(Estimate estimate, List<String> unknowns) {
    return same(
        estimate.getUndetermined(), unknowns, OversizedLists.isCut(estimate, "undetermined"));
  }

  private List<String> named(List<String> rows) {
    return rows.stream().map(row -> namesByPlace.getOrDefault(row, row)).toList();
  }

  private static boolean same(List<String> found, List<String> expected, boolean isCut) {
    return (isCut || found.size() == expected.size()) && Set.copyOf(expected).containsAll(found);
  }
}
