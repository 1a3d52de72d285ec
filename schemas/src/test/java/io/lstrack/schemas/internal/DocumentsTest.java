package io.lstrack.schemas.internal;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.math.BigDecimal;
import java.nio.ByteBuffer;
import java.util.Map;
import java.util.function.IntFunction;
import org.apache.avro.Schema;
import org.apache.kafka.common.errors.SerializationException;
import org.apache.kafka.common.header.Headers;
import org.apache.kafka.common.header.internals.RecordHeaders;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class DocumentsTest {
  private static final String URL = "mock://documents";

  @AutoClose private final Documents documents = new Documents(Map.of("schema.registry.url", URL));

  @Test
  void aKeyMayBeAvro() {
    byte[] key = ByteBuffer.allocate(8).put(idOf("'string'")).put(new byte[] {4, 'h', '1'}).array();

    assertThat(documents.readKey("t", new RecordHeaders(), key)).isEqualTo("h1");
  }

  /** In Avro these bytes are the numbers -62 and 25. */
  @ParameterizedTest
  @CsvSource({"{, -62", "2, 25"})
  void avroWhoseSchemaAHeaderNamesMayStartLikeJson(char first, long number) {
    Headers headers = new RecordHeaders().add("__value_schema_id", idOf("'long'"));

    assertThat(documents.read("t", headers, new byte[] {(byte) first}).root()).isEqualTo(number);
  }

  @Test
  void debeziumsDecimalWithAScaleOfItsOwnIsANumber() {
    String schema =
        """
        {'type':'record','name':'io.debezium.data.VariableScaleDecimal',
         'fields':[{'name':'scale','type':'int'},{'name':'value','type':'bytes'}]}\
        """;
    // A scale of 1, and one byte.
    byte[] value = ByteBuffer.allocate(8).put(idOf(schema)).put(new byte[] {2, 2, 123}).array();

    assertThat(documents.read("t", new RecordHeaders(), value).root())
        .isEqualTo(new BigDecimal("12.3"));
  }

  @ParameterizedTest
  @ValueSource(strings = {"'logicalType':'kilowatts'", "'connect.name':'io.debezium.time.Year'"})
  void anUnknownLogicalTypeIsIgnored(String property) {
    byte[] value =
        ByteBuffer.allocate(6).put(idOf("{'type':'int'," + property + "}")).put((byte) 14).array();

    assertThat(documents.read("t", new RecordHeaders(), value).root()).isEqualTo(7L);
  }

  @Test
  void jsonIsReadUpToEachLimitAndNoFurther() {
    assertLimit(n -> "1" + " ".repeat(n - 1), 4 * 1024 * 1024, "the limit is 4194304");
    assertLimit(n -> "[".repeat(n) + "]".repeat(n), 64, "more than 64 levels");
    assertLimit(n -> "{\"a\":".repeat(n) + 1 + "}".repeat(n), 64, "more than 64 levels");
    assertLimit(n -> "[" + "0,".repeat(n - 1) + "0]", 250_000, "more than 250000");
  }

  /** Each level holds the next one twice, so no bytes at all would make 2^40 records. */
  @Test
  void avroThatTakesNoBytesIsBoundedToo() {
    String schema = "{'type':'record','name':'R0','fields':[]}";
    for (int i = 1; i <= 40; i++) {
      schema =
          "{'type':'record','name':'R%d','fields':[{'name':'a','type':%s},{'name':'b','type':'R%d'}]}"
              .formatted(i, schema, i - 1);
    }
    byte[] doubling = idOf(schema);
    byte[] endless = idOf("{'type':'record','name':'R','fields':[{'name':'next','type':'R'}]}");

    assertThatThrownBy(() -> documents.read("t", new RecordHeaders(), doubling))
        .hasMessageContaining("more than 250000");
    assertThatThrownBy(() -> documents.read("t", new RecordHeaders(), endless))
        .hasMessageContaining("more than 64 levels");
  }

  private void assertLimit(IntFunction<String> json, int limit, String message) {
    assertThat(documents.read("t", new RecordHeaders(), json.apply(limit).getBytes(UTF_8)).root())
        .isNotNull();
    byte[] beyond = json.apply(limit + 1).getBytes(UTF_8);
    assertThatThrownBy(() -> documents.read("t", new RecordHeaders(), beyond))
        .isInstanceOf(SerializationException.class)
        .hasMessageContaining(message);
  }

  private static byte[] idOf(String schema) {
    int id =
        MockRegistry.at(URL)
            .register("t-value", new Schema.Parser().parse(schema.replace('\'', '"')));
    return ByteBuffer.allocate(5).put((byte) 0).putInt(id).array();
  }
}
