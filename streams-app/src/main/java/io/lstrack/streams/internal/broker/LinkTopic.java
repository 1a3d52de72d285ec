package io.lstrack.streams.internal.broker;

import io.lstrack.core.internal.input.config.ClientProperties;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.locks.LockSupport;
import org.apache.kafka.clients.consumer.CloseOptions;
import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.InterruptException;
import org.apache.kafka.common.errors.TimeoutException;
import org.apache.kafka.common.errors.TopicAuthorizationException;
import org.jspecify.annotations.Nullable;

/**
 * A neighbour's link topic, which takes no right but to read it. Whatever is wrong at the other end
 * is a {@link #problem}, and never an exception. One thread reads it.
 */
public final class LinkTopic implements AutoCloseable {
  private static final Duration POLL = Duration.ofSeconds(1);
  private static final Duration PAUSE = Duration.ofMillis(200);

  private final TopicPartition partition;
  private final ClientProperties client;
  private @Nullable Consumer<byte[], byte[]> consumer;
  private volatile String problem = "";

  /** Connects at the first poll. */
  public LinkTopic(String topic, ClientProperties client) {
    partition = new TopicPartition(topic, 0);
    this.client = client;
  }

  /** Why the last poll brought nothing, or an empty text. */
  public String problem() {
    return problem;
  }

  /**
   * The next records, or none after about a second.
   *
   * @param start the offset at which the first poll begins
   */
  public List<ConsumerRecord<byte[], byte[]>> poll(long start) {
    try {
      Consumer<byte[], byte[]> kafka = connect(start);
      List<ConsumerRecord<byte[], byte[]>> records = kafka.poll(POLL).records(partition);
      problem = records.isEmpty() ? diagnose(kafka) : "";
      return records;
    } catch (InterruptException e) {
      throw e;
    } catch (TimeoutException e) {
      problem = cluster() + " does not answer";
    } catch (TopicAuthorizationException e) {
      problem = "this site may not read " + partition.topic();
    } catch (KafkaException e) {
      Throwable cause = e;
      while (cause.getCause() != null) {
        cause = cause.getCause();
      }
      problem = cluster() + " cannot be read: " + cause.getMessage();
    }
    LockSupport.parkNanos(PAUSE.toNanos());
    return List.of();
  }

  private String diagnose(Consumer<byte[], byte[]> kafka) {
    if (kafka.partitionsFor(partition.topic(), POLL).isEmpty()) {
      return cluster() + " has no topic " + partition.topic();
    }
    // The partitions may have come from a cache.
    kafka.endOffsets(List.of(partition), POLL);
    return "nothing writes to " + partition.topic();
  }

  private String cluster() {
    return "its cluster at " + client.forConsumer().get(ClientProperties.BROKERS);
  }

  private Consumer<byte[], byte[]> connect(long start) {
    if (consumer == null) {
      consumer = Clients.linkReader(client);
      consumer.assign(List.of(partition));
      consumer.seek(partition, start);
    }
    return consumer;
  }

  @Override
  public void close() {
    // An interrupt has ended the reading, and would cut the closing short.
    Thread.interrupted();
    if (consumer != null) {
      consumer.close(CloseOptions.timeout(Duration.ZERO));
    }
  }
}
