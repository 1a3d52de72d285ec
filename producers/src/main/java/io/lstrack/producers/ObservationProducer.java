package io.lstrack.producers;

import io.lstrack.core.BadInputException;
import io.lstrack.core.KafkaSettings;
import io.lstrack.core.Sensor;
import io.lstrack.core.Site;
import io.lstrack.core.Timeline;
import io.lstrack.core.Tracker;
import io.lstrack.core.internal.input.config.ClientProperties;
import io.lstrack.core.internal.support.Limits;
import io.lstrack.core.internal.support.Names;
import io.lstrack.schemas.Observation;
import io.lstrack.schemas.TrackerSerdes;
import java.nio.charset.StandardCharsets;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Function;
import java.util.stream.Stream;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.clients.producer.ProducerConfig;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.header.Headers;
import org.apache.kafka.common.header.internals.RecordHeaders;
import org.apache.kafka.common.serialization.ByteArraySerializer;
import org.apache.kafka.common.serialization.Serde;
import org.jspecify.annotations.Nullable;

/**
 * Sends readings to a tracker, each to the site that hosts its sensor, and in the order given. The
 * topics must exist; every {@code lstrack} command that uses them creates them. It is thread-safe.
 *
 * <p>It writes to one cluster. So if the tracker has {@code clusters}, it serves only one site.
 *
 * <pre>{@code
 * try (var producer = new ObservationProducer(tracker, properties)) {
 *   producer.send(Instant.now(), Map.of("s1", 2.5, "s2", 0.7));
 * }
 * }</pre>
 */
public final class ObservationProducer implements AutoCloseable {
  // All records have the same key, so they go to one partition and keep their order.
  private static final byte[] KEY = "lstrack".getBytes(StandardCharsets.UTF_8);

  private final Map<String, String> topicBySensor = new HashMap<>();
  private final @Nullable String onlyTopic;
  private final boolean servesOneSite;
  private final Timeline timeline;
  private final Serde<Observation> serde;
  private final Producer<byte[], byte[]> producer;
  private final Set<String> startedTopics = ConcurrentHashMap.newKeySet();
  private final AtomicReference<@Nullable KafkaException> failure = new AtomicReference<>();

  /**
   * Writes Avro or JSON, as the tracker's {@code kafka.format} says.
   *
   * @param properties for the Kafka producer and the registry client; they win over the tracker's
   */
  public ObservationProducer(Tracker tracker, Map<String, ?> properties) {
    this(
        tracker,
        properties,
        config ->
            new KafkaProducer<>(config, new ByteArraySerializer(), new ByteArraySerializer()));
  }

  ObservationProducer(
      Tracker tracker,
      Map<String, ?> properties,
      Function<Map<String, Object>, Producer<byte[], byte[]>> connect) {
    Map<String, String> topicByAgent = new HashMap<>();
    for (Site site : tracker.sites()) {
      site.agents().forEach(agent -> topicByAgent.put(agent, site.observationsTopic()));
    }
    for (Sensor sensor : tracker.model().sensors()) {
      topicBySensor.put(sensor.name(), topicByAgent.get(sensor.agent()));
    }
    servesOneSite = !tracker.clusters().isEmpty();
    timeline = tracker.timeline();
    onlyTopic = tracker.sites().size() == 1 ? tracker.site().observationsTopic() : null;

    Map<String, Object> config = ClientProperties.of(tracker, properties).forProducer();
    config.putIfAbsent(ProducerConfig.LINGER_MS_CONFIG, 0);
    config.putIfAbsent(ProducerConfig.BATCH_SIZE_CONFIG, 64 << 10);
    serde =
        tracker.kafka().format() == KafkaSettings.Format.JSON
            ? TrackerSerdes.jsonObservations(config)
            : TrackerSerdes.observations(config);
    producer = connect.apply(config);
  }

  /**
   * Sends readings that were taken at one time. It returns without waiting for the broker, except
   * on a topic's first record, and while no broker can be reached.
   *
   * @param readings by sensor; null says that none is coming, so the step need not wait for it.
   *     Leave out constant rows: their site rejects whatever is sent for them.
   * @throws BadInputException if there are several sites and a sensor belongs to none; nothing is
   *     sent then. With one site such a reading goes out, and the tracker rejects it.
   * @throws KafkaException if readings, of this call or an earlier one, were not delivered
   */
  public void send(Instant time, Map<String, ? extends @Nullable Double> readings) {
    Map<String, Map<String, @Nullable Double>> byTopic = new LinkedHashMap<>();
    readings.forEach(
        (sensor, value) ->
            byTopic
                .computeIfAbsent(topicOf(sensor), unused -> new LinkedHashMap<>())
                .put(sensor, value));
    if (servesOneSite
        && Stream.concat(startedTopics.stream(), byTopic.keySet().stream()).distinct().count()
            > 1) {
      throw new BadInputException(
          "these readings would reach another site's cluster: use a producer for each site");
    }
    Instant stamp = stampFor(time);
    byTopic.forEach((topic, values) -> send(topic, stamp, values));
    throwFailure();
  }

  /**
   * Waits until the brokers have everything that was sent.
   *
   * @throws KafkaException if readings were not delivered
   */
  public void flush() {
    producer.flush();
    throwFailure();
  }

  /**
   * Flushes and disconnects.
   *
   * @throws KafkaException if readings were not delivered
   */
  @Override
  public void close() {
    try (serde) {
      producer.close();
    }
    throwFailure();
  }

  /**
   * Records hold whole milliseconds. This is the nearest one that belongs to the time's own step.
   */
  private Instant stampFor(Instant time) {
    Instant nearest = time.plusNanos(499_999).truncatedTo(ChronoUnit.MILLIS);
    if (nearest.equals(time) || timeline.stepAt(nearest) == timeline.stepAt(time)) {
      return nearest;
    }
    return nearest.plusMillis(nearest.isAfter(time) ? -1 : 1);
  }

  private String topicOf(String sensor) {
    String topic = onlyTopic != null ? onlyTopic : topicBySensor.get(sensor);
    if (topic == null) {
      throw new BadInputException("no site has a sensor " + Names.quote(sensor));
    }
    return topic;
  }

  @SuppressWarnings("FutureReturnValueIgnored") // The callback reports failures.
  private void send(String topic, Instant time, Map<String, @Nullable Double> values) {
    Headers headers = new RecordHeaders();
    byte[] bytes = serde.serializer().serialize(topic, headers, new Observation(time, values));
    if (bytes.length > Limits.RECORD_BYTES && values.size() > 1) {
      Map<String, @Nullable Double> first = new LinkedHashMap<>();
      Map<String, @Nullable Double> second = new LinkedHashMap<>();
      values.forEach(
          (sensor, value) ->
              (first.size() < values.size() / 2 ? first : second).put(sensor, value));
      send(topic, time, first);
      send(topic, time, second);
      return;
    }
    producer.send(
        new ProducerRecord<>(topic, null, KEY, bytes, headers),
        (written, error) -> {
          if (error != null) {
            String lost = "the readings of " + time + " did not reach " + topic;
            failure.compareAndSet(null, new KafkaException(lost, error));
          }
        });
    // Wait for a topic's first record. A partition that is still being created may refuse the first
    // batch and accept the second, which would put the readings out of order.
    if (startedTopics.add(topic)) {
      producer.flush();
    }
  }

  private void throwFailure() {
    KafkaException first = failure.getAndSet(null);
    if (first != null) {
      throw first;
    }
  }
}
