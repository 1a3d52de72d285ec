package io.lstrack.schemas.internal;

import static io.lstrack.schemas.internal.AvroSerializer.HEADER_BYTES;

import java.io.EOFException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.apache.avro.io.BinaryDecoder;
import org.apache.avro.io.DatumReader;
import org.apache.avro.io.DecoderFactory;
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
  private final Map<Integer, DatumReader<T>> readerById = new ConcurrentHashMap<>();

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
    return decode(type, readerById.computeIfAbsent(id, this::reader), bytes, HEADER_BYTES);
  }

  /** Decodes the binary Avro that runs from the offset to the very end. */
  static <T extends SpecificRecordBase> T decode(
      RecordType<T> type, DatumReader<T> reader, byte[] bytes, int offset) {
    BinaryDecoder decoder =
        DecoderFactory.get().binaryDecoder(bytes, offset, bytes.length - offset, null);
    try {
      T record = reader.read(type.empty(), decoder);
      if (!decoder.isEnd()) {
        throw new IOException("more bytes follow its end");
      }
      return record;
    } catch (IOException | RuntimeException | StackOverflowError e) {
      String cause = e instanceof EOFException ? "it is shorter than it claims" : Causes.of(e);
      throw new SerializationException("not a valid Avro " + type.name() + ": " + cause, e);
    }
  }

  private DatumReader<T> reader(int id) {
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
