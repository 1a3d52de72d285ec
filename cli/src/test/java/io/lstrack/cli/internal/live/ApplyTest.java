package io.lstrack.cli.internal.live;

import static org.assertj.core.api.Assertions.assertThat;

import io.lstrack.cli.internal.Outcome;
import io.lstrack.core.AgentEstimate;
import io.lstrack.core.Simulation;
import io.lstrack.core.Tracker;
import io.lstrack.embedded.internal.EmbeddedCluster;
import io.lstrack.producers.ObservationProducer;
import io.lstrack.streams.TrackerInstance;
import io.lstrack.streams.TrackerTopics;
import io.lstrack.streams.TrackerTopology;
import io.lstrack.testing.Live;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** {@code apply}, {@code --change} and {@code reset --from-now}, on the quickstart's model. */
@Tag("full")
class ApplyTest {
  private static final String SETTINGS = "grace: 300ms\nfilter: {type: moving-average, steps: 3}";
  private static final Instant TENTH = Instant.ofEpochSecond(10);

  @AutoClose private static final EmbeddedCluster CLUSTER = EmbeddedCluster.temporary();

  @TempDir Path folder;

  @Test
  void aRunningTrackerChangesAsASimulationDoesAndARestartFollowsItWithEitherFile()
      throws Exception {
    Path earlier = Live.quickstart(folder, "changed", SETTINGS);
    Path later = changed(earlier);
    Tracker first = Tracker.load(earlier);
    Tracker second = Tracker.load(later);
    List<Map<String, Double>> readings = new ArrayList<>(Live.readings(first, 10));
    readings.addAll(Live.readings(second, 30).subList(10, 30));
    Simulation simulation = new Simulation(first);
    simulation.apply(TENTH, second);
    List<AgentEstimate> expected = new ArrayList<>();
    for (int step = 0; step < readings.size(); step++) {
      expected.addAll(
          simulation.observe(Instant.ofEpochSecond(step), readings.get(step)).estimates());
    }

    assertThat(apply(later).failure(2)).contains("changed.model holds no model to change");
    try (TrackerInstance instance = start(first)) {
      sendAndCompare(first, readings, 0, 5, expected);

      assertThat(apply(later, "--at=1970-01-01T00:00:03Z").failure(2)).contains("has already run");
      assertThat(
              apply(Live.quickstart(Files.createDirectory(folder.resolve("other")), "changed"))
                  .failure(2))
          .contains("without a reset", "grace (2000ms here, 300ms in force)");
      assertThat(apply(later, "--dry-run").lines())
          .map(line -> line.strip().replaceAll(" +", " "))
          .containsExactly(
              "Change 1 of changed",
              "added hall0",
              "removed store3",
              "changed office1 (agent), lab1 (sigma)",
              "settings hold",
              "rank stays 3 of 3",
              "Nothing was changed.");
      assertThat(apply(later, "--at=" + TENTH).lines())
          .endsWith("Change 1 is in force from 1970-01-01T00:00:10Z.");
      assertThat(apply(later).out()).contains("Nothing differs", "in force from");

      sendAndCompare(first, readings, 5, 15, expected);
    }
    try (TrackerInstance instance = start(second)) {
      sendAndCompare(first, readings, 15, 20, expected);
    }
    try (TrackerInstance instance = start(first)) {
      sendAndCompare(first, readings, 20, 30, expected);
    }
  }

  @Test
  void afterAResetFromNowNoEarlierStepIsPublishedAgain() throws Exception {
    Path file = Live.quickstart(folder, "fresh", "grace: 300ms");
    Tracker tracker = Tracker.load(file);
    List<Map<String, Double>> readings = Live.readings(tracker, 8);
    TrackerTopics.create(tracker, tracker.site(), CLUSTER.clientProperties());
    send(tracker, readings, 0, 5);

    Outcome.of("reset", file, "--from-now", "--yes", "--state-dir", folder, flags()).lines();
    send(tracker, readings, 5, 8);

    try (TrackerInstance instance = start(tracker)) {
      assertThat(Live.estimates(tracker, CLUSTER.clientProperties(), 12))
          .isEqualTo(Live.simulate(tracker, readings).subList(20, 32));
    }
  }

  @Test
  void replayAndSimulateTakeChangesAndGiveTheSameBytes() throws Exception {
    Path earlier = Live.quickstart(folder, "replayed", SETTINGS);
    List<Object> arguments =
        List.of(
            earlier,
            Live.EXAMPLES.resolve("quickstart/readings.csv"),
            "--change=2026-01-01T00:00:40Z=" + earlier,
            "--change=2026-01-01T00:00:20Z=" + changed(earlier));

    Outcome simulated = Outcome.of("simulate", arguments, "--verify");

    assertThat(simulated.err())
        .containsPattern("direct solve: \\d.\\de-1[4-6]")
        .contains("unknown-sensor", "store3");
    assertThat(simulated.lines())
        .isNotEqualTo(Outcome.of("simulate", arguments.subList(0, 2)).lines());
    assertThat(Outcome.of("replay", arguments, flags()).lines()).isEqualTo(simulated.lines());
  }

  @Test
  void aChangeUnderWhichTheClassicLawWouldDivergeIsRefused() throws Exception {
    Path file = Live.quickstart(folder, "gains", "law: classic");
    String model = Files.readString(Live.EXAMPLES.resolve("quickstart/model.csv"));
    Path heavier = withModel(file, model.replace("lab1,lab,0.05", "lab1,lab,0.0005"), "");

    try (TrackerInstance instance = start(Tracker.load(file))) {
      Live.await("it has its agents", () -> instance.status().agents().size() == 4);

      assertThat(apply(heavier).failure(2)).contains("would diverge", "need a reset");
    }
  }

  /** The new sensor comes first in its agent's order, and so shifts the others' places. */
  private Path changed(Path tracker) throws IOException {
    String model =
        Files.readString(Live.EXAMPLES.resolve("quickstart/model.csv"))
            .replace("lab1,lab,0.05", "lab1,lab,0.5")
            .replace("office1,office", "office1,hall")
            .replaceAll("store3,.*", "hall0,hall,0.1,-40,60,1,0,0");
    return withModel(tracker, model, "hold: 2s\n");
  }

  private Path withModel(Path tracker, String model, String more) throws IOException {
    Files.writeString(folder.resolve("later.csv"), model);
    return Files.writeString(
        folder.resolve("later.yaml"),
        Files.readString(tracker).replaceAll("model: .*", "model: later.csv") + more);
  }

  private TrackerInstance start(Tracker tracker) {
    return TrackerInstance.start(
        TrackerTopology.of(
            tracker,
            tracker.site(),
            Live.with(CLUSTER.clientProperties(), "state.dir", folder.toString())));
  }

  private static void sendAndCompare(
      Tracker tracker,
      List<Map<String, Double>> readings,
      int from,
      int to,
      List<AgentEstimate> expected) {
    send(tracker, readings, from, to);
    assertThat(Live.estimates(tracker, CLUSTER.clientProperties(), 4 * to))
        .isEqualTo(expected.subList(0, 4 * to));
  }

  private static void send(Tracker tracker, List<Map<String, Double>> readings, int from, int to) {
    try (ObservationProducer producer =
        new ObservationProducer(tracker, CLUSTER.clientProperties())) {
      for (int step = from; step < to; step++) {
        producer.send(Instant.ofEpochSecond(step), readings.get(step));
      }
    }
  }

  private static Outcome apply(Path file, String... more) {
    return Outcome.of("apply", file, List.of(more), flags());
  }

  private static List<String> flags() {
    return List.of(
        "--bootstrap-server",
        CLUSTER.bootstrapServers(),
        "--schema-registry",
        CLUSTER.registryUrl());
  }
}
