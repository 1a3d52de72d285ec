package io.lstrack.producers.internal;

import io.lstrack.core.Site;
import io.lstrack.core.Tracker;
import io.lstrack.core.internal.input.config.ClientProperties;
import io.lstrack.schemas.Estimate;
import io.lstrack.schemas.RegistryUnavailableException;
import io.lstrack.schemas.Reject;
import io.lstrack.schemas.TrackerSerdes;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.clients.consumer.ConsumerConfig;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.ConsumerRecords;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.PartitionInfo;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.InterruptException;
import org.apache.kafka.common.errors.RecordDeserializationException;
import org.apache.kafka.common.errors.SerializationException;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;
import org.apache.kafka.common.serialization.Deserializer;

/**
 * Reads estimates or rejects without their repeats. Unless it is given a {@code group.id} it joins
 * no group, so it starts at once and needs no ACL but to read the topics.
 *
 * @param <T> the records' class
 */
public final class TopicReader<T> implements AutoCloseable {
  private final Consumer<byte[], T> consumer;
  private final Predicate<ConsumerRecord<byte[], T>> isNew;

  private TopicReader(
      List<String> topics,
      Map<String, Object> config,
      Deserializer<T> values,
      Predicate<ConsumerRecord<byte[], T>> isNew) {
    this.isNew = isNew;
    consumer = new KafkaConsumer<>(config, new ByteArrayDeserializer(), values);
    try {
      if (config.containsKey(ConsumerConfig.GROUP_ID_CONFIG)) {
        consumer.subscribe(topics);
      } else {
        consumer.assign(topics.stream().flatMap(topic -> partitions(topic).stream()).toList());
        // Asking for the positions fixes "latest" now. Otherwise the records that come before the
        // first poll would be skipped.
        consumer.assignment().forEach(consumer::position);
      }
    } catch (RuntimeException e) {
      consumer.close();
      throw e;
    }
  }

  /** Reads these sites' estimates. */
  public static TopicReader<Estimate> estimates(
      Tracker tracker, List<Site> sites, Map<String, ?> properties) {
    Map<String, Object> config = config(tracker, properties);
    return new TopicReader<>(
        sites.stream().map(Site::estimatesTopic).toList(),
        config,
        TrackerSerdes.estimates(config).deserializer(),
        Deduplication.newEstimates());
  }

  /** Reads these sites' rejects. */
  public static TopicReader<Reject> rejects(
      Tracker tracker, List<Site> sites, Map<String, ?> properties) {
    Map<String, Object> config = config(tracker, properties);
    return new TopicReader<>(
        sites.stream().map(Site::rejectsTopic).toList(),
        config,
        TrackerSerdes.rejects(config).deserializer(),
        Deduplication.newRejects());
  }

  /**
   * Returns new records as soon as there are any, or none after the time-out.
   *
   * @throws RegistryUnavailableException and stays at the record
   * @throws SerializationException and moves past the record
   */
  public List<T> poll(Duration timeout) {
    long startNanos = System.nanoTime();
    List<T> fresh = new ArrayList<>();
    Duration left = timeout;
    do {
      for (ConsumerRecord<byte[], T> record : fetch(left)) {
        if (record.value() != null && isNew.test(record)) {
          fresh.add(record.value());
        }
      }
      left = timeout.minusNanos(System.nanoTime() - startNanos);
    } while (fresh.isEmpty() && left.toMillis() > 0);
    return fresh;
  }

  /** Whether every partition has been read to the end that the last fetch reported. */
  public boolean isCaughtUp() {
    return consumer.assignment().stream()
        .allMatch(partition -> consumer.currentLag(partition).orElse(1) <= 0);
  }

  @Override
  public void close() {
    consumer.close();
  }

  private ConsumerRecords<byte[], T> fetch(Duration timeout) {
    try {
      return consumer.poll(timeout);
    } catch (RecordDeserializationException e) {
      if (e.getCause() instanceof RegistryUnavailableException outage) {
        throw outage;
      }
      consumer.seek(e.topicPartition(), e.offset() + 1);
      String cause = (e.getCause() == null ? e : e.getCause()).getMessage();
      throw new SerializationException(
          "skipped offset %d of %s: %s".formatted(e.offset(), e.topicPartition(), cause), e);
    }
  }

  // A topic that was just created takes a moment to show in the brokers' metadata.
  private List<TopicPartition> partitions(String topic) {
    for (int attempt = 0; attempt < 50; attempt++) {
      List<PartitionInfo> partitions = consumer.partitionsFor(topic);
      if (!partitions.isEmpty()) {
        return partitions.stream().map(it -> new TopicPartition(topic, it.partition())).toList();
      }
      try {
        Thread.sleep(100);
      } catch (InterruptedException e) {
        throw new InterruptException(e);
      }
    }
    throw new KafkaException(
        "there is no topic " + topic + "; a running tracker or TrackerTopics.create makes it");
  }

  private static Map<String, Object> config(Tracker tracker, Map<String, ?> properties) {
    ClientProperties client = ClientProperties.of(tracker, properties);
    // Only the caller can name a group. One in the tracker's file would split the records among all
    // who use that file.
    boolean inGroup =
        ClientProperties.of(properties).forConsumer().containsKey(ConsumerConfig.GROUP_ID_CONFIG);
    Map<String, Object> config = inGroup ? client.forConsumer() : client.forConsumerWithoutGroup();
    // Closing waits for the fetch that is under way.
    config.putIfAbsent(ConsumerConfig.FETCH_MAX_WAIT_MS_CONFIG, 100);
    config.put(ConsumerConfig.ALLOW_AUTO_CREATE_TOPICS_CONFIG, false);
    return config;
  }
}
