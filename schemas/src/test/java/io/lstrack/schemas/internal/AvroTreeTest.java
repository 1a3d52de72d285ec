package io.lstrack.schemas.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.math.BigDecimal;
import java.time.Instant;
import java.util.Arrays;
import java.util.Map;
import java.util.stream.IntStream;
import org.apache.avro.Schema;
import org.apache.avro.generic.GenericDatumReader;
import org.apache.avro.generic.GenericDatumWriter;
import org.apache.avro.io.DecoderFactory;
import org.apache.avro.io.Encoder;
import org.apache.avro.io.EncoderFactory;
import org.apache.kafka.common.errors.SerializationException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The bytes come from Avro's own writers. */
class AvroTreeTest {
  private static final Schema SCHEMA =
      new Schema.Parser()
          .parse(
              """
              {"type":"record","name":"All","fields":[
                {"name":"day","type":{"type":"int","logicalType":"date"}},
                {"name":"price","type":{"type":"bytes","logicalType":"decimal","precision":5,"scale":2}},
                {"name":"mark","type":{"type":"fixed","name":"Mark","size":1}},
                {"name":"kind","type":{"type":"enum","name":"Kind","symbols":["A","B"]}},
                {"name":"items","type":{"type":"array","items":["null","float","boolean","All"]}},
                {"name":"counts","type":{"type":"map","values":"long"}}]}
              """);

  private static final String DATUM =
      """
      {"day":2,"price":"\\u0007\\u00ee","mark":"x","kind":"B","items":[null,{"float":0.5},{"boolean":true}],"counts":{"a":-3}}
      """;

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void readsEveryType(boolean blocksWithSizes) throws IOException {
    assertThat(read(SCHEMA, written(blocksWithSizes)))
        .isEqualTo(
            Map.of(
                "day",
                Instant.parse("1970-01-03T00:00:00Z"),
                "price",
                new BigDecimal("20.30"),
                "mark",
                "bytes",
                "kind",
                "B",
                "items",
                Arrays.asList(null, 0.5, true),
                "counts",
                Map.of("a", -3L)));
  }

  @Test
  void bytesThatEndEarlyOrLateAreRefused() throws IOException {
    byte[] whole = written(false);

    IntStream.rangeClosed(0, whole.length + 1)
        .filter(length -> length != whole.length)
        .forEach(
            length ->
                assertThatThrownBy(() -> read(SCHEMA, Arrays.copyOf(whole, length)))
                    .isInstanceOf(SerializationException.class));
  }

  @Test
  void aBillionItemsWithoutBytesAreRefused() {
    Schema nulls = Schema.createArray(Schema.create(Schema.Type.NULL));

    assertThatThrownBy(() -> read(nulls, new byte[] {-128, -88, -42, -71, 7, 0}))
        .isInstanceOf(SerializationException.class);
  }

  private static Object read(Schema schema, byte[] bytes) {
    return AvroTree.read(new Envelopes.Payload(schema, bytes, 0));
  }

  private static byte[] written(boolean blocksWithSizes) throws IOException {
    Object datum =
        new GenericDatumReader<>(SCHEMA)
            .read(null, DecoderFactory.get().jsonDecoder(SCHEMA, DATUM));
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    Encoder out =
        blocksWithSizes
            ? EncoderFactory.get().blockingBinaryEncoder(bytes, null)
            : EncoderFactory.get().binaryEncoder(bytes, null);
    new GenericDatumWriter<>(SCHEMA).write(datum, out);
    out.flush();
    return bytes.toByteArray();
  }
}
