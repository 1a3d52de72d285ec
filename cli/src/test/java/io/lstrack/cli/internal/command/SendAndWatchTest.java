package io.lstrack.cli.internal.command;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.lstrack.cli.internal.Child;
import io.lstrack.cli.internal.Main;
import io.lstrack.cli.internal.Outcome;
import io.lstrack.cli.internal.Parcels;
import io.lstrack.cli.internal.cluster.ClusterFlags;
import io.lstrack.core.Tracker;
import io.lstrack.embedded.internal.EmbeddedCluster;
import io.lstrack.schemas.Estimate;
import io.lstrack.schemas.Reject;
import io.lstrack.schemas.Status;
import io.lstrack.schemas.TrackerSerdes;
import io.lstrack.streams.TrackerTopics;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.io.Writer;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.serialization.ByteArraySerializer;
import org.apache.kafka.common.serialization.StringDeserializer;
import org.apache.kafka.common.serialization.StringSerializer;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import picocli.CommandLine;

@Tag("full")
class SendAndWatchTest {
  private static final String JSON = "kafka: {format: json}";
  private static final String SITES = "sites: {north: [shop], south: [depot]}";
  private static final Duration LONG = Duration.ofMinutes(1);

  @AutoClose private static final EmbeddedCluster CLUSTER = EmbeddedCluster.temporary();
  private static final Map<String, Object> CLIENT = CLUSTER.clientProperties();
  private static final List<String> BROKER =
      List.of("--bootstrap-server", CLUSTER.bootstrapServers());
  private static final List<String> REGISTRY = List.of("--schema-registry", CLUSTER.registryUrl());
  private static final List<String> ALL_SO_FAR = List.of("--from-beginning", "--idle-exit", "0");

  @TempDir Path folder;

  @Test
  void sendOrdersAFileAndFillsItsGapsWithoutARegistry() throws IOException {
    Path tracker = Parcels.write(folder, "order", JSON, SITES);
    Path file =
        Files.writeString(folder.resolve("r.csv"), "step,right,left,both\n2,4,3,9\n1,,1,6\n");

    assertThat(Outcome.of("send", tracker, file, "--site", "south", BROKER).lines()).isEmpty();
    assertThat(Outcome.of("send", tracker, file, "--speed", "100", BROKER).err())
        .isEqualTo("Sent 2 steps.\n");

    assertThat(texts("order.north.observations"))
        .containsExactly(
            "{\"time\":\"1970-01-01T00:00:01Z\",\"values\":{\"left\":1.0,\"right\":null}}",
            "{\"time\":\"1970-01-01T00:00:02Z\",\"values\":{\"left\":3.0,\"right\":4.0}}");
    assertThat(texts("order.south.observations"))
        .hasSize(4)
        .allMatch(text -> text.contains("both"))
        .noneMatch(text -> text.contains("left") || text.contains("spare"));
  }

  @Test
  void generateSendsTheStepsThatAreDue() throws IOException {
    Path tracker = Parcels.write(folder, "live", JSON);

    assertThat(
            Outcome.of("generate", tracker, "--duration", "1s", "--drop-outs", "1", BROKER).lines())
        .isEmpty();

    assertThat(texts("live.observations"))
        .isNotEmpty()
        .allMatch(text -> text.contains("\"left\":null"));
  }

  @Test
  void watchDropsRepeatsAndGoesOnAfterRubbish() throws Exception {
    Path tracker = created("repeats");
    List<byte[]> records = new ArrayList<>();
    for (long step : new long[] {1, 2, 1, 2, 3}) {
      records.add(avro(estimate("shop", step, "old")));
    }
    records.add("rubbish".getBytes(UTF_8));
    records.add(null);
    records.add(
        TrackerSerdes.jsonEstimates(Map.of())
            .serializer()
            .serialize("", estimate("depot", 1, "old")));
    records.add(avro(estimate("shop", 1, "new")));
    for (byte[] record : records) {
      produce("repeats.estimates", "key", record);
    }

    Outcome watched = Outcome.of("watch", tracker, ALL_SO_FAR, BROKER, REGISTRY);

    assertThat(watched.lines())
        .containsExactly(
            "time,agent,status,small,large",
            "1970-01-01T00:00:01Z,shop,complete,2.0,-3.0",
            "1970-01-01T00:00:02Z,shop,complete,2.0,-3.0",
            "1970-01-01T00:00:03Z,shop,complete,2.0,-3.0",
            "1970-01-01T00:00:01Z,depot,complete,2.0,-3.0",
            "1970-01-01T00:00:01Z,shop,complete,2.0,-3.0");
    assertThat(watched.err()).hasLineCount(1).contains("skipped offset 5 of repeats.estimates-0");
    assertThat(Outcome.of("watch", tracker, "--idle-exit", "0", BROKER, REGISTRY).lines())
        .hasSize(1);
  }

  @Test
  void watchPrintsEachWarningOnceAndOutsideTheCsv() throws Exception {
    Path tracker = created("warned");
    for (int step = 1; step <= 3; step++) {
      Estimate estimate = estimate("shop", step, "life");
      estimate.setWarnings(List.of("rows contradict", "two\nlines").subList(0, step - 1));
      produce("warned.estimates", "shop", avro(estimate));
    }

    Outcome watched = Outcome.of("watch", tracker, ALL_SO_FAR, BROKER, REGISTRY);

    assertThat(watched.lines()).hasSize(4).endsWith("1970-01-01T00:00:03Z,shop,complete,2.0,-3.0");
    assertThat(watched.err().lines())
        .containsExactly(
            "lstrack: estimates carry a warning, first at 1970-01-01T00:00:02Z: rows contradict",
            "lstrack: estimates carry a warning, first at 1970-01-01T00:00:03Z: two\\u000alines");
  }

  @Test
  void watchShowsEachRejectOnceWithItsOriginal() throws Exception {
    Path tracker = created("bad");
    var serializer = TrackerSerdes.rejects(CLIENT).serializer();
    Reject late = new Reject("late", "by 1 s, alas", "t", 0, 7L, "=s", Instant.EPOCH, -1.5, null);
    Reject binary =
        new Reject(
            "undecodable",
            "no",
            "t",
            1,
            8L,
            null,
            null,
            null,
            ByteBuffer.wrap(new byte[] {0, 1, 2}));
    produce("bad.rejects", "a", serializer.serialize("bad.rejects", late));
    produce("bad.rejects", "b", serializer.serialize("bad.rejects", binary));
    produce("bad.rejects", "a", serializer.serialize("bad.rejects", late));

    assertThat(Outcome.of("watch", tracker, "--rejects", ALL_SO_FAR, BROKER, REGISTRY).lines())
        .containsExactly(
            "time,sensor,value,reason,detail,topic,partition,offset,original",
            "1970-01-01T00:00:00Z,'=s,-1.5,late,\"by 1 s, alas\",t,0,7,",
            ",,,undecodable,no,t,1,8,base64:AAEC");
  }

  @Test
  void watchEndsQuietlyWhenNobodyReads() throws IOException {
    Writer closed = Writer.nullWriter();
    closed.close();
    StringWriter err = new StringWriter();
    List<String> args = Child.words("watch", created("pipe"), BROKER, REGISTRY);

    assertThat(Main.run(new PrintWriter(closed), new PrintWriter(err), args.toArray(String[]::new)))
        .isZero();
    assertThat(err.toString()).isEmpty();
  }

  @Test
  void aRegistryThatIsDownIsNamed() throws Exception {
    Path tracker = created("down");
    try (Socket refusing = new Socket()) {
      refusing.bind(new InetSocketAddress("127.0.0.1", 0));
      String url = "http://127.0.0.1:" + refusing.getLocalPort();
      assertThat(Outcome.of("watch", tracker, BROKER, "--schema-registry", url).failure(1))
          .startsWith("lstrack: the Schema Registry at " + url + " cannot be reached");
    }
  }

  @Test
  void aBrokerThatHangsIsPassedOverUnderAnyRequestTimeOut() throws IOException {
    Path config =
        Files.writeString(folder.resolve("client.properties"), "request.timeout.ms=30000");
    try (ServerSocket hanging = new ServerSocket(0, 50, InetAddress.getLoopbackAddress())) {
      Tracker tracker = Tracker.load(Parcels.write(folder, "hung", JSON));
      ClusterFlags flags =
          CommandLine.populateCommand(
              new ClusterFlags(),
              "--command-config=" + config,
              "--bootstrap-server=127.0.0.1:"
                  + hanging.getLocalPort()
                  + ","
                  + CLUSTER.bootstrapServers());

      // Kafka's clients choose their first broker at random.
      for (int attempt = 0; attempt < 4; attempt++) {
        assertThat(flags.connect(tracker).all()).containsEntry("request.timeout.ms", "30000");
      }
    }
    assertThat(
            Outcome.of(
                    "watch",
                    folder.resolve("hung.yaml"),
                    ALL_SO_FAR,
                    BROKER,
                    "--command-config",
                    config)
                .lines())
        .hasSize(1);
  }

  private Path created(String name, String... settings) throws IOException {
    Path file = Parcels.write(folder, name, settings);
    Tracker tracker = Tracker.load(file);
    tracker.sites().forEach(site -> TrackerTopics.create(tracker, site, CLIENT));
    return file;
  }

  private static Estimate estimate(String agent, long step, String life) {
    return Estimate.newBuilder()
        .setAgent(agent)
        .setStep(step)
        .setTime(Instant.ofEpochSecond(step))
        .setStatus(Status.complete)
        .setValues(Map.of("small", 2.0, "large", -3.0))
        .setLife(life)
        .build();
  }

  private static byte[] avro(Estimate estimate) {
    return TrackerSerdes.estimates(CLIENT).serializer().serialize("estimates", estimate);
  }

  private static void produce(String topic, String key, byte[] value) throws Exception {
    try (var producer =
        new KafkaProducer<>(CLIENT, new StringSerializer(), new ByteArraySerializer())) {
      producer.send(new ProducerRecord<>(topic, 0, key, value)).get();
    }
  }

  private static List<String> texts(String topic) {
    try (var consumer =
        new KafkaConsumer<>(CLIENT, new StringDeserializer(), new StringDeserializer())) {
      List<TopicPartition> partitions =
          consumer.partitionsFor(topic).stream()
              .map(it -> new TopicPartition(topic, it.partition()))
              .toList();
      consumer.assign(partitions);
      consumer.seekToBeginning(partitions);
      long count = consumer.endOffsets(partitions).values().stream().mapToLong(end -> end).sum();
      List<String> texts = new ArrayList<>();
      while (texts.size() < count) {
        consumer.poll(LONG).forEach(record -> texts.add(record.value()));
      }
      return texts;
    }
  }
}
