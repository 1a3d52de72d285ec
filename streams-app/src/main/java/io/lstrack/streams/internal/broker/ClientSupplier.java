package io.lstrack.streams.internal.broker;

import java.util.Map;
import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.common.Configurable;
import org.apache.kafka.streams.processor.internals.DefaultKafkaClientSupplier;

/** Gives Kafka Streams a {@link GaplessProducer} and a {@link BoundedConsumer}. */
public final class ClientSupplier extends DefaultKafkaClientSupplier implements Configurable {
  private String rejectsTopic = "";

  @Override
  public void configure(Map<String, ?> config) {
    rejectsTopic = OversizedRejectHandler.rejectsTopicOf(config);
  }

  @Override
  public Producer<byte[], byte[]> getProducer(Map<String, Object> config) {
    return new GaplessProducer(config, rejectsTopic);
  }

  @Override
  public Consumer<byte[], byte[]> getConsumer(Map<String, Object> config) {
    return new BoundedConsumer(config);
  }
}
