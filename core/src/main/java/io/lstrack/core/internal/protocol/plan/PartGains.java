package io.lstrack.core.internal.protocol.plan;

import io.lstrack.core.Law;
import io.lstrack.core.Tracker;
import io.lstrack.core.internal.math.Adjacency;
import io.lstrack.core.internal.math.law.CalibratedSettings;
import io.lstrack.core.internal.support.Recent;
import java.util.Arrays;

/** The calibrated law's settings on the whole graph, and on each part of it. It is thread-safe. */
final class PartGains {
  private final int[][] wholeGraph;
  private final CalibratedSettings whole;
  private final Recent<Part, CalibratedSettings> recent = new Recent<>(Parts.MAX_RECENT_SPLITS);

  PartGains(Tracker tracker) {
    wholeGraph = Adjacency.of(tracker.graph().agents(), tracker.graph()::neighbours).neighbours();
    whole = CalibratedSettings.of(tracker, (Law.Calibrated) tracker.law());
  }

  CalibratedSettings whole() {
    return whole;
  }

  CalibratedSettings on(Part part) {
    return recent.get(
        part,
        it ->
            Arrays.deepEquals(it.graph().neighbours(), wholeGraph) ? whole : whole.on(it.graph()));
  }
}
