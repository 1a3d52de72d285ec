package io.lstrack.streams.internal.topology;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.lstrack.core.Rejection;
import io.lstrack.core.internal.protocol.exchange.Source;
import io.lstrack.core.internal.support.Limits;
import io.lstrack.schemas.Reject;
import io.lstrack.streams.internal.topology.RecordCodec.Encoded;
import java.nio.ByteBuffer;
import java.time.Instant;
import java.util.function.BiConsumer;
import org.apache.kafka.common.TopicPartition;
import org.jspecify.annotations.Nullable;

/** Makes the records of the rejects topic, and counts them. */
final class Rejects {
  // Whatever a bad record holds, its reject must fit into a record and be encodable.
  private static final int MAX_ORIGINAL_BYTES = 512 * 1024;
  private static final int MAX_CHARACTERS = 5 * Limits.NAME_LENGTH;
  private static final Instant FIRST_TIME = Instant.ofEpochMilli(Long.MIN_VALUE);
  private static final Instant LAST_TIME = Instant.ofEpochMilli(Long.MAX_VALUE);

  private final SiteTopology topology;
  private final BiConsumer<byte[], Encoded> topic;
  private final int maxRejectBytes;

  /** Hands each record's key and value to the topic. */
  Rejects(SiteTopology topology, BiConsumer<byte[], Encoded> topic) {
    this.topology = topology;
    this.topic = topic;
    maxRejectBytes = topology.environment().tuneTopics();
  }

  /** Rejects one reading of an observation. */
  void reading(Source source, Rejection rejection) {
    Instant time = rejection.time();
    TopicPartition from = topology.partitionOf(source.router());
    reject(
        new Reject(
            rejection.reason().label(),
            shorten(rejection.detail()),
            from.topic(),
            from.partition(),
            source.offset(),
            shorten(rejection.sensor()),
            time.isBefore(FIRST_TIME) || time.isAfter(LAST_TIME) ? null : time,
            rejection.value(),
            null));
  }

  /** Rejects a whole record, and keeps its bytes. */
  void record(
      String reason, String detail, TopicPartition from, long offset, byte @Nullable [] original) {
    reject(
        new Reject(
            reason,
            shorten(detail),
            from.topic(),
            from.partition(),
            offset,
            null,
            null,
            null,
            original == null
                ? null
                : ByteBuffer.wrap(original, 0, Math.min(original.length, MAX_ORIGINAL_BYTES))));
  }

  private void reject(Reject reject) {
    String key = reject.getTopic() + "/" + reject.getPartition() + "/" + reject.getOffset();
    if (reject.getSensor() != null) {
      key += "/" + reject.getSensor();
    }
    byte[] keyBytes = key.getBytes(UTF_8);
    topic.accept(keyBytes, encode(reject, maxRejectBytes - keyBytes.length));
    topology.activity().countReject(reject.getReason());
  }

  /**
   * Cuts the original short until the reject fits. In JSON it takes a third more than it did as
   * input.
   */
  private Encoded encode(Reject reject, int maxBytes) {
    Encoded encoded = topology.codec().encode(topology.site().rejectsTopic(), reject);
    byte[] value = encoded.value();
    ByteBuffer original = reject.getOriginal();
    if (value.length <= maxBytes || original == null || !original.hasRemaining()) {
      return encoded;
    }
    // Three quarters of the excess is what Base64 needs; in Avro a few rounds do the rest.
    int cut = 3 + (value.length - maxBytes) / 4 * 3;
    original.limit(Math.max(0, original.limit() - cut));
    return encode(reject, maxBytes);
  }

  private static String shorten(String text) {
    return text.length() <= MAX_CHARACTERS ? text : text.substring(0, MAX_CHARACTERS) + "...";
  }
}
