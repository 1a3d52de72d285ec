package io.lstrack.cli.internal.live;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.lstrack.cli.internal.Child;
import io.lstrack.core.AgentEstimate;
import io.lstrack.core.Site;
import io.lstrack.core.Tracker;
import io.lstrack.embedded.internal.EmbeddedCluster;
import io.lstrack.testing.Live;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.stream.Collectors;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.OffsetSpec;
import org.apache.kafka.clients.admin.TopicDescription;
import org.apache.kafka.common.TopicPartition;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/**
 * The first release works through a backlog with missing readings until it gets {@code kill -9}.
 * This build then goes on from its topics and its state folders.
 */
@Tag("full")
class UpgradeTest {
  private static final String RELEASE = "98ac29a2239f25fd88d22bbcd63c8d481a071461";
  private static final String CLASSIC = "law: classic\nrounds-per-step: 3";
  private static final String SITES = "sites: {north: [hall, lab], south: [office, store]}";

  /** The values are of the order of 1, and those of two steps differ by more than 1e-3. */
  private static final double ROUNDING = 1e-9;

  private static Path release;

  @AutoClose private final EmbeddedCluster cluster = EmbeddedCluster.temporary();
  private final Map<String, Object> client = Map.copyOf(cluster.clientProperties());
  private final List<Child> instances = new ArrayList<>();
  @TempDir Path folder;

  @BeforeAll
  static void buildTheRelease() throws Exception {
    release = Release.launcher(RELEASE);
  }

  @ParameterizedTest(name = "classic law: {0}, two sites: {1}")
  @CsvSource({"false, false", "true, false", "false, true"})
  void noStepIsLostOrWrong(boolean classic, boolean twoSites) throws Exception {
    Path file = Live.quickstart(folder, "upgrade", classic ? CLASSIC : "", twoSites ? SITES : "");
    Tracker tracker = Tracker.load(file);
    start(List.of(release), file);
    try (Admin admin = Admin.create(Map.of("bootstrap.servers", cluster.bootstrapServers()))) {
      // The release must create the topics, so that they have its settings.
      List<String> topics = tracker.sites().stream().map(Site::estimatesTopic).toList();
      await(() -> admin.listTopics().names().get().containsAll(topics));
      try (Backlog backlog = new Backlog(tracker, client)) {
        await(() -> backlog.reached() >= 0 && isTrimmed(tracker, admin));
        killAll();
        long lastOfRelease =
            backlog.estimatesWithRepeats().stream().mapToLong(AgentEstimate::step).max().orElse(0);

        start(Child.LSTRACK, file);
        await(() -> backlog.reached() > lastOfRelease + 20);
        List<AgentEstimate> expected = Live.simulate(tracker, backlog.finish());

        assertThat(Live.estimates(tracker, client, expected.size()))
            .map(UpgradeTest::key)
            .isEqualTo(expected.stream().map(UpgradeTest::key).toList());
        assertThat(expected).anyMatch(it -> it.step() > lastOfRelease && !it.missing().isEmpty());
        Map<String, AgentEstimate> right =
            expected.stream().collect(Collectors.toMap(UpgradeTest::key, it -> it));
        backlog.estimatesWithRepeats().forEach(it -> assertClose(it, right.get(key(it))));
      }
    }
  }

  @AfterEach
  void killAll() throws IOException {
    for (Child instance : instances) {
      instance.close();
    }
    instances.clear();
  }

  private static String key(AgentEstimate estimate) {
    return estimate.agent() + " at step " + estimate.step();
  }

  private static void assertClose(AgentEstimate found, AgentEstimate right) {
    String key = key(found);
    assertThat(found.status()).as(key).isEqualTo(right.status());
    assertThat(found.missing()).as(key).isEqualTo(right.missing());
    assertThat(found.values()).as(key).containsOnlyKeys(right.values().keySet());
    right
        .values()
        .forEach(
            (unknown, value) ->
                assertThat(found.values().get(unknown))
                    .as("%s of %s", unknown, key)
                    .isCloseTo(value, within(ROUNDING)));
  }

  /**
   * Whether an exchange partition has been trimmed to a snapshot. From then on it cannot be run
   * again from the start, so the release's state must be understood.
   */
  private static boolean isTrimmed(Tracker tracker, Admin admin) throws Exception {
    List<String> topics = tracker.sites().stream().map(Site::exchangeTopic).toList();
    Map<TopicPartition, OffsetSpec> starts = new HashMap<>();
    for (TopicDescription topic : admin.describeTopics(topics).allTopicNames().get().values()) {
      for (int partition = 0; partition < topic.partitions().size(); partition++) {
        starts.put(new TopicPartition(topic.name(), partition), OffsetSpec.earliest());
      }
    }
    return admin.listOffsets(starts).all().get().values().stream().anyMatch(it -> it.offset() > 0);
  }

  /** Fails with an instance's log if that instance stops. */
  private void await(Callable<Boolean> condition) throws Exception {
    Live.await(
        "the tracker has got on",
        () -> {
          instances.forEach(Child::assertAlive);
          return condition.call();
        });
  }

  /** One instance for each site. */
  private void start(List<Object> program, Path trackerFile) throws IOException {
    Path addresses =
        Files.write(
            folder.resolve("cluster.properties"),
            client.entrySet().stream().map(it -> it.getKey() + "=" + it.getValue()).toList());
    for (Site site : Tracker.load(trackerFile).sites()) {
      instances.add(
          new Child(
              folder,
              // A killed process leaves its temporary files behind.
              Map.of("JAVA_OPTS", "-XX:TieredStopAtLevel=1 -Djava.io.tmpdir=" + folder),
              program,
              List.of("run", trackerFile, "--command-config", addresses, "--http-port", 0),
              List.of("--state-dir", "state-" + site.name()),
              site.name().isEmpty() ? List.of() : List.of("--site", site.name())));
    }
  }
}
