package io.lstrack.embedded.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.lstrack.schemas.Estimate;
import io.lstrack.schemas.Status;
import io.lstrack.schemas.TrackerSerdes;
import java.io.File;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.apache.avro.Schema;
import org.apache.avro.generic.GenericDatumReader;
import org.apache.avro.generic.GenericRecord;
import org.apache.avro.io.DecoderFactory;
import org.apache.kafka.common.errors.SerializationException;
import org.apache.kafka.common.serialization.Serde;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Estimates on a registry that holds the schemas of earlier releases, the current one, or all. */
class SchemaVersionsTest {
  private static final Map<Integer, String> FILES_BY_FIELDS =
      Map.of(
          12, "test/resources/released/Estimate.avsc",
          19, "test/resources/released/Estimate-19.avsc",
          22, "main/avro/Estimate.avsc");

  @TempDir Path folder;

  @ParameterizedTest
  @CsvSource({
    "12,       auto.register.schemas, false, 1, 12",
    "12,       use.latest.version,    true,  1, 12",
    "12,       use.schema.id,         1,     1, 12",
    "12,       auto.register.schemas, true,  2, 22",
    "19,       auto.register.schemas, false, 1, 19",
    "19,       use.latest.version,    true,  1, 19",
    "19,       use.schema.id,         1,     1, 19",
    "19,       auto.register.schemas, true,  2, 22",
    "22,       auto.register.schemas, false, 1, 22",
    "22,       use.latest.version,    true,  1, 22",
    "22,       use.schema.id,         1,     1, 22",
    "12 19,    auto.register.schemas, false, 2, 19",
    "12 19 22, auto.register.schemas, false, 3, 22",
    "12 19 22, use.latest.version,    true,  3, 22",
    "12 19 22, use.schema.id,         1,     1, 12",
    "12 19 22, use.schema.id,         2,     2, 19"
  })
  void oldAndNewReadersReadWhatIsWritten(
      String registered, String key, String value, int id, int fields) throws IOException {
    Path file = folder.resolve("registry.json");
    SchemaStore store = new SchemaStore(file);
    for (String version : registered.split(" ", -1)) {
      store.register("t-value", schemaOf(Integer.parseInt(version)).toString());
    }
    try (EmbeddedRegistry registry = new EmbeddedRegistry(file, 0);
        Serde<Estimate> serde = serde(registry, Map.of(key, value))) {
      serde.serializer().serialize("t", estimate(12));
      byte[] bytes = serde.serializer().serialize("t", estimate(22));

      assertThat(ByteBuffer.wrap(bytes).getInt(1)).isEqualTo(id);
      assertThat(serde.deserializer().deserialize("t", bytes)).isEqualTo(estimate(fields));
      for (int readersFields : List.of(12, 19)) {
        GenericRecord old =
            new GenericDatumReader<GenericRecord>(schemaOf(fields), schemaOf(readersFields))
                .read(null, DecoderFactory.get().binaryDecoder(bytes, 5, bytes.length - 5, null));
        assertThat(old.get("values")).hasToString("{x=2.5}");
        assertThat(old.get("life")).hasToString("first");
      }
    }
  }

  @Test
  void withNoneTheUserIsAskedForTheSchemaFile() {
    try (EmbeddedRegistry registry = new EmbeddedRegistry(folder.resolve("registry.json"), 0);
        Serde<Estimate> serde = serde(registry, Map.of())) {
      assertThatThrownBy(() -> serde.serializer().serialize("t", estimate(12)))
          .isInstanceOf(SerializationException.class)
          .hasMessageContaining("find Estimate.avsc under t-value");
    }
  }

  private static Serde<Estimate> serde(EmbeddedRegistry registry, Map<String, String> more) {
    Map<String, String> config =
        new HashMap<>(
            Map.of("schema.registry.url", registry.url(), "auto.register.schemas", "false"));
    config.putAll(more);
    return TrackerSerdes.estimates(config);
  }

  /** An estimate that uses the later fields of the schema with so many. */
  private static Estimate estimate(int fields) {
    return Estimate.newBuilder()
        .setAgent("a")
        .setStep(1)
        .setTime(Instant.EPOCH)
        .setStatus(Status.partial)
        .setValues(Map.of("x", 2.5))
        .setLife("first")
        .setWarnings(fields > 12 ? List.of("rows contradict") : List.of())
        .setUndetermined(fields > 19 ? List.of("x") : List.of())
        .setHeld(fields > 19 ? List.of("s") : List.of())
        .setDoubted(fields > 19 ? List.of("node") : List.of())
        .build();
  }

  private static Schema schemaOf(int fields) throws IOException {
    return new Schema.Parser().parse(new File("../schemas/src", FILES_BY_FIELDS.get(fields)));
  }
}
