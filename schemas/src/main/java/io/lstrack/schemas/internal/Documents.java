package io.lstrack.schemas.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.Map;
import org.apache.kafka.common.errors.SerializationException;
import org.apache.kafka.common.header.Headers;
import org.apache.kafka.common.header.internals.RecordHeaders;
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
    boolean prefixed = isPrefixed(bytes);
    int start = prefixed ? AvroSerializer.HEADER_BYTES : 0;
    // Where a prefix or a header names a schema, a lone digit may well be Avro.
    boolean namesSchema = prefixed || headers.lastHeader(ConfluentEnvelopes.ID_HEADER) != null;
    if ((namesSchema ? "{[" : "{[\"-0123456789").indexOf(JsonReader.firstToken(bytes, start))
        >= 0) {
      try {
        return new Document(ConnectJson.typed(JsonTree.read(bytes, start)), false);
      } catch (SerializationException notJson) {
        // Avro can start with a bracket, though it does not go on as JSON does.
        if (!namesSchema) {
          throw notJson;
        }
      }
    }
    return new Document(AvroTree.read(envelopes.open(topic, headers, bytes)), true);
  }

  /** Reads a key, which may also be plain text. */
  public @Nullable Object readKey(String topic, byte[] bytes) {
    return isPrefixed(bytes) || "{\"".indexOf(JsonReader.firstToken(bytes, 0)) >= 0
        ? read(topic, new RecordHeaders(), bytes).root
        : new String(bytes, UTF_8);
  }

  private static boolean isPrefixed(byte[] bytes) {
    return bytes.length > 0 && bytes[0] == 0;
  }

  @Override
  public void close() {
    envelopes.close();
  }
}
