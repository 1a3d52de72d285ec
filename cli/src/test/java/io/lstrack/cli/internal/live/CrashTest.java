package io.lstrack.cli.internal.live;

import static org.assertj.core.api.Assertions.assertThat;

import io.lstrack.cli.internal.Child;
import io.lstrack.cli.internal.Outcome;
import io.lstrack.core.AgentEstimate;
import io.lstrack.core.Tracker;
import io.lstrack.streams.TrackerTopics;
import io.lstrack.testing.Live;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.stream.Collectors;
import org.apache.kafka.common.utils.Utils;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Three processes per law work through a stream while they are killed, paused and robbed of their
 * state folders, and their broker is killed too. The long form is {@code -Dkills=10}.
 */
@Tag("full")
class CrashTest {
  private static final int KILLS = Integer.getInteger("kills", 2);

  @TempDir Path folder;
  private final List<Child> instances = new ArrayList<>();
  private final SplittableRandom random = new SplittableRandom(1);
  private Child broker;
  private Path trackerFile;
  private Map<String, Object> client;
  private Backlog backlog;

  @ParameterizedTest
  @ValueSource(strings = {"law: calibrated", "law: classic\nrounds-per-step: 3"})
  void faultsLeaveNoTrace(String law) throws Exception {
    trackerFile = Live.quickstart(folder, "crash", law, "filter: {type: moving-average, steps: 4}");
    Tracker tracker = Tracker.load(trackerFile);
    startBroker("0", "0");
    TrackerTopics.create(tracker, tracker.site(), client);
    for (int i = 0; i < 3; i++) {
      instances.add(instance(i));
    }
    backlog = new Backlog(tracker, client);

    for (int kill = 0; kill < KILLS; kill++) {
      killInstance(kill);
    }
    pauseInstance();
    killBroker();
    awaitProgress("the broker's restart");

    List<AgentEstimate> expected = Live.simulate(tracker, backlog.finish());
    assertThat(Live.estimates(tracker, client, expected.size())).isEqualTo(expected);
    assertThat(backlog.estimatesWithRepeats()).isEqualTo(Set.copyOf(expected));
    assertThat(
            Outcome.of(
                    "watch",
                    trackerFile,
                    "--rejects",
                    "--from-beginning",
                    "--idle-exit",
                    "1s",
                    flags())
                .lines())
        .hasSizeLessThan(2);
  }

  @AfterEach
  void stopAll() throws IOException {
    if (backlog != null) {
      backlog.close();
    }
    for (Child instance : instances) {
      instance.close();
    }
    broker.close();
  }

  private void killInstance(int kill) throws Exception {
    awaitProgress(kill == 0 ? "the start" : "kill " + kill);
    int victim = random.nextInt(3);
    instances.get(victim).close();
    if (kill % 2 == 1) {
      Utils.delete(folder.resolve("state" + victim).toFile());
    }
    instances.set(victim, instance(victim));
  }

  /** It wakes up only when the others have taken its agents and gone on without it. */
  private void pauseInstance() throws Exception {
    awaitProgress("the last kill");
    Child paused = instances.get(random.nextInt(3));
    paused.signal("STOP");
    awaitProgress("the pause");
    paused.signal("CONT");
    awaitProgress("the waking");
  }

  private void killBroker() throws Exception {
    broker.close();
    startBroker(port("bootstrap.servers"), port("schema.registry.url"));
  }

  /** More steps than can have been under way. The time is printed for people, not asserted. */
  private void awaitProgress(String since) throws Exception {
    long start = System.nanoTime();
    long target = backlog.reached() + 60 + random.nextInt(40);
    Live.await("there is progress after " + since, () -> backlog.reached() >= target);
    System.out.printf(
        "%.1f s to make progress after %s%n", (System.nanoTime() - start) / 1e9, since);
  }

  private void startBroker(String port, String registryPort) throws Exception {
    broker =
        new Child(
            folder,
            Map.of(),
            Child.LSTRACK,
            "broker",
            "--port",
            port,
            "--registry-port",
            registryPort,
            "--data-dir",
            "broker");
    broker.await(() -> broker.out().lines().count() == 2);
    client =
        broker
            .out()
            .lines()
            .map(line -> line.split("="))
            .collect(Collectors.toMap(pair -> pair[0], pair -> pair[1]));
  }

  private Child instance(int number) throws IOException {
    return new Child(
        folder,
        Map.of(),
        Child.LSTRACK,
        "run",
        trackerFile,
        "--state-dir",
        "state" + number,
        "--http-port",
        0,
        flags());
  }

  private List<Object> flags() {
    return List.of(
        "--bootstrap-server",
        client.get("bootstrap.servers"),
        "--schema-registry",
        client.get("schema.registry.url"));
  }

  private String port(String key) {
    return client.get(key).toString().replaceAll(".*:", "");
  }
}
