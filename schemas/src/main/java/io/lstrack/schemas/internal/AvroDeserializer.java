package io.lstrack.schemas.internal;

import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.apache.avro.Schema;
import org.apache.avro.specific.SpecificRecordBase;
import org.apache.kafka.common.header.Headers;

/**
 * Reads Avro that was written with any schema that resolves to ours.
 *
 * @param <T> the generated class
 */
public final class AvroDeserializer<T extends SpecificRecordBase> implements AutoCloseable {
  private final RecordType<T> type;
  private final Envelopes envelopes;
  private final Map<Schema, RecordType.Reader<T>> readers = new ConcurrentHashMap<>();

  public AvroDeserializer(RecordType<T> type, Map<String, ?> config) {
    this.type = type;
    envelopes = Envelopes.of(config);
  }

  public T read(String topic, Headers headers, byte[] bytes) {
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
