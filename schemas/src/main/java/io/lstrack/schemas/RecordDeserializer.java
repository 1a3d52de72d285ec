package io.lstrack.schemas;

import io.lstrack.schemas.internal.AvroDeserializer;
import io.lstrack.schemas.internal.JsonReader;
import io.lstrack.schemas.internal.RecordType;
import java.util.Map;
import java.util.function.Supplier;
import org.apache.avro.specific.SpecificRecordBase;
import org.apache.kafka.common.header.Headers;
import org.apache.kafka.common.header.internals.RecordHeaders;
import org.apache.kafka.common.serialization.Deserializer;
import org.jspecify.annotations.Nullable;

/** Reads one kind of record, telling JSON from Avro by the first byte. */
abstract class RecordDeserializer<T extends SpecificRecordBase> implements Deserializer<T> {
  private final RecordType<T> type;
  private AvroDeserializer<T> avro;

  RecordDeserializer(Supplier<T> empty) {
    type = new RecordType<>(empty);
    avro = new AvroDeserializer<>(type, Map.of());
  }

  @Override
  public void configure(Map<String, ?> config, boolean isKey) {
    avro = new AvroDeserializer<>(type, config);
  }

  @Override
  public @Nullable T deserialize(String topic, byte @Nullable [] bytes) {
    return deserialize(topic, new RecordHeaders(), bytes);
  }

  @Override
  public @Nullable T deserialize(String topic, Headers headers, byte @Nullable [] bytes) {
    if (bytes == null) {
      return null;
    }
    return JsonReader.recognises(bytes)
        ? JsonReader.read(type, bytes)
        : avro.read(topic, headers, bytes);
  }

  @Override
  public void close() {
    avro.close();
  }
}
