package io.lstrack.cli.internal.live;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.junit.jupiter.params.provider.Arguments.argumentSet;

import io.lstrack.cli.internal.Child;
import io.lstrack.core.AgentEstimate;
import io.lstrack.core.Sensor;
import io.lstrack.core.Site;
import io.lstrack.core.Tracker;
import io.lstrack.embedded.internal.EmbeddedCluster;
import io.lstrack.testing.Live;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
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
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * An earlier release works through a backlog with missing readings until it gets {@code kill -9}.
 * This build then goes on from its topics and its state folders.
 */
@Tag("full")
class UpgradeTest {
  private static final String CLASSIC = "law: classic\nrounds-per-step: 3";
  private static final String SITES = "sites: {north: [hall, lab], south: [office, store]}";

  /** The patience outlasts the upgrade, so that no site goes on without the other. */
  private static final String LINKS = SITES + "\npatience: 2m";

  private static final String REMOVAL = "bad-data: remove";

  /** How long an upgraded site runs beside one that has not been upgraded yet. */
  private static final Duration OVERLAP = Duration.ofSeconds(3);

  /** The values are of the order of 1, and those of two steps differ by more than 1e-3. */
  private static final double ROUNDING = 1e-9;

  @AutoClose private final EmbeddedCluster cluster = EmbeddedCluster.temporary();

  @AutoClose
  private final Admin admin = Admin.create(Map.of("bootstrap.servers", cluster.bootstrapServers()));

  private final Map<String, Object> client = Map.copyOf(cluster.clientProperties());
  private final Map<Site, Child> instances = new HashMap<>();
  @TempDir Path folder;

  static List<Arguments> upgrades() {
    return List.of(
        argumentSet("0.1.0", Release.V0_1_0, ""),
        argumentSet("0.1.0, classic law", Release.V0_1_0, CLASSIC),
        argumentSet("0.1.0, two sites", Release.V0_1_0, SITES),
        argumentSet("0.2.0, classic law, two sites", Release.V0_2_0, CLASSIC + "\n" + SITES),
        argumentSet("0.2.0, gross errors, linked sites", Release.V0_2_0, REMOVAL + "\n" + LINKS));
  }

  @ParameterizedTest
  @MethodSource("upgrades")
  void noStepIsLostOrWrong(Release release, String settings) throws Exception {
    Path file = Live.quickstart(folder, "upgrade", settings);
    Tracker tracker = Tracker.load(file);
    boolean removes = settings.contains(REMOVAL);
    List<Object> launcher = List.of(release.launcher());
    for (Site site : tracker.sites()) {
      start(launcher, file, site);
    }
    // The release must create the topics, so that they have its settings.
    List<String> topics = tracker.sites().stream().map(Site::estimatesTopic).toList();
    await(() -> admin.listTopics().names().get().containsAll(topics));
    try (Backlog backlog = new Backlog(tracker, client, readings(tracker, removes))) {
      await(() -> backlog.reached() >= 0 && isTrimmed(tracker));
      if (settings.contains(LINKS)) {
        upgradeFirstSiteAlone(tracker, file);
      } else {
        killAll();
      }
      long lastOfRelease =
          backlog.estimatesWithRepeats().stream().mapToLong(AgentEstimate::step).max().orElse(0);

      for (Site site : tracker.sites()) {
        if (!instances.containsKey(site)) {
          start(Child.LSTRACK, file, site);
        }
      }
      await(() -> backlog.reached() > lastOfRelease + 20);
      List<AgentEstimate> expected = Live.simulate(tracker, backlog.finish());

      assertThat(Live.estimates(tracker, client, expected.size()))
          .map(UpgradeTest::key)
          .isEqualTo(expected.stream().map(UpgradeTest::key).toList());
      assertThat(expected).anyMatch(it -> it.step() > lastOfRelease && !it.missing().isEmpty());
      if (removes) {
        assertThat(expected)
            .filteredOn(it -> !removed(it).isEmpty())
            .anyMatch(it -> it.step() <= lastOfRelease)
            .anyMatch(it -> it.step() > lastOfRelease);
      }
      Map<String, AgentEstimate> right =
          expected.stream().collect(Collectors.toMap(UpgradeTest::key, it -> it));
      backlog.estimatesWithRepeats().forEach(it -> assertClose(it, right.get(key(it))));
    }
  }

  @AfterEach
  void killAll() throws IOException {
    for (Child instance : instances.values()) {
      instance.close();
    }
    instances.clear();
  }

  /**
   * Upgrades the first of two linked sites, and kills the second some seconds after the first has
   * begun to write to their link again. By then the second may have stopped at a newer format.
   */
  private void upgradeFirstSiteAlone(Tracker tracker, Path file) throws Exception {
    Site first = tracker.sites().get(0);
    Site second = tracker.sites().get(1);
    instances.remove(first).close();
    Child upgraded = start(Child.LSTRACK, file, first);
    TopicPartition link = new TopicPartition(first.topicTo(second), 0);
    long endOfRelease = endOffset(link);
    upgraded.await(() -> endOffset(link) > endOfRelease);
    Thread.sleep(OVERLAP.toMillis());
    instances.remove(second).close();
  }

  private long endOffset(TopicPartition partition) throws Exception {
    return admin
        .listOffsets(Map.of(partition, OffsetSpec.latest()))
        .partitionResult(partition)
        .get()
        .offset();
  }

  /** With gross errors, one reading of every third step is off by 50 sigmas or more. */
  private static List<Map<String, Double>> readings(Tracker tracker, boolean grossErrors) {
    List<Map<String, Double>> readings = new ArrayList<>(Live.readings(tracker, Backlog.MAX_STEPS));
    List<Sensor> sensors = tracker.model().sensors();
    for (int step = 0; grossErrors && step < readings.size(); step += 3) {
      Map<String, Double> values = new HashMap<>(readings.get(step));
      values.computeIfPresent(sensors.get(step / 3 % sensors.size()).name(), (name, it) -> it + 5);
      readings.set(step, values);
    }
    return readings;
  }

  private static List<String> removed(AgentEstimate estimate) {
    return estimate.verdict() == null ? List.of() : estimate.verdict().removed();
  }

  private static String key(AgentEstimate estimate) {
    return estimate.agent() + " at step " + estimate.step();
  }

  private static void assertClose(AgentEstimate found, AgentEstimate right) {
    String key = key(found);
    assertThat(found.status()).as(key).isEqualTo(right.status());
    assertThat(found.missing()).as(key).isEqualTo(right.missing());
    assertThat(removed(found)).as(key).isEqualTo(removed(right));
    assertThat(found.absentSites()).as(key).isEmpty();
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
  private boolean isTrimmed(Tracker tracker) throws Exception {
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
          instances.values().forEach(Child::assertAlive);
          return condition.call();
        });
  }

  /** Starts a site's one instance. */
  private Child start(List<Object> program, Path trackerFile, Site site) throws IOException {
    Path addresses =
        Files.write(
            Files.createTempFile(folder, "cluster", ".properties"),
            client.entrySet().stream().map(it -> it.getKey() + "=" + it.getValue()).toList());
    Child instance =
        new Child(
            folder,
            // A killed process leaves its temporary files behind.
            Map.of("JAVA_OPTS", "-XX:TieredStopAtLevel=1 -Djava.io.tmpdir=" + folder),
            program,
            List.of("run", trackerFile, "--command-config", addresses, "--http-port", 0),
            List.of("--state-dir", "state-" + site.name()),
            site.name().isEmpty() ? List.of() : List.of("--site", site.name()));
    instances.put(site, instance);
    return instance;
  }
}
