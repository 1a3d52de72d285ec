package io.lstrack.cli.internal.ecosystem;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.lstrack.cli.internal.Child;
import io.lstrack.cli.internal.Outcome;
import io.lstrack.cli.internal.Parcels;
import io.lstrack.core.Tracker;
import io.lstrack.embedded.internal.EmbeddedCluster;
import io.lstrack.producers.EstimateConsumer;
import io.lstrack.schemas.Estimate;
import io.lstrack.schemas.Observation;
import io.lstrack.schemas.TrackerSerdes;
import io.lstrack.streams.TrackerTopics;
import io.lstrack.testing.Ports;
import java.io.IOException;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.apache.kafka.common.errors.SerializationException;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A real tracker beside other people's registry and clients. {@link Parcels} has the answer. */
@Tag("full")
class OtherClientsIT {
  private static final ObjectMapper JSON = new ObjectMapper();
  private static final Path SCHEMA =
      Path.of("../schemas/src/main/avro/Observation.avsc").toAbsolutePath();
  private static final String GRACE = "grace: 1s";

  @AutoClose private static final EmbeddedCluster CLUSTER = EmbeddedCluster.temporary();
  private static final List<String> BROKER =
      List.of("--bootstrap-server", CLUSTER.bootstrapServers());

  @AutoClose private static Child apicurioServer;
  private static String apicurio;

  @TempDir Path folder;

  @BeforeAll
  static void startApicurio() throws Exception {
    int port = Ports.free();
    apicurioServer =
        new Child(
            Path.of("target/apicurio"),
            Map.of(),
            Child.JAVA,
            "-XX:TieredStopAtLevel=1",
            "-Dquarkus.http.host=127.0.0.1",
            "-Dquarkus.http.port=" + port,
            "-jar",
            "apicurio-registry-app-2.3.1.Final-runner.jar");
    apicurioServer.await(() -> apicurioServer.out().contains("Listening on"));
    apicurio = "http://127.0.0.1:" + port + "/apis/ccompat/v6";
  }

  @Test
  void thePipelineRunsOnApicurio() throws Exception {
    Path tracker = Parcels.write(folder, "apicurio", GRACE);
    Path readings = Files.writeString(folder.resolve("r.csv"), "step,left,right,both\n1,1,2,6\n");
    List<String> registry = List.of("--schema-registry", apicurio);
    assertThat(Outcome.of("send", tracker, readings, BROKER, registry).lines()).isEmpty();

    try (Child app = run(tracker, registry);
        var consumer = new EstimateConsumer(Tracker.load(tracker), fromTheStart(apicurio))) {
      List<Estimate> estimates = new ArrayList<>();
      app.await(() -> estimates.addAll(consumer.poll(Duration.ofSeconds(1))));

      assertThat(estimates.get(0).getValues().get("small")).isCloseTo(2, within(1e-12));
      assertThat(estimates.get(0).getValues().get("large")).isCloseTo(3, within(1e-12));
    }
  }

  @Test
  void apicuriosVerdictsAreUnderstood() {
    Observation observation = new Observation(Instant.EPOCH, Map.of());
    var registering = TrackerSerdes.observations(Map.of("schema.registry.url", apicurio));
    var lookingUp =
        TrackerSerdes.observations(
            Map.of("schema.registry.url", apicurio, "auto.register.schemas", false));

    assertThatThrownBy(() -> lookingUp.serializer().serialize("verdict", observation))
        .isInstanceOf(SerializationException.class);
    assertThatThrownBy(
            () -> lookingUp.deserializer().deserialize("", new byte[] {0, 0, 1, 0, 0, 0, 0}))
        .isInstanceOf(SerializationException.class);
    byte[] registered = registering.serializer().serialize("verdict", observation);
    assertThat(lookingUp.serializer().serialize("verdict", observation)).isEqualTo(registered);
  }

  @ParameterizedTest
  @ValueSource(strings = {"apicurio", "embedded"})
  void confluentsNodeClientWritesObservationsAndReadsEstimates(String kind) throws Exception {
    String registry = kind.equals("apicurio") ? apicurio : CLUSTER.registryUrl();
    String name = "node-" + kind;

    try (Child app =
        run(Parcels.write(folder, name, GRACE), List.of("--schema-registry", registry))) {
      Outcome node =
          Child.run(
              Path.of("src/test/node"),
              "node",
              "client.js",
              CLUSTER.bootstrapServers(),
              registry,
              name,
              SCHEMA);

      JsonNode estimate = JSON.readTree(node.lines().get(0));
      assertRight(estimate);
      assertThat(estimate.get("time").asLong()).isEqualTo(1_767_225_600_000L);
      assertThat(app.stop().err()).doesNotContain("WARN");
    }
  }

  @Test
  void confluentsJavaClientSharesIdsWithOurs() throws Exception {
    // The only copy on Maven Central is the one that Flink has relocated into its jar.
    String prefix =
        "org.apache.flink.avro.registry.confluent.shaded.io.confluent.kafka.schemaregistry.";
    URL[] jar = {Path.of("target/confluent-client.jar").toUri().toURL()};
    try (URLClassLoader loader = new URLClassLoader(jar)) {
      Class<?> api = loader.loadClass(prefix + "client.CachedSchemaRegistryClient");
      Class<?> parsed = loader.loadClass(prefix + "ParsedSchema");
      Object client =
          api.getConstructor(String.class, int.class).newInstance(CLUSTER.registryUrl(), 10);
      Object schema =
          loader
              .loadClass(prefix + "avro.AvroSchema")
              .getConstructor(String.class)
              .newInstance(Files.readString(SCHEMA));

      Object id =
          api.getMethod("register", String.class, parsed).invoke(client, "java-value", schema);
      byte[] ours =
          TrackerSerdes.observations(
                  Map.of(
                      "schema.registry.url", CLUSTER.registryUrl(), "auto.register.schemas", false))
              .serializer()
              .serialize("java", new Observation(Instant.EPOCH, Map.of()));

      assertThat(ByteBuffer.wrap(ours).getInt(1)).isEqualTo(id);
      api.getMethod("reset").invoke(client);
      assertThat(api.getMethod("getSchemaById", int.class).invoke(client, id)).isEqualTo(schema);
    }
  }

  @Test
  void kcatSendsKeylessJsonAndGetsJsonWithNoRegistry() throws Exception {
    List<String> kcat = List.of("kcat", "-q", "-b", CLUSTER.bootstrapServers());
    Path tracker = Parcels.write(folder, "kcat", "grace: 5s", "kafka: {format: json}");
    String lines =
        """
        {"time":"2026-01-01T00:00:00Z","values":{"left":1}}
        not a record
        {"time":1767225600,"values":{"right":2,"spare":null}}
        {"time":1767225600100,"values":{"both":6}}
        """;

    try (Child app = run(tracker, List.of());
        Child producer =
            new Child(
                folder,
                Map.of(),
                kcat,
                "-P",
                "-t",
                "kcat.observations",
                "-X",
                "sticky.partitioning.linger.ms=0")) {
      assertThat(producer.given(lines).finish().lines()).isEmpty();
      List<String> estimates =
          Child.run(folder, kcat, "-C", "-t", "kcat.estimates", "-o", "beginning", "-c", 2).lines();
      List<String> rejects =
          Child.run(folder, kcat, "-C", "-t", "kcat.rejects", "-o", "beginning", "-c", 1).lines();

      assertThat(estimates).hasSize(2);
      for (String line : estimates) {
        assertRight(JSON.readTree(line));
        assertThat(line).contains("\"time\":\"2026-01-01T00:00:00Z\"");
      }
      assertThat(JSON.readTree(rejects.get(0)).get("original").binaryValue())
          .asString()
          .isEqualTo("not a record");
      assertThat(app.stop().out()).isEmpty();
    }
  }

  private Child run(Path file, List<String> registry) throws IOException {
    Tracker tracker = Tracker.load(file);
    TrackerTopics.create(tracker, tracker.site(), CLUSTER.clientProperties());
    return new Child(
        folder,
        Map.of(),
        Child.LSTRACK,
        "run",
        file,
        "--state-dir",
        folder,
        "--http-port",
        0,
        BROKER,
        registry);
  }

  private static Map<String, String> fromTheStart(String registry) {
    return Map.of(
        "bootstrap.servers",
        CLUSTER.bootstrapServers(),
        "schema.registry.url",
        registry,
        "auto.offset.reset",
        "earliest");
  }

  private static void assertRight(JsonNode estimate) {
    assertThat(estimate.at("/values/small").asDouble()).isCloseTo(2, within(1e-12));
    assertThat(estimate.at("/values/large").asDouble()).isCloseTo(3, within(1e-12));
    assertThat(estimate.get("status").asText()).isEqualTo("partial");
    assertThat(estimate.get("missing")).hasToString("[\"spare\"]");
  }
}
