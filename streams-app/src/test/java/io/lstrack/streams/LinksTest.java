package io.lstrack.streams;

import static org.assertj.core.api.Assertions.assertThat;

import io.lstrack.core.AgentEstimate;
import io.lstrack.core.Simulation;
import io.lstrack.core.Site;
import io.lstrack.core.Tracker;
import io.lstrack.core.internal.protocol.exchange.Message;
import io.lstrack.core.internal.protocol.exchange.Wire;
import io.lstrack.core.internal.protocol.plan.Sites;
import io.lstrack.embedded.internal.EmbeddedCluster;
import io.lstrack.producers.EstimateConsumer;
import io.lstrack.producers.ObservationProducer;
import io.lstrack.producers.RejectConsumer;
import io.lstrack.schemas.Estimate;
import io.lstrack.testing.Live;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.RecordsToDelete;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.serialization.ByteArraySerializer;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Two sites on a cluster each, and without patience. */
class LinksTest {
  @AutoClose private static final EmbeddedCluster NORTH = EmbeddedCluster.temporary();
  @AutoClose private static final EmbeddedCluster SOUTH = EmbeddedCluster.temporary();

  @TempDir Path folder;

  @Test
  @Tag("full")
  void theyStartInAnyOrderRejectForeignRecordsAndRecoverFromDeletedOnes() throws Exception {
    Tracker tracker = tracker("apart");
    Site north = tracker.site("north");
    Site south = tracker.site("south");
    List<Map<String, Double>> readings = Live.readings(tracker, 20);

    try (TrackerInstance first = start(tracker, north)) {
      assertThat(Instances.awaitStall(first, "link")).contains("south is not heard");
      Live.await(
          "it says why",
          () -> first.status().links().get(0).problem().endsWith("no topic apart.south.to.north"));
      try (TrackerInstance second = start(tracker, south)) {
        send(tracker, readings, 0, 10);
        awaitSimulated(tracker, readings.subList(0, 10));
        forge(south.topicTo(north), new Message.Tick(0, 1, Long.MAX_VALUE / 4, 0));

        assertThat(rejects(tracker, north)).containsExactly("link apart.south.to.north");
        assertThat(Instances.count(first, "rejects", "reason", "link")).isEqualTo(1);
        assertThat(Instances.count(second, "link.up", "site", "north")).isEqualTo(1);
        assertThat(Instances.count(second, "link.received")).isPositive();
      }

      long portions = Instances.count(first, "portions");
      send(tracker, readings, 10, 20);
      Live.await("north has sent portions", () -> Instances.count(first, "portions") > portions);
      deleteAll(north.topicTo(south));

      try (TrackerInstance second = start(tracker, south)) {
        awaitSimulated(tracker, readings);
      }
    }
    try (Admin admin = Admin.create(NORTH.clientProperties())) {
      TrackerTopics.reset(tracker, north, NORTH.clientProperties());
      assertThat(admin.listTopics().names().get())
          .filteredOn(topic -> topic.startsWith("apart"))
          .containsOnly(north.observationsTopic(), north.estimatesTopic(), north.rejectsTopic());
    }
  }

  @Tag("full")
  @Test
  void withTheirOwnRowsTheyGiveTheBitsOfASimulation() throws Exception {
    Tracker whole = tracker("own");
    List<Tracker> own = whole.sites().stream().map(site -> Sites.withRowsOf(site, whole)).toList();
    List<Map<String, Double>> readings = Live.readings(whole, 40);
    Simulation simulation = new Simulation(own);
    List<AgentEstimate> expected = new ArrayList<>();
    for (int step = 0; step < readings.size(); step++) {
      expected.addAll(
          simulation.observe(whole.timeline().timeOf(step), readings.get(step)).estimates());
    }

    try (TrackerInstance north = start(own.get(0), whole.site("north"));
        TrackerInstance south = start(own.get(1), whole.site("south"))) {
      send(whole, readings, 0, 40);

      assertThat(estimates(whole, 40)).isEqualTo(expected);
    }
  }

  @Tag("full")
  @Test
  void anotherInstanceTakesTheLinkOver() throws Exception {
    Tracker tracker = tracker("moved");
    List<Map<String, Double>> readings = Live.readings(tracker, 20);

    try (TrackerInstance south = start(tracker, tracker.site("south"));
        TrackerInstance one = start(tracker, tracker.site("north"));
        TrackerInstance other = start(tracker, tracker.site("north"))) {
      Live.await(
          "they share the agents, and one has the link",
          () ->
              one.status().agents().size() == 1
                  && other.status().agents().size() == 1
                  && Set.of("up", "unknown")
                      .equals(new HashSet<>(List.of(state(one), state(other)))));
      send(tracker, readings, 0, 10);
      awaitSimulated(tracker, readings.subList(0, 10));

      (state(one).equals("up") ? one : other).close();
      send(tracker, readings, 10, 20);

      awaitSimulated(tracker, readings);
    }
  }

  private Tracker tracker(String name) throws IOException {
    return Tracker.load(
        Live.quickstart(
            folder,
            name,
            "grace: 3s",
            "sites: {north: [office, store], south: [hall, lab]}",
            "clusters:",
            "  north: {bootstrap.servers: '" + NORTH.bootstrapServers() + "'}",
            "  south: {bootstrap.servers: '" + SOUTH.bootstrapServers() + "'}"));
  }

  private TrackerInstance start(Tracker tracker, Site site) {
    return Instances.start(tracker, site, clientOf(site), folder);
  }

  private static String state(TrackerInstance instance) {
    return instance.status().links().get(0).state();
  }

  private static Map<String, Object> clientOf(Site site) {
    return (site.name().equals("north") ? NORTH : SOUTH).clientProperties();
  }

  private static void send(Tracker tracker, List<Map<String, Double>> readings, int from, int to) {
    for (Site site : tracker.sites()) {
      TrackerTopics.create(tracker, site, clientOf(site));
    }
    for (Site site : tracker.sites()) {
      try (ObservationProducer producer = new ObservationProducer(tracker, clientOf(site))) {
        for (int step = from; step < to; step++) {
          Map<String, Double> own = new HashMap<>(readings.get(step));
          own.keySet().removeIf(sensor -> site.agents().stream().noneMatch(sensor::startsWith));
          producer.send(tracker.timeline().timeOf(step), own);
        }
      }
    }
  }

  private static void awaitSimulated(Tracker tracker, List<Map<String, Double>> readings) {
    assertThat(estimates(tracker, readings.size())).isEqualTo(Live.simulate(tracker, readings));
  }

  private static List<AgentEstimate> estimates(Tracker tracker, int steps) {
    List<Estimate> estimates = new ArrayList<>();
    for (Site site : tracker.sites()) {
      try (var consumer = new EstimateConsumer(tracker, site, Live.fromStart(clientOf(site)))) {
        estimates.addAll(Live.read(consumer::poll, 2 * steps));
      }
    }
    return Live.comparable(estimates);
  }

  private static Stream<String> rejects(Tracker tracker, Site site) {
    try (var consumer = new RejectConsumer(tracker, site, Live.fromStart(clientOf(site)))) {
      return Live.read(consumer::poll, 1).stream().map(it -> it.getReason() + " " + it.getTopic());
    }
  }

  private static void forge(String topic, Message message) throws Exception {
    try (var producer =
        new KafkaProducer<>(
            SOUTH.clientProperties(), new ByteArraySerializer(), new ByteArraySerializer())) {
      producer.send(new ProducerRecord<>(topic, Wire.encode(message))).get();
    }
  }

  /** It waits first, so that what an instance has just sent is among them. */
  private static void deleteAll(String topic) throws Exception {
    Thread.sleep(500);
    try (Admin admin = Admin.create(NORTH.clientProperties())) {
      admin
          .deleteRecords(Map.of(new TopicPartition(topic, 0), RecordsToDelete.beforeOffset(-1)))
          .all()
          .get();
    }
  }
}
