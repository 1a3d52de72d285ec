package io.lstrack.schemas;

import io.lstrack.schemas.internal.ValueReader;
import java.util.Map;
import java.util.function.Function;
import org.apache.avro.specific.SpecificRecordBase;
import org.apache.kafka.common.header.Headers;
import org.apache.kafka.common.header.internals.RecordHeaders;
import org.apache.kafka.common.serialization.Deserializer;
import org.jspecify.annotations.Nullable;

/** Reads one kind of record, in JSON or Avro. */
abstract class RecordDeserializer<T extends SpecificRecordBase> implements Deserializer<T> {
  private final Function<Map<String, ?>, ValueReader<T>> readers;
  private ValueReader<T> reader;

  /** Takes what makes a reader from the client's properties. */
  RecordDeserializer(Function<Map<String, ?>, ValueReader<T>> readers) {
    this.readers = readers;
    reader = readers.apply(Map.of());
  }

  @Override
  public void configure(Map<String, ?> config, boolean isKey) {
    reader = readers.apply(config);
  }

  @Override
  public @Nullable T deserialize(String topic, byte @Nullable [] bytes) {
    return deserialize(topic, new RecordHeaders(), bytes);
  }

  @Override
  public @Nullable T deserialize(String topic, Headers headers, byte @Nullable [] bytes) {
    return bytes == null ? null : reader.read(topic, headers, bytes);
  }

  @Override
  public void close() {
    reader.close();
  }
}
