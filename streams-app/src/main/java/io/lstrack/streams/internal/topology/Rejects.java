package io.lstrack.streams.internal.topology;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.lstrack.core.Rejection;
import io.lstrack.core.internal.support.Limits;
import io.lstrack.schemas.Reject;
import io.lstrack.streams.internal.broker.Input;
import io.lstrack.streams.internal.metrics.Activity;
import io.lstrack.streams.internal.topology.RecordCodec.Encoded;
import java.nio.ByteBuffer;
import java.time.Instant;
import java.util.List;
import org.apache.kafka.common.TopicPartition;
import org.jspecify.annotations.Nullable;

/** Makes the records of the rejects topic, and counts them. */
final class Rejects {
  // Whatever a bad record holds, its reject must fit into a record and be encodable.
  private static final int MAX_ORIGINAL_BYTES = 512 * 1024;
  private static final int MAX_CHARACTERS = 5 * Limits.NAME_LENGTH;
  private static final Instant FIRST_TIME = Instant.ofEpochMilli(Long.MIN_VALUE);
  private static final Instant LAST_TIME = Instant.ofEpochMilli(Long.MAX_VALUE);

  private final String topic;
  private final RecordCodec codec;
  private final int maxRejectBytes;
  private final List<Input> inputs;
  private final Activity activity;

  /** Takes the key and the value of a record for the rejects topic. */
  interface Writer {
    void write(byte[] key, Encoded value);
  }

  Rejects(
      String topic, RecordCodec codec, int maxRejectBytes, List<Input> inputs, Activity activity) {
    this.topic = topic;
    this.codec = codec;
    this.maxRejectBytes = maxRejectBytes;
    this.inputs = inputs;
    this.activity = activity;
  }

  /** Rejects one reading of the record at an offset of a router's partition. */
  void reading(Writer out, int router, long offset, Rejection rejection) {
    Instant time = rejection.time();
    TopicPartition from = Input.partitionOf(router, inputs);
    reject(
        out,
        new Reject(
            rejection.reason().label(),
            shorten(rejection.detail()),
            from.topic(),
            from.partition(),
            offset,
            shorten(rejection.sensor()),
            time.isBefore(FIRST_TIME) || time.isAfter(LAST_TIME) ? null : time,
            rejection.value(),
            null));
  }

  /** Rejects a whole record, and keeps its bytes. */
  void record(
      Writer out,
      String reason,
      String detail,
      TopicPartition from,
      long offset,
      byte @Nullable [] original) {
    reject(
        out,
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

  private void reject(Writer out, Reject reject) {
    String key = reject.getTopic() + "/" + reject.getPartition() + "/" + reject.getOffset();
    if (reject.getSensor() != null) {
      key += "/" + reject.getSensor();
    }
    byte[] keyBytes = key.getBytes(UTF_8);
    out.write(keyBytes, encode(reject, maxRejectBytes - keyBytes.length));
    activity.countReject(reject.getReason());
  }

  /**
   * Cuts the original short until the reject fits. In JSON it takes a third more than it did as
   * input.
   */
  private Encoded encode(Reject reject, int maxBytes) {
    Encoded encoded = codec.encode(topic, reject);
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
