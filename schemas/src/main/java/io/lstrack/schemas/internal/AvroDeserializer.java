package io.lstrack.schemas.internal;

import static io.lstrack.schemas.internal.AvroSerializer.HEADER_BYTES;

import java.nio.ByteBuffer;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.apache.avro.specific.SpecificRecordBase;
import org.apache.kafka.common.errors.SerializationException;
import org.apache.kafka.common.serialization.Deserializer;
import org.jspecify.annotations.Nullable;

/**
 * Reads Confluent's wire format, written with any schema that Avro can resolve to ours.
 *
 * @param <T> the generated class
 */
public final class AvroDeserializer<T extends SpecificRecordBase> implements Deserializer<T> {
  private final RecordType<T> type;
  private final @Nullable Registry registry;
  private final Map<Integer, RecordType.Reader<T>> readerById = new ConcurrentHashMap<>();

  /** Reads the settings. The registry is first asked when an unknown id turns up. */
  public AvroDeserializer(RecordType<T> type, Settings settings) {
    this.type = type;
    registry = Registry.of(settings).orElse(null);
  }

  @Override
  public T deserialize(String topic, byte[] bytes) {
    if (bytes.length == 0) {
      throw new SerializationException("the record is empty");
    }
    if (bytes[0] != 0 || bytes.length < HEADER_BYTES) {
      throw new SerializationException(
          "the record is neither a JSON object nor Avro in Confluent's wire format");
    }
    int id = ByteBuffer.wrap(bytes).getInt(1);
    RecordType.Reader<T> reader = readerById.get(id);
    if (reader == null) {
      reader = readerById.computeIfAbsent(id, this::reader);
    }
    return reader.read(bytes, HEADER_BYTES);
  }

  private RecordType.Reader<T> reader(int id) {
    if (registry == null) {
      throw new SerializationException(
          "the record is Avro (schema id " + id + "), but schema.registry.url is not set");
    }
    if (id < 0) {
      throw new SerializationException("the record's schema id is negative: " + id);
    }
    return type.reader(registry.schema(id));
  }
}
