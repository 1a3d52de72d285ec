package io.lstrack.schemas;

import static io.lstrack.schemas.RegistryClientTest.schemaAnswer;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.lstrack.schemas.internal.Documents;
import java.util.HexFormat;
import java.util.Map;
import org.apache.kafka.common.errors.SerializationException;
import org.apache.kafka.common.header.Headers;
import org.apache.kafka.common.header.internals.RecordHeaders;
import org.apache.kafka.common.serialization.Deserializer;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What keys and values ask of the registry, and what its answers make of them. */
class SchemaLookupTest {
  private static final String ID = "\0\0\0\0\7";
  private static final String GUID = "\1abcdefghijklmnop";
  private static final String NO_ROUTE = "{\"error_code\":404,\"message\":\"HTTP 404 Not Found\"}";
  private static final String JSON_SCHEMA = "{\"schemaType\":\"JSON\",\"schema\":\"{}\"}";

  @AutoClose private final ScriptedServer registry = new ScriptedServer();

  @AutoClose
  private final Documents documents =
      new Documents(Map.of("schema.registry.url", registry.url(), "missing.id.cache.ttl.sec", 0));

  /** Says whether it was set up for keys, and gives bare text as Confluent's does for a string. */
  public static final class Foreign implements Deserializer<Object> {
    private boolean isKey;

    @Override
    public void configure(Map<String, ?> config, boolean isKey) {
      this.isKey = isKey;
    }

    @Override
    public Object deserialize(String topic, byte[] bytes) {
      return isKey ? "a key" : 2.5;
    }
  }

  @Test
  void aRegistryWithoutGuidsRejectsWhatLooksLikeOne() {
    registry.then(404, NO_ROUTE).then(200, "[]").then(404, NO_ROUTE);

    assertThatThrownBy(() -> value(GUID))
        .isInstanceOf(SerializationException.class)
        .hasMessageContaining("does not offer that call");
  }

  @Test
  void aProxyThatAnswersEverythingWith404RejectsNothing() {
    registry.then(404, "<html>no such page</html>");

    assertThatThrownBy(() -> value(GUID)).isInstanceOf(RegistryUnavailableException.class);
  }

  @Test
  void norDoesOneThatRecoversInBetween() {
    registry.then(404, "no such page").then(200, "[]").then(200, schemaAnswer("\"long\""));

    assertThat(value(GUID + "\2")).isEqualTo(1L);
  }

  @Test
  void aKeyHasItsOwnHeaderAndSubject() {
    registry.then(200, schemaAnswer("\"string\""));
    Headers headers =
        new RecordHeaders()
            .add("__key_schema_id", bytes(ID))
            .add("__value_schema_id", HexFormat.of().parseHex("0000000009"));

    assertThat(documents.readKey("t", headers, bytes("\4s1"))).isEqualTo("s1");
    assertThat(registry.lines()).containsExactly("GET /schemas/ids/7?subject=t-key");
  }

  @ParameterizedTest
  @ValueSource(strings = {ID, GUID})
  void aKeyOrABareNumberMayHaveAJsonSchema(String prefix) {
    registry.then(200, JSON_SCHEMA);

    assertThat(documents.readKey("t", new RecordHeaders(), bytes(prefix + "\"s1\"")))
        .isEqualTo("s1");
    assertThat(value(prefix + "20.3")).isEqualTo(20.3);
    assertThat(value(prefix + "2")).isEqualTo(2.0);
    assertThatThrownBy(() -> value(prefix + "{")).hasMessage("not valid JSON: it ends early");
    assertThatThrownBy(() -> value(prefix)).hasMessage("not valid JSON: it is empty");
    assertThat(registry.requests).hasSize(1);
  }

  @Test
  void aPluggedInDeserializerReadsKeysAsKeys() {
    try (Documents foreign = new Documents(Map.of("lstrack.avro.deserializer", Foreign.class))) {
      assertThat(foreign.readKey("t", new RecordHeaders(), bytes(ID))).isEqualTo("a key");
      assertThat(foreign.read("t", new RecordHeaders(), bytes(ID)).root()).isEqualTo(2.5);
    }
  }

  private Object value(String text) {
    return documents.read("t", new RecordHeaders(), bytes(text)).root();
  }

  private static byte[] bytes(String text) {
    return text.getBytes(UTF_8);
  }
}
