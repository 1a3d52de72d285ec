package io.lstrack.schemas.internal;

import java.util.Map;
import org.apache.kafka.common.errors.SerializationException;
import org.apache.kafka.common.header.Headers;
import org.jspecify.annotations.Nullable;

/**
 * Reads values of any shape: JSON, JSON behind the registry's prefix, and Avro. It is thread-safe,
 * and throws as the serdes do.
 */
public final class Documents implements AutoCloseable {
  /**
   * A record's value.
   *
   * @param root made of maps, lists, strings, numbers, booleans and nulls, and of instants where a
   *     schema declares a time
   */
  public record Document(@Nullable Object root, boolean isAvro) {}

  private final Envelopes envelopes;

  /** Takes the serdes' properties. */
  public Documents(Map<String, ?> config) {
    envelopes = Envelopes.of(config);
  }

  public Document read(String topic, Headers headers, byte[] bytes) {
    if (opensJson(bytes, 0)) {
      return new Document(JsonTree.read(bytes, 0), false);
    }
    if (bytes.length > 0 && bytes[0] == 0 && opensJson(bytes, AvroSerializer.HEADER_BYTES)) {
      try {
        return new Document(JsonTree.read(bytes, AvroSerializer.HEADER_BYTES), false);
      } catch (SerializationException notJson) {
        // Avro can start with such a byte, though it does not go on as JSON does.
        return avro(topic, headers, bytes);
      }
    }
    return avro(topic, headers, bytes);
  }

  private Document avro(String topic, Headers headers, byte[] bytes) {
    return new Document(AvroTree.read(envelopes.open(topic, headers, bytes)), true);
  }

  private static boolean opensJson(byte[] bytes, int offset) {
    int first = JsonReader.firstToken(bytes, offset);
    return first == '{' || first == '[';
  }

  @Override
  public void close() {
    envelopes.close();
  }
}
