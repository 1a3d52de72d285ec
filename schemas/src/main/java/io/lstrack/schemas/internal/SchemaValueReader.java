package io.lstrack.schemas.internal;

import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Supplier;
import org.apache.avro.Schema;
import org.apache.avro.specific.SpecificRecordBase;
import org.apache.kafka.common.header.Headers;

/**
 * Reads a record by its schema: JSON with its fields, or Avro of any schema that resolves to it.
 *
 * @param <T> the generated class
 */
public final class SchemaValueReader<T extends SpecificRecordBase> implements ValueReader<T> {
  private final RecordType<T> type;
  private final Envelopes envelopes;
  private final Map<Schema, RecordType.Reader<T>> readers = new ConcurrentHashMap<>();

  public SchemaValueReader(Supplier<T> empty, Map<String, ?> config) {
    type = new RecordType<>(empty);
    envelopes = Envelopes.of(config, RecordPart.VALUE);
  }

  @Override
  public T read(String topic, Headers headers, byte[] bytes) {
    if (JsonReader.recognises(bytes)) {
      return JsonReader.read(type, bytes);
    }
    Envelopes.Payload payload = envelopes.open(topic, headers, bytes);
    RecordType.Reader<T> reader = readers.get(payload.writer());
    if (reader == null) {
      reader = readers.computeIfAbsent(payload.writer(), type::reader);
    }
    return reader.read(payload.bytes(), payload.offset());
  }

  @Override
  public void close() {
    envelopes.close();
  }
}
