package io.lstrack.schemas.internal;

import java.util.Map;
import org.apache.avro.Schema;
import org.apache.kafka.common.header.Headers;

/** Finds the binary Avro in a record's key or value, and the schema that it was written with. */
interface Envelopes extends AutoCloseable {
  /** Binary Avro that runs from the offset to the very end of the bytes. */
  record Payload(Schema writer, byte[] bytes, int offset) {}

  /** The deserializer that the properties name, or else our own reader of Confluent's format. */
  static Envelopes of(Map<String, ?> config, RecordPart part) {
    return Delegates.deserializer(config, part)
        .orElseGet(() -> new ConfluentEnvelopes(new Settings(config), part));
  }

  /**
   * Opens a key or a value.
   *
   * @throws SerializationException if it is at fault
   */
  Payload open(String topic, Headers headers, byte[] bytes);

  @Override
  default void close() {}
}
