package io.lstrack.streams.internal.broker;

import io.lstrack.core.Site;
import io.lstrack.core.Tracker;
import io.lstrack.core.internal.input.config.ClientProperties;
import io.lstrack.core.internal.protocol.driver.ModelHistory;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import org.apache.kafka.clients.consumer.CloseOptions;
import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.AuthorizationException;
import org.apache.kafka.common.errors.TimeoutException;
import org.apache.kafka.common.serialization.ByteArraySerializer;

/** Reads a site's model topic into a {@link ModelHistory}, and writes to it. It is thread-safe. */
public final class ModelTopic implements AutoCloseable {
  /**
   * A router that has read this topic at some time does not read it again for readings that arrive
   * within so many milliseconds. So whoever applies a change waits this long.
   */
  public static final long FRESH_MS = 2_000;

  private static final Duration TIMEOUT = Duration.ofSeconds(20);

  private final TopicPartition partition;
  private final ClientProperties client;
  private final Consumer<byte[], byte[]> consumer;
  private final ModelHistory history = new ModelHistory();

  public ModelTopic(Site site, ClientProperties client) {
    partition = new TopicPartition(site.modelTopic(), 0);
    this.client = client;
    consumer = Clients.consumer(client);
  }

  /**
   * Reads to the end. Returns false if there is no such topic, or if the client may not read it.
   */
  public synchronized boolean refresh() {
    try {
      if (consumer.partitionsFor(partition.topic(), TIMEOUT).isEmpty()) {
        return false;
      }
      if (consumer.assignment().isEmpty()) {
        consumer.assign(List.of(partition));
        consumer.seekToBeginning(List.of(partition));
      }
      long end = consumer.endOffsets(List.of(partition), TIMEOUT).getOrDefault(partition, 0L);
      Instant giveUp = Instant.now().plus(TIMEOUT);
      while (consumer.position(partition, TIMEOUT) < end) {
        if (Instant.now().isAfter(giveUp)) {
          throw new TimeoutException("no answer while reading " + partition.topic());
        }
        consumer.poll(Duration.ofMillis(100)).forEach(record -> history.accept(record.value()));
      }
      return true;
    } catch (AuthorizationException denied) {
      return false;
    }
  }

  /** What has been read. Each {@link #refresh} adds to it. */
  public ModelHistory history() {
    return history;
  }

  /** Proposes a revision. Returns false if another with that number has come first. */
  public boolean write(int revision, Tracker tracker, long fromStep) {
    try (Producer<byte[], byte[]> producer =
        new KafkaProducer<>(
            client.with(Map.of("producer.acks", "all")).forProducer(),
            new ByteArraySerializer(),
            new ByteArraySerializer())) {
      for (byte[] value : ModelHistory.recordsOf(revision, tracker, fromStep)) {
        Clients.await(producer.send(new ProducerRecord<>(partition.topic(), 0, null, value)));
      }
    }
    return refresh() && history.has(revision, tracker, fromStep);
  }

  /** Ends a read that is under way. */
  @Override
  public void close() {
    consumer.wakeup();
    synchronized (this) {
      consumer.close(CloseOptions.timeout(Duration.ZERO));
    }
  }
}
