package io.lstrack.cli.internal.live;

import static org.assertj.core.api.Assertions.assertThat;

import io.lstrack.cli.internal.Outcome;
import io.lstrack.embedded.internal.EmbeddedCluster;
import io.lstrack.testing.Live;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.apache.kafka.clients.admin.Admin;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ReplayTest {
  @AutoClose private static final EmbeddedCluster CLUSTER = EmbeddedCluster.temporary();
  private static final Map<String, Object> CLIENT = CLUSTER.clientProperties();
  private static final List<String> FLAGS =
      List.of(
          "--bootstrap-server",
          CLUSTER.bootstrapServers(),
          "--schema-registry",
          CLUSTER.registryUrl());

  @TempDir Path folder;

  @Test
  void replayPrintsWhatSimulatePrintsAndLeavesNothingBehind() throws Exception {
    Path tracker = Live.quickstart(folder, "replayed", "grace: 1h");
    Path readings =
        Files.writeString(
            folder.resolve("readings.csv"),
            """
            time,hall1,hall2,lab1,store1
            2099-01-01T00:00:05Z,20,21,22,23
            2026-01-01T00:00:00Z,20,99,22,23
            2026-01-01T00:00:00Z,25,21,22,
            2026-01-01T00:00:01Z,,,,
            2099-01-01T00:00:09Z,99,,,
            """);

    Outcome simulated = Outcome.of("simulate", tracker, readings);
    Outcome replayed = Outcome.of("replay", tracker, readings, FLAGS);

    assertThat(replayed.lines()).hasSize(1 + 2 * 4).isEqualTo(simulated.lines());
    assertThat(replayed.err())
        .contains("Steps: 2 partial.", "Rejected as conflict: 1,", "Rejected as out-of-range: 2,");
    try (Admin admin = Admin.create(CLIENT)) {
      assertThat(admin.listTopics().names().get()).noneMatch(topic -> topic.startsWith("replayed"));
    }
  }

  @Test
  @Tag("full")
  void aReplayThatDivergesNamesTheGains() throws Exception {
    Path tracker =
        Live.quickstart(folder, "wild", "law: classic", "step-size: 1", "kp: 1", "ki: 1");

    Outcome outcome =
        Outcome.of("replay", tracker, Live.EXAMPLES.resolve("quickstart/readings.csv"), FLAGS);

    assertThat(outcome.failure(2)).contains("diverged", "step-size: 1.0, kp: 1.0, ki: 1.0");
    assertThat(outcome.out()).doesNotContain("NaN", "Infinity");
  }
}
