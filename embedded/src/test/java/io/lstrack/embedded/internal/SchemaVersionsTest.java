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

/** Estimates on a registry that holds the schema of release 0.1.0, the current one, or both. */
class SchemaVersionsTest {
  private static final String RELEASED = "../schemas/src/test/resources/released/Estimate.avsc";
  private static final String CURRENT = "../schemas/src/main/avro/Estimate.avsc";

  @TempDir Path folder;

  @ParameterizedTest
  @CsvSource({
    "released,         auto.register.schemas, false, 1, false",
    "released,         use.latest.version,    true,  1, false",
    "released,         use.schema.id,         1,     1, false",
    "released,         auto.register.schemas, true,  2, true",
    "current,          auto.register.schemas, false, 1, true",
    "current,          use.latest.version,    true,  1, true",
    "current,          use.schema.id,         1,     1, true",
    "released current, auto.register.schemas, false, 2, true",
    "released current, use.latest.version,    true,  2, true",
    "released current, use.schema.id,         1,     1, false"
  })
  void oldAndNewReadersReadWhatIsWritten(
      String registered, String key, String value, int id, boolean isCurrent) throws IOException {
    Path file = folder.resolve("registry.json");
    SchemaStore store = new SchemaStore(file);
    for (String version : registered.split(" ", -1)) {
      store.register("t-value", parse(version.equals("current") ? CURRENT : RELEASED).toString());
    }
    try (EmbeddedRegistry registry = new EmbeddedRegistry(file, 0);
        Serde<Estimate> serde = serde(registry, Map.of(key, value))) {
      byte[] bytes = serde.serializer().serialize("t", estimate(List.of("rows contradict")));

      assertThat(ByteBuffer.wrap(bytes).getInt(1)).isEqualTo(id);
      assertThat(serde.deserializer().deserialize("t", bytes))
          .isEqualTo(estimate(isCurrent ? List.of("rows contradict") : List.of()));
      GenericRecord old =
          new GenericDatumReader<GenericRecord>(
                  parse(isCurrent ? CURRENT : RELEASED), parse(RELEASED))
              .read(null, DecoderFactory.get().binaryDecoder(bytes, 5, bytes.length - 5, null));
      assertThat(old.get("values")).hasToString("{x=2.5}");
      assertThat(old.get("life")).hasToString("first");
    }
  }

  @Test
  void withNeitherTheUserIsAskedForTheSchemaFile() {
    try (EmbeddedRegistry registry = new EmbeddedRegistry(folder.resolve("registry.json"), 0);
        Serde<Estimate> serde = serde(registry, Map.of())) {
      assertThatThrownBy(() -> serde.serializer().serialize("t", estimate(List.of())))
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

  private static Estimate estimate(List<String> warnings) {
    return Estimate.newBuilder()
        .setAgent("a")
        .setStep(1)
        .setTime(Instant.EPOCH)
        .setStatus(Status.partial)
        .setValues(Map.of("x", 2.5))
        .setLife("first")
        .setWarnings(warnings)
        .build();
  }

  private static Schema parse(String file) throws IOException {
    return new Schema.Parser().parse(new File(file));
  }
}
