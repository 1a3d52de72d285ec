package io.lstrack.streams.internal.broker;

import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.Map;
import org.apache.kafka.clients.consumer.ConsumerRecords;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.common.errors.SerializationException;
import org.apache.kafka.common.header.Header;
import org.apache.kafka.common.header.Headers;
import org.apache.kafka.common.serialization.Deserializer;
import org.apache.kafka.common.utils.Utils;
import org.jspecify.annotations.Nullable;

/**
 * A consumer whose poll ends once it holds {@link #POLL_BYTES}, however well the records were
 * compressed.
 *
 * <p>Kafka's own limits count compressed bytes, or records, so one fetch of 1 MiB can unpack to
 * gigabytes. The only code of ours that runs between two records of a poll is the deserializer. If
 * it fails after the poll's first record, Kafka returns the records so far, keeps its position at
 * the failed one, and offers that again in the next poll.
 */
final class BoundedConsumer extends KafkaConsumer<byte[], byte[]> {
  /** A poll holds less than this, and then one more record. */
  static final int POLL_BYTES = 32 << 20;

  /** About what the objects of a header take on the heap, beside its bytes. */
  private static final int HEADER_OVERHEAD_BYTES = 100;

  private final CountingDeserializer counter;

  BoundedConsumer(Map<String, Object> config) {
    this(config, new CountingDeserializer());
  }

  private BoundedConsumer(Map<String, Object> config, CountingDeserializer counter) {
    super(config, counter, counter);
    this.counter = counter;
  }

  @Override
  public ConsumerRecords<byte[], byte[]> poll(Duration timeout) {
    counter.heldBytes = 0;
    return super.poll(timeout);
  }

  /** Copies keys and values, and counts them. */
  private static final class CountingDeserializer implements Deserializer<byte[]> {
    private long heldBytes;

    /**
     * A record's key and value come with the same headers, which is how they are told to be one.
     */
    private @Nullable Headers current;

    @Override
    @SuppressWarnings("ReferenceEquality") // The headers of two records may well be equal.
    public byte[] deserialize(String topic, Headers headers, ByteBuffer data) {
      if (headers != current) {
        if (heldBytes >= POLL_BYTES) {
          throw new SerializationException("the poll is full");
        }
        current = headers;
        // Until it has been read, a header keeps the whole unpacked record on the heap.
        for (Header header : headers) {
          byte[] value = header.value();
          heldBytes +=
              HEADER_OVERHEAD_BYTES + header.key().length() + (value == null ? 0 : value.length);
        }
      }
      heldBytes += data.remaining();
      return Utils.toArray(data);
    }

    @Override
    public byte[] deserialize(String topic, byte[] data) {
      return data;
    }

    /** Kafka logs this as an error whenever a poll is full. */
    @Override
    public String toString() {
      return "lstrack ends a poll at " + (POLL_BYTES >> 20) + " MiB, which is harmless";
    }
  }
}
