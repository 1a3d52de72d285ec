package io.lstrack.schemas.internal;

import java.nio.ByteBuffer;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import org.apache.avro.Schema;
import org.apache.kafka.common.errors.SerializationException;
import org.apache.kafka.common.header.Headers;
import org.jspecify.annotations.Nullable;

/**
 * Confluent's wire format. A zero byte and an id, or a one and a GUID, name the schema. They stand
 * in a header of the record, or else at the start of its key or value.
 */
final class ConfluentEnvelopes implements Envelopes {
  private static final int GUID_BYTES = 17;
  private static final int MAX_REFUSALS = 1_000;

  private final @Nullable Registry registry;
  private final RecordPart part;
  private final long refusalNanos;
  private final Map<Key, Schema> schemas = new ConcurrentHashMap<>();
  private final Map<Key, Refusal> refusals = new ConcurrentHashMap<>();

  /** The registry's contexts have ids of their own, and the topic's subject selects the context. */
  private record Key(String topic, Object id) {}

  private record Refusal(SerializationException cause, long nanos) {
    /** A missing schema may be registered later, but a schema never changes its type. */
    boolean holds(long forNanos) {
      return cause instanceof JsonSchemaException || System.nanoTime() - nanos < forNanos;
    }
  }

  /** The registry is first asked when an unknown id turns up. */
  ConfluentEnvelopes(Settings settings, RecordPart part) {
    this.part = part;
    registry = Registry.of(settings).orElse(null);
    refusalNanos = TimeUnit.SECONDS.toNanos(settings.number("missing.id.cache.ttl.sec", 10));
  }

  @Override
  public Payload open(String topic, Headers headers, byte[] bytes) {
    byte[] header = part.idIn(headers);
    ByteBuffer prefix = ByteBuffer.wrap(header != null ? header : bytes);
    Key key = new Key(topic, idIn(prefix));
    Schema schema = schemas.get(key);
    if (schema == null) {
      schema = schemas.computeIfAbsent(key, this::fetch);
    }
    return new Payload(schema, bytes, header != null ? 0 : prefix.position());
  }

  /** Where the bytes after the schema's id start, or -1 if nothing names a schema. */
  static int startOfBody(RecordPart part, Headers headers, byte[] bytes) {
    if (part.idIn(headers) != null) {
      return 0;
    } else if (bytes.length >= AvroSerializer.HEADER_BYTES && bytes[0] == 0) {
      return AvroSerializer.HEADER_BYTES;
    }
    return bytes.length >= GUID_BYTES && bytes[0] == 1 ? GUID_BYTES : -1;
  }

  private static Object idIn(ByteBuffer prefix) {
    int length = prefix.remaining();
    if (length == 0) {
      throw new SerializationException("the record is empty");
    }
    byte kind = prefix.get();
    if (kind == 0 && length >= AvroSerializer.HEADER_BYTES) {
      return prefix.getInt();
    } else if (kind == 1 && length >= GUID_BYTES) {
      return new UUID(prefix.getLong(), prefix.getLong());
    }
    throw new SerializationException(
        "the record is neither a JSON object nor Avro in Confluent's wire format");
  }

  private Schema fetch(Key key) {
    if (registry == null) {
      throw new SerializationException(
          "the record is Avro (schema id " + key.id + "), but schema.registry.url is not set");
    }
    if (key.id instanceof Integer id && id < 0) {
      throw new SerializationException("the record's schema id is negative: " + id);
    }
    Refusal earlier = refusals.get(key);
    if (earlier != null && earlier.holds(refusalNanos)) {
      throw earlier.cause;
    }
    try {
      return key.id instanceof UUID guid
          ? registry.schema(guid)
          : registry.schema((Integer) key.id, part.subject(key.topic));
    } catch (SerializationException e) {
      if (refusals.size() >= MAX_REFUSALS) {
        refusals.clear();
      }
      refusals.put(key, new Refusal(e, System.nanoTime()));
      throw e;
    }
  }
}
