package io.lstrack.streams.internal.broker;

import static java.util.Objects.requireNonNullElse;

import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Future;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Supplier;
import org.apache.kafka.clients.producer.Callback;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.clients.producer.RecordMetadata;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.PartitionInfo;
import org.apache.kafka.common.errors.RetriableException;
import org.apache.kafka.common.serialization.ByteArraySerializer;
import org.jspecify.annotations.Nullable;

/**
 * A producer that writes nothing after a record that the brokers refuse.
 *
 * <p>Kafka's own goes on with the records that wait behind it. That leaves a gap which no restart
 * can fill, since hosts take whatever is older than their latest record for a repeat.
 */
public final class GaplessProducer extends KafkaProducer<byte[], byte[]> {
  private final AtomicReference<@Nullable KafkaException> refusal = new AtomicReference<>();
  private final String rejectsTopic;

  GaplessProducer(Map<String, Object> config, String rejectsTopic) {
    super(config, new ByteArraySerializer(), new ByteArraySerializer());
    this.rejectsTopic = rejectsTopic;
  }

  @Override
  public Future<RecordMetadata> send(
      ProducerRecord<byte[], byte[]> record, @Nullable Callback callback) {
    String topic = record.topic();
    Callback stopping =
        (place, error) -> {
          if (error != null) {
            stopIfRefused(topic, error);
          }
          if (callback != null) {
            callback.onCompletion(
                place, error == null ? null : requireNonNullElse(refusal.get(), error));
          }
        };
    return explained(() -> super.send(record, stopping));
  }

  @Override
  public List<PartitionInfo> partitionsFor(String topic) {
    return explained(() -> super.partitionsFor(topic));
  }

  /**
   * Returns the brokers' refusal if there has been one, and otherwise the given failure. After a
   * refusal every call fails only because the producer is closed, which would hide the cause.
   */
  public RuntimeException reasonFor(RuntimeException failure) {
    return requireNonNullElse(refusal.get(), failure);
  }

  private <T> T explained(Supplier<T> call) {
    try {
      return call.get();
    } catch (RuntimeException e) {
      throw reasonFor(e);
    }
  }

  private void stopIfRefused(String topic, Exception error) {
    // Two errors leave the producer open. Kafka Streams recovers from an outage with the same
    // producer, and a gap in the rejects topic harms no later record.
    if (error instanceof RetriableException || topic.equals(rejectsTopic)) {
      return;
    }
    if (refusal.compareAndSet(null, new KafkaException(topic + " refused a record", error))) {
      // Callbacks run on the thread that sends, so this comes before its next request.
      close(Duration.ZERO);
    }
  }
}
