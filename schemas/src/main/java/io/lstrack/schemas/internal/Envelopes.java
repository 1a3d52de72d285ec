package io.lstrack.schemas.internal;

import java.util.Map;
import org.apache.avro.Schema;
import org.apache.kafka.common.header.Headers;

/** Finds the binary Avro in a record's value, and the schema that it was written with. */
public interface Envelopes extends AutoCloseable {
  /** Binary Avro that runs from the offset to the very end of the bytes. */
  record Payload(Schema writer, byte[] bytes, int offset) {}

  /** The deserializer that the properties name, or else our own reader of Confluent's format. */
  static Envelopes of(Map<String, ?> config) {
    return Delegates.deserializer(config)
        .orElseGet(() -> new ConfluentEnvelopes(new Settings(config)));
  }

  /**
   * Opens a value.
   *
   * @throws SerializationException if it is at fault
   */
  Payload open(String topic, Headers headers, byte[] bytes);

  @Override
  default void close() {}
}
