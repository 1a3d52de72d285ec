package io.lstrack.streams;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.lstrack.core.AgentEstimate;
import io.lstrack.core.BadData;
import io.lstrack.core.Model;
import io.lstrack.core.Sensor;
import io.lstrack.core.Timeline;
import io.lstrack.core.Tracker;
import io.lstrack.embedded.internal.EmbeddedCluster;
import io.lstrack.testing.Live;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** One site levels a loop of three stations. The other holds only the height of the first. */
@Tag("full")
class ConstantSiteTest {
  @AutoClose private static final EmbeddedCluster CLUSTER = EmbeddedCluster.temporary();

  @TempDir Path folder;

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aSiteThatGetsNoReadingsTakesPartInEveryStep(boolean linked) {
    Tracker field = tracker(linked, leg("A", "B"), leg("B", "C"), leg("C", "A"));
    Tracker office =
        tracker(linked, new Sensor("datum", "agency", 0, Map.of("A", 1.0)).withConstant(100));
    Map<String, Object> client = CLUSTER.clientProperties();
    field.sites().forEach(site -> TrackerTopics.create(field, site, client));

    try (TrackerInstance one = Instances.start(field, field.site("field"), client, folder);
        TrackerInstance other = Instances.start(office, office.site("office"), client, folder)) {
      Live.send(
          field, client, Collections.nCopies(5, Map.of("AB", 1.001, "BC", 2.002, "CA", -3.0)));

      assertThat(Live.estimates(field, client, 2 * 5))
          .hasSize(2 * 5)
          .allSatisfy(
              it -> {
                assertThat(it.status()).isEqualTo(AgentEstimate.Status.COMPLETE);
                assertThat(it.values().get("A")).isCloseTo(100, within(1e-9));
                assertThat(it.values().get("B")).isCloseTo(101, within(1e-9));
                assertThat(it.values().get("C")).isCloseTo(103.001, within(1e-9));
              });
    }
  }

  private static Sensor leg(String from, String to) {
    return new Sensor(from + to, "crew", 0.002, Map.of(from, -1.0, to, 1.0));
  }

  private static Tracker tracker(boolean linked, Sensor... rows) {
    Model model = new Model(List.of("A", "B", "C"), List.of(rows));
    return Tracker.builder(linked ? "linked" : "plain", model, Timeline.hertz(1))
        .graph(List.of(List.of("crew", "agency")))
        .sites(Map.of("field", List.of("crew"), "office", List.of("agency")))
        .badData(BadData.of(BadData.Action.REMOVE))
        .grace(Duration.ofMillis(500))
        .patience(linked ? Duration.ofMinutes(1) : null)
        .build();
  }
}
