package io.lstrack.streams;

import static org.assertj.core.api.Assertions.assertThat;

import io.lstrack.core.Tracker;
import io.lstrack.embedded.internal.EmbeddedCluster;
import io.lstrack.testing.Live;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.serialization.StringDeserializer;
import org.apache.kafka.common.serialization.StringSerializer;
import org.apache.kafka.connect.cli.ConnectStandalone;
import org.apache.kafka.connect.runtime.Connect;
import org.apache.kafka.connect.runtime.Herder;
import org.apache.kafka.connect.runtime.rest.entities.ConnectorInfo;
import org.apache.kafka.connect.util.FutureCallback;
import org.apache.kafka.streams.TopologyTestDriver;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The recipes of docs/sources.md, as they are printed there. */
class RecipesTest {
  private static final Instant NEW_YEAR = Instant.parse("2026-01-01T00:00:00Z");
  private static final int NEW_YEAR_IN_DAYS = 20_454;
  private static final String JSON_CONVERTER = "org.apache.kafka.connect.json.JsonConverter";
  private static final List<String> TOPICS =
      List.of("jdbc-readings", "plant.public.readings", "plant.public.daily");

  @TempDir Path folder;

  /** The two records come 12 s apart, as two agents' flushes may. */
  @Test
  void telegraf() throws IOException {
    Tracker tracker = tracker(block("Telegraf", "yaml"), "pump1.flow", "hall1");
    try (TrackerTopology app = TrackerTopology.forTest(tracker);
        TopologyTestDriver driver =
            new TopologyTestDriver(app.topology(), app.properties(), NEW_YEAR)) {
      send(driver, "telegraf", 0, "'fields':{'flow':12.5,'rpm':900},'tags':{'name':'pump1'}");
      driver.advanceWallClockTime(Duration.ofSeconds(12));
      send(driver, "rooms", 12, "'fields':{'temperature':13.5},'tags':{'sensor':'hall1'}");
      driver.advanceWallClockTime(Duration.ofSeconds(20));

      assertThat(
              driver
                  .createOutputTopic(
                      "t.estimates", new StringDeserializer(), app.estimates().deserializer())
                  .readValuesToList())
          .map(it -> it.getTime() + " " + it.getValues().get("x").floatValue())
          .containsExactly(NEW_YEAR + " 13.0");
    }
  }

  /** The estimate is the mean of the two meters, so a NULL that became 0 halves it. */
  @Test
  @Tag("full")
  void connectAndDebezium() throws Exception {
    String sources =
        block("Kafka Connect", "yaml") + block("Debezium", "yaml").replace("sources:\n", "");
    Tracker tracker = tracker(sources, "m1", "m2");
    String properties = block("Kafka Connect", "properties");
    try (EmbeddedCluster cluster = EmbeddedCluster.temporary();
        Admin admin = Admin.create(cluster.clientProperties())) {
      Map<String, Object> client = cluster.clientProperties();
      admin
          .createTopics(TOPICS.stream().map(it -> new NewTopic(it, 1, (short) 1)).toList())
          .all()
          .get();
      Connect<?> worker = startWorker(cluster);
      try {
        startConnector(worker, 0, properties);
        startConnector(worker, 3, properties + "value.converter.schemas.enable=false");
        startConnector(worker, 6, "");
        awaitRecords(client, 3 * RowsConnector.RECORDS);
      } finally {
        worker.stop();
      }

      try (TrackerInstance instance = Instances.start(tracker, tracker.site(), client, folder)) {
        assertThat(Live.estimates(tracker, client, 9))
            .map(it -> it.time() + " " + it.values().get("x").floatValue())
            .containsExactly(
                "2026-01-01T00:00:00Z 20.25",
                "2026-01-02T00:00:00Z 20.25",
                "2026-01-03T00:00:00Z 20.25",
                "2026-01-04T00:00:00Z 20.25",
                "2026-01-05T00:00:00Z 20.25",
                "2026-01-06T00:00:00Z 20.25",
                "2026-01-07T00:00:00Z 10.125",
                "2026-01-08T00:00:00Z 10.125",
                "2026-01-09T00:00:00Z 10.125");
        assertThat(Instances.count(instance, "rejects")).isZero();
      }
    }
  }

  private Connect<?> startWorker(EmbeddedCluster cluster) {
    return new ConnectStandalone()
        .startConnect(
            new HashMap<>(
                Map.of(
                    "bootstrap.servers",
                    cluster.bootstrapServers(),
                    "listeners",
                    "http://127.0.0.1:0",
                    "key.converter",
                    JSON_CONVERTER,
                    "value.converter",
                    JSON_CONVERTER,
                    "plugin.discovery",
                    "service_load",
                    "offset.storage.file.filename",
                    folder.resolve("offsets").toString())));
  }

  private static void startConnector(Connect<?> worker, int firstDay, String properties)
      throws Exception {
    String name = "from-day-" + firstDay;
    Map<String, String> config = new HashMap<>();
    config.put("name", name);
    config.put("connector.class", RowsConnector.class.getName());
    config.put("day", Integer.toString(NEW_YEAR_IN_DAYS + firstDay));
    properties.lines().map(line -> line.split("=")).forEach(pair -> config.put(pair[0], pair[1]));
    FutureCallback<Herder.Created<ConnectorInfo>> created = new FutureCallback<>();
    worker.herder().putConnectorConfig(name, config, false, created);
    created.get();
  }

  private static void awaitRecords(Map<String, Object> client, int count) throws Exception {
    List<TopicPartition> partitions = TOPICS.stream().map(it -> new TopicPartition(it, 0)).toList();
    try (Consumer<String, String> consumer =
        new KafkaConsumer<>(client, new StringDeserializer(), new StringDeserializer())) {
      Live.await(
          "Connect has written its records",
          () -> consumer.endOffsets(partitions).values().stream().reduce(0L, Long::sum) == count);
    }
  }

  private static void send(TopologyTestDriver driver, String topic, int second, String content) {
    String json = "{" + content + ",'name':'plant','timestamp':1767225600}";
    driver
        .createInputTopic(topic, new StringSerializer(), new StringSerializer())
        .pipeInput(null, json.replace('\'', '"'), NEW_YEAR.plusSeconds(second));
  }

  /** A tracker in which each sensor measures the one unknown. */
  private Tracker tracker(String recipe, String... sensors) throws IOException {
    Files.write(
        folder.resolve("model.csv"),
        Stream.concat(Stream.of("sensor,agent,x"), Stream.of(sensors).map(it -> it + ",a,1"))
            .toList());
    return Tracker.load(
        Files.writeString(
            folder.resolve("tracker.yaml"), "name: t\nmodel: model.csv\nperiod: 1s\n" + recipe));
  }

  /** The first block of code in a language after a heading. */
  private static String block(String heading, String language) throws IOException {
    Matcher block =
        Pattern.compile("(?s)\n### " + heading + "\n.*?```" + language + "\n(.*?)```")
            .matcher(Files.readString(Path.of("../docs/sources.md")));
    assertThat(block.find()).as("a %s block under %s", language, heading).isTrue();
    return block.group(1);
  }
}
