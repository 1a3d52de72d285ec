package io.lstrack.cli.internal.dashboard;

import java.util.Optional;
import java.util.function.Predicate;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.errors.SerializationException;
import org.apache.kafka.common.serialization.Serde;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Decodes a topic's records, and passes over those that are foreign or not wanted.
 *
 * @param <T> the records' class
 */
record Decoder<T>(Serde<T> serde, Predicate<T> wanted) {
  private static final Logger LOG = LoggerFactory.getLogger(Decoder.class);

  Optional<T> decode(ConsumerRecord<byte[], byte[]> record) {
    try {
      return Optional.of(
              serde.deserializer().deserialize(record.topic(), record.headers(), record.value()))
          .filter(wanted);
    } catch (SerializationException e) {
      LOG.debug(
          "Offset {} of {}-{} is not ours", record.offset(), record.topic(), record.partition(), e);
      return Optional.empty();
    }
  }
}
