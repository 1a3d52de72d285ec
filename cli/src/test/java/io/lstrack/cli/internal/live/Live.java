package io.lstrack.cli.internal.live;

import static org.assertj.core.api.Assertions.assertThat;

import io.lstrack.core.Simulation;
import io.lstrack.core.Site;
import io.lstrack.core.Tracker;
import io.lstrack.core.internal.Names;
import io.lstrack.core.internal.protocol.Plan;
import io.lstrack.core.internal.protocol.Router;
import io.lstrack.producers.ObservationProducer;
import io.lstrack.producers.SyntheticSensors;
import io.lstrack.producers.internal.TopicReader;
import io.lstrack.schemas.Estimate;
import io.lstrack.schemas.Reject;
import io.lstrack.streams.internal.Instance;
import io.lstrack.streams.internal.Records;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.stream.LongStream;

/** What the tests on a real broker share. */
final class Live {
  static final Path EXAMPLES = Path.of("../examples").toAbsolutePath();
  static final Duration PATIENCE = Duration.ofMinutes(3);

  private Live() {}

  /** The quickstart's model under another name and more settings, written to a folder. */
  static Path quickstart(Path folder, String name, String... settings) throws IOException {
    return Files.writeString(
        folder.resolve(name + ".yaml"),
        "name: %s\nmodel: %s\nperiod: 1s\ngraph: ring\nbandwidth: 2\n%s\n"
            .formatted(
                name, EXAMPLES.resolve("quickstart/model.csv"), String.join("\n", settings)));
  }

  /** Drifting, noisy readings with gaps. */
  static List<Map<String, Double>> readings(Tracker tracker, int steps) {
    SyntheticSensors sensors =
        SyntheticSensors.builder(tracker.model(), 1).sine(0.5, 50).noise(1).dropOuts(0.05).build();
    return LongStream.range(0, steps).mapToObj(sensors::readings).toList();
  }

  /** What the in-memory agents make of readings for the steps from 0 on. */
  static List<Estimate> simulate(Tracker tracker, List<Map<String, Double>> readings) {
    Simulation simulation = new Simulation(tracker);
    List<Estimate> estimates = new ArrayList<>();
    for (int step = 0; step < readings.size(); step++) {
      simulation
          .observe(tracker.timeline().timeOf(step), readings.get(step))
          .estimates()
          .forEach(estimate -> estimates.add(Records.toRecord(estimate, "")));
    }
    return estimates;
  }

  static void send(
      Tracker tracker, Map<String, Object> client, List<Map<String, Double>> readings) {
    try (ObservationProducer producer = new ObservationProducer(tracker, client)) {
      for (int step = 0; step < readings.size(); step++) {
        producer.send(tracker.timeline().timeOf(step), readings.get(step));
      }
    }
  }

  static Instance start(Tracker tracker, Site site, Map<String, Object> client, Path state) {
    return Instance.start(new Plan(tracker), site, client, state, Router.Feed.OPEN);
  }

  /** So many estimates from the start of the topics, by step and agent. */
  static List<Estimate> estimates(
      Tracker tracker, List<Site> sites, Map<String, Object> client, int count) {
    return comparable(read(TopicReader.estimates(tracker, sites, fromStart(client)), count));
  }

  static List<Reject> rejects(Tracker tracker, Map<String, Object> client, int count) {
    return read(TopicReader.rejects(tracker, tracker.sites(), fromStart(client)), count);
  }

  static List<Estimate> comparable(Collection<Estimate> estimates) {
    // Each run has a life of its own.
    estimates.forEach(estimate -> estimate.setLife(""));
    return estimates.stream()
        .sorted(
            Comparator.comparing(Estimate::getStep).thenComparing(Estimate::getAgent, Names.ORDER))
        .toList();
  }

  static Map<String, Object> with(Map<String, Object> client, String key, Object value) {
    Map<String, Object> more = new HashMap<>(client);
    more.put(key, value);
    return more;
  }

  static void await(String what, Callable<Boolean> condition) throws Exception {
    Instant giveUp = Instant.now().plus(PATIENCE);
    while (!condition.call()) {
      assertThat(Instant.now()).as("waiting until " + what).isBefore(giveUp);
      Thread.sleep(50);
    }
  }

  static Map<String, Object> fromStart(Map<String, Object> client) {
    return with(client, "auto.offset.reset", "earliest");
  }

  private static <T> List<T> read(TopicReader<T> reader, int count) {
    try (reader) {
      List<T> records = new ArrayList<>();
      while (records.size() < count) {
        List<T> more = reader.poll(PATIENCE);
        assertThat(more).as("more than %d of %d records", records.size(), count).isNotEmpty();
        records.addAll(more);
      }
      return records;
    }
  }
}
