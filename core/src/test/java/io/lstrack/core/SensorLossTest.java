package io.lstrack.core;

import static org.assertj.core.api.Assertions.assertThat;

import io.lstrack.core.AgentEstimate.Status;
import io.lstrack.core.internal.math.algebra.PseudoInverse;
import io.lstrack.core.internal.math.algebra.WeightedRows;
import io.lstrack.core.readings.ReadingsFile;
import io.lstrack.core.testing.ReferenceSolver;
import java.nio.file.Path;
import java.util.BitSet;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** Sensors go missing from the real cases, where some are critical and the models are stiff. */
@Tag("full")
class SensorLossTest {
  private static final Path DATA = Path.of("../../shared/data");

  @Test
  void theGridSurvivesLosingAnyOneSensor() {
    Tracker tracker = Tracker.load(DATA.resolve("grid/tracker.yaml"));
    List<Predicate<Sensor>> losses =
        tracker.model().sensors().stream().<Predicate<Sensor>>map(lost -> lost::equals).toList();

    assertThat(lose("grid", tracker, losses))
        .containsExactlyInAnyOrder(Status.PARTIAL, Status.UNDETERMINED);
  }

  @Test
  void longleySurvivesLosingAnyThreeAgents() {
    Tracker tracker = Tracker.load(DATA.resolve("longley/tracker.yaml"));
    List<Predicate<Sensor>> losses =
        tracker.model().agents().stream()
            .<Predicate<Sensor>>map(kept -> sensor -> !sensor.agent().equals(kept))
            .toList();

    assertThat(lose("longley", tracker, losses)).containsExactly(Status.UNDETERMINED);
  }

  /** Checks one step per loss, and returns the statuses seen. */
  private static Set<Status> lose(String name, Tracker tracker, List<Predicate<Sensor>> losses) {
    Model model = tracker.model();
    Map<String, Double> all;
    try (ReadingsFile file =
        ReadingsFile.open(DATA.resolve(name + "/readings.csv"), tracker, FileOptions.DEFAULTS)) {
      all = new HashMap<>(file.iterator().next().values());
    }
    Simulation simulation = new Simulation(tracker);
    Set<Status> seen = new HashSet<>();
    for (int step = 0; step < losses.size(); step++) {
      Map<String, Double> readings = new HashMap<>(all);
      BitSet lost = new BitSet();
      for (int r = 0; r < model.sensors().size(); r++) {
        lost.set(r, losses.get(step).test(model.sensors().get(r)));
      }
      lost.stream().forEach(r -> readings.remove(model.sensors().get(r).name()));
      ReferenceSolver direct = new ReferenceSolver(model, readings);
      boolean fullRank = direct.rank() == model.unknowns().size();

      assertThat(new PseudoInverse(WeightedRows.of(model).without(lost)).rank())
          .isEqualTo(direct.rank());
      for (AgentEstimate estimate :
          simulation.observe(tracker.timeline().timeOf(step), readings).estimates()) {
        assertThat(direct.fittedError(estimate.values())).as("without %s", lost).isLessThan(1e-10);
        assertThat(estimate.status()).isEqualTo(fullRank ? Status.PARTIAL : Status.UNDETERMINED);
        seen.add(estimate.status());
      }
    }
    return seen;
  }
}
