package io.lstrack.schemas.internal;

import static org.assertj.core.api.Assertions.assertThat;

import java.math.BigDecimal;
import java.nio.ByteBuffer;
import java.util.Map;
import org.apache.avro.Schema;
import org.apache.kafka.common.header.Headers;
import org.apache.kafka.common.header.internals.RecordHeaders;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class DocumentsTest {
  private static final String URL = "mock://documents";

  @AutoClose private final Documents documents = new Documents(Map.of("schema.registry.url", URL));

  @Test
  void aKeyMayBeAvro() {
    byte[] key = ByteBuffer.allocate(8).put(idOf("'string'")).put(new byte[] {4, 'h', '1'}).array();

    assertThat(documents.readKey("t", key)).isEqualTo("h1");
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

  private static byte[] idOf(String schema) {
    int id =
        MockRegistry.at(URL)
            .register("t-value", new Schema.Parser().parse(schema.replace('\'', '"')));
    return ByteBuffer.allocate(5).put((byte) 0).putInt(id).array();
  }
}
