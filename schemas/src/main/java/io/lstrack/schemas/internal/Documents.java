package io.lstrack.schemas.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.Map;
import org.apache.kafka.common.errors.SerializationException;
import org.apache.kafka.common.header.Headers;
import org.jspecify.annotations.Nullable;

/**
 * Reads keys and values of any shape: JSON, JSON under a registry's schema, and Avro. It is
 * thread-safe, and throws as the serdes do, also for whatever exceeds the {@link DocumentLimits}.
 */
public final class Documents implements AutoCloseable {
  /**
   * A record's value.
   *
   * @param root made of maps, lists, strings, numbers, booleans and nulls, and of instants where a
   *     schema declares a time
   */
  public record Document(@Nullable Object root, boolean isAvro) {}

  private final Map<String, ?> config;
  private final Envelopes values;

  /** Made on first use, since few trackers read keys and it may start a client of its own. */
  private @Nullable Envelopes keys;

  /** Takes the serdes' properties. */
  public Documents(Map<String, ?> config) {
    this.config = config;
    values = Envelopes.of(config, RecordPart.VALUE);
  }

  /** Reads a value. */
  public Document read(String topic, Headers headers, byte[] bytes) {
    DocumentLimits.checkSize(bytes);
    int start = ConfluentEnvelopes.startOfBody(RecordPart.VALUE, headers, bytes);
    return start < 0 && startsWith("{[\"-0123456789", bytes, 0)
        ? json(bytes, 0)
        : underSchema(values, topic, headers, bytes, start);
  }

  /** Reads a key, which may also be plain text. */
  public @Nullable Object readKey(String topic, Headers headers, byte[] bytes) {
    try {
      DocumentLimits.checkSize(bytes);
      int start = ConfluentEnvelopes.startOfBody(RecordPart.KEY, headers, bytes);
      if (start >= 0) {
        return underSchema(keys(), topic, headers, bytes, start).root;
      }
      return startsWith("{\"", bytes, 0) ? json(bytes, 0).root : new String(bytes, UTF_8);
    } catch (SerializationException e) {
      throw new SerializationException("its key: " + e.getMessage(), e);
    }
  }

  /**
   * Reads Avro, or JSON under a JSON Schema. Avro can start with a bracket or a quote, but does not
   * go on as JSON does, so such JSON needs no registry. A digit is valid in both formats, and then
   * only the schema can tell.
   *
   * @param start where the body starts; negative if only a plugged-in deserializer can know
   */
  private static Document underSchema(
      Envelopes envelopes, String topic, Headers headers, byte[] bytes, int start) {
    if (start >= 0 && startsWith("{[\"", bytes, start)) {
      try {
        return json(bytes, start);
      } catch (DocumentLimits.ExceededException e) {
        throw e;
      } catch (SerializationException notJson) {
        // It is Avro, or else its schema says below that it is faulty JSON.
      }
    }
    try {
      return new Document(AvroTree.read(envelopes.open(topic, headers, bytes)), true);
    } catch (JsonSchemaException e) {
      return json(bytes, start);
    }
  }

  private static Document json(byte[] bytes, int start) {
    return new Document(ConnectJson.typed(JsonTree.read(bytes, start)), false);
  }

  private static boolean startsWith(String characters, byte[] bytes, int start) {
    return characters.indexOf(JsonReader.firstToken(bytes, start)) >= 0;
  }

  private synchronized Envelopes keys() {
    if (keys == null) {
      keys = Envelopes.of(config, RecordPart.KEY);
    }
    return keys;
  }

  @Override
  public synchronized void close() {
    values.close();
    if (keys != null) {
      keys.close();
    }
  }
}
