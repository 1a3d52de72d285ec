package io.lstrack.cli.internal.live;

import com.fasterxml.jackson.databind.ObjectMapper;
import io.lstrack.cli.internal.Child;
import io.lstrack.core.Sensor;
import io.lstrack.core.Site;
import io.lstrack.core.Tracker;
import io.lstrack.producers.EstimateConsumer;
import io.lstrack.producers.ObservationProducer;
import io.lstrack.schemas.Estimate;
import io.lstrack.streams.TrackerTopics;
import io.lstrack.testing.Live;
import java.io.IOException;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Properties;
import java.util.TreeMap;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.function.ToDoubleBiFunction;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * A site on its own broker: {@code lstrack run} in a process, its sensors, and what it publishes.
 */
final class OwnSite implements AutoCloseable {
  final Tracker tracker;
  final Site site;
  final List<Estimate> estimates = new ArrayList<>();

  private final Path folder;
  private final ObservationProducer producer;
  private final EstimateConsumer consumer;
  private final ExecutorService sender = Executors.newSingleThreadExecutor();
  private Child instance;

  /**
   * Writes the site's files beside the model, with these settings and the way to each neighbour.
   */
  OwnSite(Path root, String name, String settings, Map<String, SiteBroker> brokers)
      throws Exception {
    folder = Files.createDirectories(root.resolve(name + "-site"));
    Map<String, Object> clusters = new TreeMap<>();
    brokers.forEach((other, broker) -> clusters.put(other, broker.login(name)));
    Path file =
        Files.writeString(
            folder.resolve("tracker.yaml"),
            "%smodel: ../model.csv\nclusters: %s\nkafka: {format: json, partitions: 2}\n"
                .formatted(settings, new ObjectMapper().writeValueAsString(clusters)));
    tracker = Tracker.load(file);
    site = tracker.site(name);
    Map<String, Object> client = brokers.get(name).login(name);
    Properties properties = new Properties();
    properties.putAll(client);
    try (Writer out = Files.newBufferedWriter(folder.resolve("client.properties"))) {
      properties.store(out, null);
    }
    brokers.get(name).grant(tracker.name());
    TrackerTopics.create(tracker, site, client);
    producer = new ObservationProducer(tracker, client);
    consumer = new EstimateConsumer(tracker, site, Live.fromStart(client));
    start();
  }

  void start() throws IOException {
    instance =
        new Child(
            folder,
            Map.of(),
            Child.LSTRACK,
            List.of("run", "tracker.yaml", "--site", site.name(), "--http-port=0"),
            List.of("--command-config=client.properties", "--state-dir=state"));
  }

  Child instance() {
    return instance;
  }

  /** Sends what its sensors read in a step. While the broker is down, the readings queue up. */
  void send(long step, ToDoubleBiFunction<String, Long> reading) {
    Map<String, Double> readings =
        sensors().collect(Collectors.toMap(it -> it, it -> reading.applyAsDouble(it, step)));
    sender.execute(() -> producer.send(tracker.timeline().timeOf(step), readings));
  }

  Stream<String> sensors() {
    return tracker.model().sensors().stream()
        .filter(sensor -> site.agents().contains(sensor.agent()))
        .map(Sensor::name);
  }

  /** Reads on, and returns its latest estimate. */
  Optional<Estimate> latest() {
    estimates.addAll(consumer.poll(Duration.ofMillis(10)));
    return estimates.isEmpty()
        ? Optional.empty()
        : Optional.of(estimates.get(estimates.size() - 1));
  }

  @Override
  public void close() throws IOException {
    sender.shutdownNow();
    instance.close();
    consumer.close();
    producer.close();
  }
}
