package io.lstrack.schemas;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.ObjectMapper;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.Map;
import org.apache.kafka.common.config.ConfigException;
import org.apache.kafka.common.errors.SerializationException;
import org.apache.kafka.common.header.Headers;
import org.apache.kafka.common.header.internals.RecordHeaders;
import org.apache.kafka.common.serialization.Deserializer;
import org.apache.kafka.common.serialization.Serde;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The requests and error codes are those of Confluent's API reference. */
class RegistryClientTest {
  private static final ObjectMapper JSON = new ObjectMapper();
  private static final Path SCHEMA = Path.of("src/main/avro/Observation.avsc");
  private static final byte[] EMPTY_WITH_ID_7 = {0, 0, 0, 0, 7, 0, 0};

  @AutoClose private final ScriptedServer registry = new ScriptedServer();
  private final Map<String, Object> config =
      new HashMap<>(Map.of("schema.registry.url", registry.url(), "retries.wait.ms", 1));

  @Test
  void registersTheSchemaFileOncePerTopic() throws Exception {
    registry.then(200, "{\"id\":258}");
    Serde<Observation> serde = TrackerSerdes.observations(config);

    serde.serializer().serialize("t", Samples.observation());

    assertThat(serde.serializer().serialize("t", Samples.observation())).startsWith(0, 0, 0, 1, 2);
    assertThat(registry.lines()).containsExactly("POST /subjects/t-value/versions");
    assertThat(registry.header("Content-Type"))
        .containsExactly("application/vnd.schemaregistry.v1+json");
    String posted = JSON.readTree(registry.requests.get(0).body()).get("schema").asText();
    assertThat(JSON.readTree(posted)).isEqualTo(JSON.readTree(SCHEMA.toFile()));
  }

  @ParameterizedTest
  @CsvSource({
    "value.subject.name.strategy, io.confluent.kafka.serializers.subject.RecordNameStrategy,"
        + " /subjects/io.lstrack.schemas.Observation/versions",
    "value.subject.name.strategy, TopicRecordNameStrategy,"
        + " /subjects/t-io.lstrack.schemas.Observation/versions",
    "auto.register.schemas, false, /subjects/t-value",
    "normalize.schemas, true, /subjects/t-value/versions?normalize=true"
  })
  void followsConfluentsProperties(String key, String value, String path) {
    registry.then(200, "{\"id\":7}");
    config.put(key, value);

    assertThat(writtenId()).isEqualTo(7);
    assertThat(registry.lines()).containsExactly("POST " + path);
  }

  @Test
  void usesTheLatestVersionIfItHasOurLayout() throws Exception {
    registry.then(200, "{\"id\":9}").then(200, schemaAnswer(Files.readString(SCHEMA)));
    config.putAll(Map.of("auto.register.schemas", false, "use.latest.version", true));

    assertThat(writtenId()).isEqualTo(9);
    assertThat(registry.lines())
        .containsExactly(
            "GET /subjects/t-value/versions/latest", "GET /schemas/ids/9?subject=t-value");
  }

  @ParameterizedTest
  @CsvSource({"60, 1", "0, 3"})
  void anUnknownIdIsAskedForAgainOnlyAfterAWhile(int seconds, int requests) {
    for (int i = 0; i < requests; i++) {
      registry.then(404, "{\"error_code\":40403,\"message\":\"Schema 7 not found\"}");
    }
    config.put("missing.id.cache.ttl.sec", seconds);
    Deserializer<Observation> reader = TrackerSerdes.observations(config).deserializer();

    for (int i = 0; i < 3; i++) {
      assertThatThrownBy(() -> reader.deserialize("t", EMPTY_WITH_ID_7))
          .hasMessageContaining("not found");
    }
    assertThat(registry.lines()).hasSize(requests);
  }

  @ParameterizedTest
  @CsvSource({
    "0000000007, /schemas/ids/7?subject=t-value",
    "01000102030405060708090a0b0c0d0e0f, /schemas/guids/00010203-0405-0607-0809-0a0b0c0d0e0f"
  })
  void findsTheSchemaThatAHeaderNames(String header, String path) throws Exception {
    registry.then(200, schemaAnswer(Files.readString(SCHEMA)));
    Headers headers = new RecordHeaders().add("__value_schema_id", HexFormat.of().parseHex(header));

    assertThat(
            TrackerSerdes.observations(config)
                .deserializer()
                .deserialize("t", headers, new byte[] {10, 0}))
        .isEqualTo(new Observation(Instant.ofEpochMilli(5), Map.of()));
    assertThat(registry.lines()).containsExactly("GET " + path);
  }

  @Test
  void neverWritesUnderTheIdOfAnotherLayout() throws Exception {
    registry.then(200, schemaAnswer("\"string\""));
    config.putAll(Map.of("auto.register.schemas", false, "use.schema.id", 4));

    assertThatThrownBy(this::writtenId)
        .isInstanceOf(SerializationException.class)
        .hasMessageStartingWith("schema id 4 has other fields");
  }

  @ParameterizedTest
  @CsvSource({"404, 40401", "404, 40403", "409, 409", "422, 42201"})
  void aVerdictIsFinal(int status, int code) {
    registry.then(status, "{\"error_code\":" + code + ",\"message\":\"No\"}");

    assertThatThrownBy(this::writtenId)
        .isInstanceOf(SerializationException.class)
        .hasMessageEndingWith("t-value: No (error " + code + ")");
    assertThatThrownBy(this::read)
        .isInstanceOf(SerializationException.class)
        .hasMessageContaining("schema id 7");
    assertThat(registry.requests).hasSize(2);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          500 | {"error_code":50001} | 4 | is overloaded or failing
          503 | busy | 4 | is overloaded or failing
          429 | slow down | 4 | is overloaded or failing
          408 | time-out | 4 | is overloaded or failing
          401 | {"error_code":401} | 1 | refuses our credentials
          403 | {"error_code":40301} | 1 | refuses our credentials
          404 | <html>no such page</html> | 1 | does not answer like a registry
          404 | {"error_code":404} | 1 | does not answer like a registry
          200 | <html>please log in</html> | 1 | does not answer like a registry
          302 | elsewhere | 1 | does not answer like a registry
          """)
  void anythingElseIsAnOutageAndNotBadData(int status, String body, int attempts, String cause) {
    registry.then(status, body);

    assertThatThrownBy(this::read)
        .isInstanceOf(RegistryUnavailableException.class)
        .isNotInstanceOf(SerializationException.class)
        .hasMessageStartingWith("the Schema Registry at " + registry.url() + " " + cause);
    assertThat(registry.requests).hasSize(attempts);
  }

  @Test
  void theSameRecordIsReadOnceTheOutageIsOver() throws Exception {
    registry.then(503, "a").then(503, "b").then(429, "c");
    registry.then(200, schemaAnswer(Files.readString(SCHEMA)));
    config.put("max.retries", "1");
    var deserializer = TrackerSerdes.observations(config).deserializer();

    assertThatThrownBy(() -> deserializer.deserialize("t", EMPTY_WITH_ID_7))
        .isInstanceOf(RegistryUnavailableException.class);
    assertThat(deserializer.deserialize("t", EMPTY_WITH_ID_7).getValues()).isEmpty();
    assertThat(deserializer.deserialize("t", EMPTY_WITH_ID_7).getValues()).isEmpty();
    assertThat(registry.lines()).hasSize(4).containsOnly("GET /schemas/ids/7?subject=t-value");
  }

  @Test
  void movesPastDeadUrlsAndStaysWithTheOneThatAnswered() throws Exception {
    registry.then(200, "{\"id\":7}");
    InetSocketAddress free = new InetSocketAddress("127.0.0.1", 0);
    try (Socket refusing = new Socket();
        ServerSocket silent = new ServerSocket();
        ScriptedServer failing = new ScriptedServer().then(500, "broken")) {
      refusing.bind(free);
      silent.bind(free);
      config.put(
          "schema.registry.url",
          "http://127.0.0.1:%d, http://127.0.0.1:%d,%s,%s/api/"
              .formatted(
                  refusing.getLocalPort(), silent.getLocalPort(), failing.url(), registry.url()));
      config.put("http.read.timeout.ms", 1_000);
      var serializer = TrackerSerdes.observations(config).serializer();

      serializer.serialize("a", Samples.observation());
      serializer.serialize("b", Samples.observation());

      assertThat(failing.requests).hasSize(1);
      assertThat(registry.lines())
          .containsExactly(
              "POST /api/subjects/a-value/versions", "POST /api/subjects/b-value/versions");
    }
  }

  @Test
  void goesThroughAProxy() {
    try (ScriptedServer proxy = new ScriptedServer().then(200, "{\"id\":7}")) {
      config.putAll(Map.of("proxy.host", "127.0.0.1", "schema.registry.proxy.port", proxy.port()));

      assertThat(writtenId()).isEqualTo(7);
      assertThat(proxy.lines())
          .containsExactly("POST " + registry.url() + "/subjects/t-value/versions");
    }
  }

  @ParameterizedTest
  @CsvSource({
    "schema.registry.url, 127.0.0.1:8081",
    "max.retries, many",
    "auto.register.schemas, no",
    "value.subject.name.strategy, my.Strategy",
    "basic.auth.credentials.source, LDAP",
    "lstrack.avro.deserializer, no.such.Class",
    "lstrack.avro.serializer, java.lang.String"
  })
  void aBadSettingIsNamedAtOnce(String key, String value) {
    config.put(key, value);

    assertThatThrownBy(() -> TrackerSerdes.observations(config))
        .isInstanceOf(ConfigException.class)
        .hasMessageContaining(key);
  }

  static String schemaAnswer(String schema) {
    return JSON.createObjectNode().put("schema", schema).toString();
  }

  private int writtenId() {
    byte[] bytes =
        TrackerSerdes.observations(config).serializer().serialize("t", Samples.observation());
    return ByteBuffer.wrap(bytes).getInt(1);
  }

  private void read() {
    TrackerSerdes.observations(config).deserializer().deserialize("t", EMPTY_WITH_ID_7);
  }
}
