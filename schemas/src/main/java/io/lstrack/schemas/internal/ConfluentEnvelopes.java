package io.lstrack.schemas.internal;

import java.nio.ByteBuffer;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import org.apache.avro.Schema;
import org.apache.kafka.common.errors.SerializationException;
import org.apache.kafka.common.header.Header;
import org.apache.kafka.common.header.Headers;
import org.jspecify.annotations.Nullable;

/**
 * Confluent's wire format. A zero byte and an id, or a one and a GUID, name the schema. They stand
 * in a header of the record, or else at the start of its value.
 */
final class ConfluentEnvelopes implements Envelopes {
  static final String ID_HEADER = "__value_schema_id";

  private static final int GUID_BYTES = 17;
  private static final int MAX_REFUSALS = 1_000;

  private final @Nullable Registry registry;
  private final long refusalNanos;
  private final Map<Key, Schema> schemas = new ConcurrentHashMap<>();
  private final Map<Key, Refusal> refusals = new ConcurrentHashMap<>();

  /** The registry's contexts have ids of their own, and the topic's subject selects the context. */
  private record Key(String topic, Object id) {}

  private record Refusal(SerializationException cause, long nanos) {}

  /** The registry is first asked when an unknown id turns up. */
  ConfluentEnvelopes(Settings settings) {
    registry = Registry.of(settings).orElse(null);
    refusalNanos = TimeUnit.SECONDS.toNanos(settings.number("missing.id.cache.ttl.sec", 10));
  }

  @Override
  public Payload open(String topic, Headers headers, byte[] bytes) {
    Header header = headers.lastHeader(ID_HEADER);
    boolean inHeader = header != null && header.value() != null;
    ByteBuffer prefix = ByteBuffer.wrap(inHeader ? header.value() : bytes);
    Key key = new Key(topic, idIn(prefix));
    Schema schema = schemas.get(key);
    if (schema == null) {
      schema = schemas.computeIfAbsent(key, this::fetch);
    }
    return new Payload(schema, bytes, inHeader ? 0 : prefix.position());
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
    if (earlier != null && System.nanoTime() - earlier.nanos < refusalNanos) {
      throw earlier.cause;
    }
    try {
      return key.id instanceof UUID guid
          ? registry.schema(guid)
          : registry.schema((Integer) key.id, key.topic + "-value");
    } catch (SerializationException e) {
      if (refusals.size() >= MAX_REFUSALS) {
        refusals.clear();
      }
      refusals.put(key, new Refusal(e, System.nanoTime()));
      throw e;
    }
  }
}
