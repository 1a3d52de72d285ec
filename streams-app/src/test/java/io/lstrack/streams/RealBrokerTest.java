package io.lstrack.streams;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;

import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import io.lstrack.core.AgentEstimate;
import io.lstrack.core.Tracker;
import io.lstrack.embedded.internal.EmbeddedCluster;
import io.lstrack.schemas.Observation;
import io.lstrack.schemas.Reject;
import io.lstrack.testing.Live;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.URI;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicBoolean;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.serialization.StringDeserializer;
import org.apache.kafka.common.serialization.StringSerializer;
import org.apache.kafka.streams.TopologyTestDriver;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

@Tag("full")
class RealBrokerTest {
  @AutoClose private static final EmbeddedCluster CLUSTER = EmbeddedCluster.temporary();
  private static final Map<String, Object> CLIENT = CLUSTER.clientProperties();

  @TempDir Path folder;

  @ParameterizedTest
  @ValueSource(strings = {"calibrated", "classic"})
  void memoryTheTestDriverAndTwoInstancesGiveTheSameBits(String law) throws Exception {
    Tracker tracker =
        Tracker.load(
            Live.quickstart(
                folder,
                law,
                "law: " + law,
                "filter: {type: butterworth, cutoff: 0.2Hz, order: 2}",
                "kafka: {partitions: 3}"));
    List<Map<String, Double>> readings = Live.readings(tracker, 80);
    List<AgentEstimate> expected = Live.simulate(tracker, readings);

    assertThat(inTestDriver(tracker, readings)).hasSize(4 * 80).isEqualTo(expected);
    try (TrackerInstance first = Instances.start(tracker, tracker.site(), CLIENT, folder);
        TrackerInstance second =
            Instances.start(
                tracker, tracker.site(), Live.with(CLIENT, "num.stream.threads", 2), folder)) {
      Live.await(
          "both host agents",
          () -> !first.status().agents().isEmpty() && !second.status().agents().isEmpty());
      Live.send(tracker, CLIENT, readings);

      assertThat(Live.estimates(tracker, CLIENT, expected.size())).isEqualTo(expected);
      assertThat(List.of(first, second))
          .allMatch(instance -> Instances.count(instance, "portions") > 0);
    }
  }

  /** Closing commits the router's offset, though it still holds the last readings before it. */
  @Test
  void aStopInTheMiddleOfABacklogLosesNoReading() throws Exception {
    Tracker tracker =
        Tracker.load(Live.quickstart(folder, "backlog", "grace: 5s", "kafka: {partitions: 2}"));
    List<Map<String, Double>> readings = Live.readings(tracker, 1_500);
    TrackerTopics.create(tracker, tracker.site(), CLIENT);
    Live.send(tracker, CLIENT, readings);
    // Each poll is then a short piece of work, so that the stop comes long before the end.
    Map<String, Object> slow =
        Live.with(Live.with(CLIENT, "max.partition.fetch.bytes", 1), "max.poll.records", 1);
    try (TrackerInstance first = Instances.start(tracker, tracker.site(), slow, folder)) {
      while (Instances.count(first, "observations") < 100) {
        Thread.sleep(1);
      }
    }

    try (TrackerInstance second = Instances.start(tracker, tracker.site(), CLIENT, folder)) {
      assertThat(Live.estimates(tracker, CLIENT, 4 * readings.size()))
          .isEqualTo(Live.simulate(tracker, readings));
      assertThat(Instances.count(second, "observations")).isBetween(1L, readings.size() - 100L);
    }
  }

  /** The transaction's marker leaves the end of the topic one past the last observation. */
  @Test
  void arrivalAloneDecidesWhatIsLateOnATopicThatSomebodyElseMade() throws Exception {
    Tracker tracker = Tracker.load(Live.quickstart(folder, "foreign", "grace: 1s"));
    String topic = tracker.site().observationsTopic();
    try (Admin admin = Admin.create(CLIENT)) {
      admin.createTopics(List.of(new NewTopic(topic, 2, (short) 1))).all().get();
    }
    Instances.start(tracker, tracker.site(), CLIENT, folder).close();
    try (Producer<String, String> producer =
        producer(Live.with(CLIENT, "transactional.id", "sensors"))) {
      producer.initTransactions();
      producer.beginTransaction();
      producer.send(new ProducerRecord<>(topic, 0, 0L, null, json("hall1")));
      producer.send(new ProducerRecord<>(topic, 1, 0L, null, json("lab1")));
      producer.flush();
      Thread.sleep(1_100);
      producer.send(new ProducerRecord<>(topic, 0, 0L, null, json("store1")));
      producer.commitTransaction();
    }

    try (TrackerInstance instance = Instances.start(tracker, tracker.site(), CLIENT, folder)) {
      assertThat(Live.estimates(tracker, CLIENT, 4))
          .allSatisfy(
              estimate ->
                  assertThat(estimate.missing()).hasSize(10).doesNotContain("hall1", "lab1"));
      assertThat(Live.rejects(tracker, CLIENT, 1))
          .extracting(Reject::getSensor, Reject::getReason)
          .containsExactly(tuple("store1", "late"));
      Live.await(
          "the reject is counted",
          () -> Instances.count(instance, "rejects", "reason", "late") == 1);
    }
  }

  @Test
  void anOpenTransactionDoesNotMakeTheReadingsBehindItLate() throws Exception {
    Tracker tracker = Tracker.load(Live.quickstart(folder, "held", "grace: 500ms"));
    String topic = tracker.site().observationsTopic();
    try (TrackerInstance instance = Instances.start(tracker, tracker.site(), CLIENT, folder);
        Producer<String, String> plain = producer(CLIENT);
        Producer<String, String> slow = producer(Live.with(CLIENT, "transactional.id", "slow"))) {
      Live.await("the agents run", () -> instance.status().agents().size() == 4);
      slow.initTransactions();
      slow.beginTransaction();
      slow.send(new ProducerRecord<>(topic, 0, null, json("store1"))).get();
      // Nothing will ever follow this one on its partition.
      slow.send(new ProducerRecord<>(topic, 2, null, json("store2"))).get();
      plain.send(new ProducerRecord<>(topic, 0, null, json("hall1"))).get();
      plain.send(new ProducerRecord<>(topic, 1, null, json("lab1"))).get();
      Thread.sleep(1_500);
      slow.abortTransaction();

      assertThat(Live.estimates(tracker, CLIENT, 4))
          .allSatisfy(
              estimate ->
                  assertThat(estimate.missing())
                      .contains("store1", "store2")
                      .doesNotContain("hall1", "lab1"));
    }
  }

  @Test
  void aRegistryThatIsDownIsWaitedFor() throws Exception {
    Tracker tracker = Tracker.load(Live.quickstart(folder, "patient"));
    List<Map<String, Double>> readings = Live.readings(tracker, 5);
    AtomicBoolean down = new AtomicBoolean(true);
    HttpServer flaky =
        HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
    flaky.createContext(
        "/",
        exchange -> {
          try (exchange) {
            if (down.get()) {
              exchange.sendResponseHeaders(503, -1);
            } else {
              relay(exchange);
            }
          }
        });
    flaky.start();
    Map<String, Object> client =
        Live.with(
            Live.with(CLIENT, "max.retries", 0),
            "schema.registry.url",
            "http://127.0.0.1:" + flaky.getAddress().getPort());

    try (TrackerInstance instance = Instances.start(tracker, tracker.site(), client, folder)) {
      Live.send(tracker, CLIENT, readings);
      assertThat(Instances.awaitStall(instance, "registry")).contains("HTTP 503");
      down.set(false);

      assertThat(Live.estimates(tracker, CLIENT, 20)).isEqualTo(Live.simulate(tracker, readings));
      assertThat(Instances.count(instance, "rejects")).isZero();

    } finally {
      flaky.stop(0);
    }
  }

  private static void relay(HttpExchange exchange) throws IOException {
    var registry =
        URI.create(CLUSTER.registryUrl() + exchange.getRequestURI()).toURL().openConnection();
    if (exchange.getRequestMethod().equals("POST")) {
      registry.setDoOutput(true);
      registry.setRequestProperty("Content-Type", "application/json");
      exchange.getRequestBody().transferTo(registry.getOutputStream());
    }
    byte[] answer = registry.getInputStream().readAllBytes();
    exchange.sendResponseHeaders(200, answer.length);
    exchange.getResponseBody().write(answer);
  }

  private static Producer<String, String> producer(Map<String, Object> client) {
    return new KafkaProducer<>(client, new StringSerializer(), new StringSerializer());
  }

  private static String json(String sensor) {
    return "{\"time\": \"2014-01-01T00:00:00Z\", \"values\": {\"%s\": 20}}".formatted(sensor);
  }

  private static List<AgentEstimate> inTestDriver(
      Tracker tracker, List<Map<String, Double>> readings) {
    try (TrackerTopology app = TrackerTopology.forTest(tracker);
        TopologyTestDriver driver = new TopologyTestDriver(app.topology(), app.properties())) {
      var input =
          driver.createInputTopic(
              app.site().observationsTopic(),
              new StringSerializer(),
              app.observations().serializer());
      for (int step = 0; step < readings.size(); step++) {
        input.pipeInput(new Observation(tracker.timeline().timeOf(step), readings.get(step)));
      }
      driver.advanceWallClockTime(tracker.grace());
      return Live.comparable(
          driver
              .createOutputTopic(
                  app.site().estimatesTopic(),
                  new StringDeserializer(),
                  app.estimates().deserializer())
              .readValuesToList());
    }
  }
}
