package io.lstrack.streams;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.tuple;

import com.fasterxml.jackson.databind.ObjectMapper;
import io.lstrack.core.AgentEstimate;
import io.lstrack.core.Sensor;
import io.lstrack.core.Tracker;
import io.lstrack.embedded.internal.EmbeddedCluster;
import io.lstrack.schemas.Estimate;
import io.lstrack.schemas.Observation;
import io.lstrack.schemas.Reject;
import io.lstrack.schemas.TrackerSerdes;
import io.lstrack.testing.Live;
import java.io.ByteArrayOutputStream;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import org.apache.avro.Schema;
import org.apache.avro.generic.GenericDatumWriter;
import org.apache.avro.generic.GenericRecordBuilder;
import org.apache.avro.io.EncoderFactory;
import org.apache.avro.specific.SpecificRecord;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.config.ConfigResource;
import org.apache.kafka.common.header.Headers;
import org.apache.kafka.common.serialization.ByteArraySerializer;
import org.apache.kafka.common.serialization.Serializer;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Other programs' records, on a real broker and registry. */
@Tag("full")
class SourcesTest {
  @AutoClose private static final EmbeddedCluster CLUSTER = EmbeddedCluster.temporary();
  private static final Map<String, Object> CLIENT = CLUSTER.clientProperties();
  private static final int PARTITIONS = 12;

  @AutoClose private final Admin admin = Admin.create(CLIENT);

  @AutoClose
  private final Producer<byte[], byte[]> producer =
      new KafkaProducer<>(CLIENT, new ByteArraySerializer(), new ByteArraySerializer());

  @TempDir Path folder;

  /** Moves the schema's id from the start of the value into a header, as Confluent's can. */
  public static final class IdInHeader implements Serializer<SpecificRecord> {
    private final Serializer<Estimate> estimates = TrackerSerdes.estimates(CLIENT).serializer();
    private final Serializer<Reject> rejects = TrackerSerdes.rejects(CLIENT).serializer();
    private final Serializer<Observation> observations =
        TrackerSerdes.observations(CLIENT).serializer();

    @Override
    public byte[] serialize(String topic, SpecificRecord record) {
      if (record instanceof Estimate estimate) {
        return estimates.serialize(topic, estimate);
      }
      return record instanceof Reject reject
          ? rejects.serialize(topic, reject)
          : observations.serialize(topic, (Observation) record);
    }

    @Override
    public byte[] serialize(String topic, Headers headers, SpecificRecord record) {
      byte[] bytes = serialize(topic, record);
      headers.add("__value_schema_id", Arrays.copyOf(bytes, 5));
      return Arrays.copyOfRange(bytes, 5, bytes.length);
    }
  }

  @Test
  void downtimeMakesNoReadingOfASourceLate() throws Exception {
    Tracker tracker =
        Tracker.load(
            Live.quickstart(
                folder,
                "down",
                "grace: 1s",
                "sources: [{topic: meters, time: record, sensor: key, value: /kw}]"));
    admin.createTopics(List.of(new NewTopic("meters", PARTITIONS, (short) 1))).all().get();
    List<Map<String, Double>> readings = Live.readings(tracker, 600);
    // A silent sensor makes its steps wait for their deadlines.
    readings.subList(200, 600).forEach(step -> step.remove("lab1"));
    List<AgentEstimate> expected = Live.simulate(tracker, readings);

    try (TrackerInstance first = Instances.start(tracker, tracker.site(), CLIENT, folder)) {
      send(tracker, readings, 0, 100);
      Live.estimates(tracker, CLIENT, 4 * 100);
      assertThat(Instances.count(first, "observations")).isPositive();
    }
    send(tracker, readings, 100, 500);
    Thread.sleep(3 * tracker.grace().toMillis());
    // It then reads the partitions one batch at a time, and far apart.
    Map<String, Object> slow =
        Live.with(Live.with(CLIENT, "max.partition.fetch.bytes", 1), "max.poll.records", 20);
    try (TrackerInstance second = Instances.start(tracker, tracker.site(), slow, folder)) {
      send(tracker, readings, 500, 600);
      assertThat(Live.estimates(tracker, CLIENT, expected.size())).isEqualTo(expected);
      producer.send(
          new ProducerRecord<>("meters", 7, 300_000L, bytes("lab1"), bytes("{\"kw\":1}")));

      assertThat(Live.rejects(tracker, CLIENT, 1))
          .extracting(Reject::getTopic, Reject::getPartition, Reject::getSensor, Reject::getReason)
          .containsExactly(tuple("meters", 7, "lab1", "late"));
      assertThat(second.status().stalls()).isEmpty();
    }
    ConfigResource topic = new ConfigResource(ConfigResource.Type.TOPIC, "meters");
    assertThat(
            admin
                .describeConfigs(List.of(topic))
                .all()
                .get()
                .get(topic)
                .get("message.timestamp.type")
                .value())
        .isEqualTo("CreateTime");
  }

  @Test
  void everyAvroTimeIsReadInItsOwnUnit() throws Exception {
    Tracker tracker = Tracker.load(Live.quickstart(folder, "avro", "grace: 1s"));
    long now = Instant.now().getEpochSecond() - 100;
    List<List<Object>> times =
        List.of(
            List.of("{'type':'long','logicalType':'local-timestamp-millis'}", now * 1_000),
            List.of("{'type':'long','logicalType':'timestamp-nanos'}", (now + 1) * 1_000_000_000),
            List.of(
                "{'type':'long','connect.name':'io.debezium.time.MicroTimestamp'}",
                (now + 2) * 1_000_000),
            List.of(
                "['null',{'type':'long','logicalType':'timestamp-micros'}]", (now + 3) * 1_000_000),
            List.of("'string'", Instant.ofEpochSecond(now + 4).toString()),
            List.of("'long'", now + 5),
            List.of("'long'", (now + 6) * 1_000),
            List.of("'long'", (now + 7) * 1_000_000));
    TrackerTopics.create(tracker, tracker.site(), CLIENT);
    List<byte[]> values = new ArrayList<>();
    for (List<Object> time : times) {
      values.add(avro((String) time.get(0), time.get(1)));
    }
    values.forEach(
        value -> producer.send(new ProducerRecord<>("avro.observations", 0, null, value)));

    try (TrackerInstance instance = Instances.start(tracker, tracker.site(), CLIENT, folder)) {
      assertThat(Live.estimates(tracker, CLIENT, 4 * times.size()))
          .filteredOn(it -> it.agent().equals("hall"))
          .map(it -> it.step() - now)
          .containsExactly(0L, 1L, 2L, 3L, 4L, 5L, 6L, 7L);
      assertThat(Instances.count(instance, "observations")).isEqualTo(times.size());
    }
  }

  @Test
  void aSchemaIdInAHeaderTravelsBothWays() throws Exception {
    Tracker tracker = Tracker.load(Live.quickstart(folder, "headers", "grace: 200ms"));
    Map<String, Object> client =
        Live.with(CLIENT, "lstrack.avro.serializer", IdInHeader.class.getName());
    List<Map<String, Double>> readings = Live.readings(tracker, 2);
    readings.get(1).put("typo", 1.0);

    try (TrackerInstance instance = Instances.start(tracker, tracker.site(), client, folder)) {
      Live.send(tracker, client, readings);

      assertThat(Live.estimates(tracker, CLIENT, 8)).isEqualTo(Live.simulate(tracker, readings));
      assertThat(Live.rejects(tracker, CLIENT, 1))
          .extracting(Reject::getSensor)
          .containsExactly("typo");
      assertThat(Instances.count(instance, "observations")).isEqualTo(2);
    }
  }

  @Test
  void aSourceThatIsNotThereIsNamed() throws Exception {
    Tracker tracker =
        Tracker.load(
            Live.quickstart(folder, "typo", "sources: [{topic: nowhere, time: /t, values: /v}]"));

    assertThatThrownBy(() -> Instances.start(tracker, tracker.site(), CLIENT, folder).close())
        .hasMessageContaining("topic nowhere does not exist: create it, or correct 'sources'");
  }

  /** Each sensor has a partition of its own, and stamps its records with the time of their step. */
  private void send(Tracker tracker, List<Map<String, Double>> readings, int from, int to) {
    List<String> names = tracker.model().sensors().stream().map(Sensor::name).toList();
    for (int step = from; step < to; step++) {
      long time = tracker.timeline().timeOf(step).toEpochMilli();
      readings
          .get(step)
          .forEach(
              (sensor, value) ->
                  producer.send(
                      new ProducerRecord<>(
                          "meters",
                          names.indexOf(sensor),
                          time,
                          bytes(sensor),
                          bytes("{\"kw\":" + value + "}"))));
      if (step % 20 == 19) {
        producer.flush();
      }
    }
  }

  /** A row of a long readings file, under a schema that it registers. */
  private static byte[] avro(String timeType, Object time) throws Exception {
    String text =
        "{'type':'record','name':'Row','fields':[{'name':'sensor','type':'string'},{'name':'time','type':%s},{'name':'value','type':'float'}]}";
    Schema schema = new Schema.Parser().parse(text.formatted(timeType).replace('\'', '"'));
    ObjectMapper json = new ObjectMapper();
    HttpRequest request =
        HttpRequest.newBuilder(URI.create(CLUSTER.registryUrl() + "/subjects/rows/versions"))
            .POST(
                HttpRequest.BodyPublishers.ofString(
                    json.writeValueAsString(Map.of("schema", schema.toString()))))
            .build();
    int id =
        json.readTree(
                HttpClient.newHttpClient()
                    .send(request, HttpResponse.BodyHandlers.ofString())
                    .body())
            .get("id")
            .asInt();
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    bytes.write(ByteBuffer.allocate(5).putInt(1, id).array());
    new GenericDatumWriter<>(schema)
        .write(
            new GenericRecordBuilder(schema)
                .set("sensor", "hall1")
                .set("time", time)
                .set("value", 20.5f)
                .build(),
            EncoderFactory.get().directBinaryEncoder(bytes, null));
    return bytes.toByteArray();
  }

  private static byte[] bytes(String text) {
    return text.getBytes(UTF_8);
  }
}
