package io.lstrack.streams.internal.broker;

import io.lstrack.core.Site;
import io.lstrack.core.Tracker;
import io.lstrack.core.internal.input.config.ClientProperties;
import io.lstrack.core.internal.protocol.driver.SiteBorder;
import io.lstrack.core.internal.protocol.plan.Layout;
import java.util.Map;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.errors.InterruptException;
import org.apache.kafka.common.serialization.ByteArraySerializer;

/** Makes the plain Kafka clients that a tracker uses beside Kafka Streams. */
public final class Clients {

  private Clients() {}

  /**
   * The time between a router's ticks: short enough that the agents' clock lags by a small part of
   * {@code grace}.
   */
  public static long tickIntervalMs(Tracker tracker) {
    long longest = Layout.isLinked(tracker) ? SiteBorder.INTERVAL_MS : 250;
    return Math.max(5, Math.min(longest, tracker.grace().toMillis() / 8));
  }

  static Admin admin(ClientProperties client) {
    Map<String, Object> all = client.forAdmin();
    // If one broker hangs, the call must have time left to ask another, so a request gets a shorter
    // time-out than the call. Kafka refuses a call's time-out below a request's, so our defaults
    // yield to any that the user sets.
    if (!all.containsKey("default.api.timeout.ms")) {
      all.putIfAbsent("request.timeout.ms", 10_000);
    }
    return Admin.create(all);
  }

  /**
   * A producer for the probes that read the broker's clock. A probe that is slow or lost is simply
   * sent again.
   */
  static Producer<byte[], byte[]> prober(ClientProperties client) {
    Map<String, Object> all = client.forProducer();
    all.putAll(Map.of("linger.ms", 0, "enable.idempotence", false, "acks", "1"));
    all.putAll(Map.of("max.block.ms", 5_000, "request.timeout.ms", 5_000));
    all.put("delivery.timeout.ms", 5_000);
    all.remove("transactional.id");
    return new KafkaProducer<>(all, new ByteArraySerializer(), new ByteArraySerializer());
  }

  /** A producer that waits for as long as it takes, and so leaves no gap in what it writes. */
  public static GaplessProducer relay(Site site, ClientProperties client) {
    Map<String, Object> all = client.forProducer();
    all.putAll(Map.of("linger.ms", 0, "enable.idempotence", true, "acks", "all"));
    all.putAll(Map.of("max.block.ms", Long.MAX_VALUE, "delivery.timeout.ms", Integer.MAX_VALUE));
    all.put("max.in.flight.requests.per.connection", 1);
    all.remove("transactional.id");
    return new GaplessProducer(all, site.rejectsTopic());
  }

  /**
   * A consumer in no group, for a link topic. It goes on at the topic's start if its position is
   * gone, and it tries again soon, since the time that it takes to reconnect adds to an outage.
   */
  static Consumer<byte[], byte[]> linkReader(ClientProperties client) {
    Map<String, Object> all = client.forConsumerWithoutGroup();
    Map.of(
            "reconnect.backoff.max.ms", 200,
            "retry.backoff.max.ms", 200,
            "request.timeout.ms", 5_000,
            "socket.connection.setup.timeout.ms", 3_000,
            "socket.connection.setup.timeout.max.ms", 3_000,
            "enable.metrics.push", false)
        .forEach(all::putIfAbsent);
    all.putAll(Map.of("auto.offset.reset", "earliest", "allow.auto.create.topics", false));
    return new BoundedConsumer(all);
  }

  /** A consumer in no group, which fails rather than skip records. */
  public static Consumer<byte[], byte[]> consumer(ClientProperties client) {
    Map<String, Object> all = client.forConsumerWithoutGroup();
    // It must see what the tracker's own consumer sees.
    all.put(
        "isolation.level", client.forConsumer().getOrDefault("isolation.level", "read_committed"));
    all.putAll(
        Map.of(
            "auto.offset.reset",
            "none",
            "allow.auto.create.topics",
            false,
            "fetch.max.wait.ms",
            50));
    return new BoundedConsumer(all);
  }

  /** Waits for a client's answer, and throws its own exception. */
  public static <T> T await(Future<T> answer) {
    try {
      return answer.get();
    } catch (ExecutionException e) {
      throw e.getCause() instanceof KafkaException cause ? cause : new KafkaException(e);
    } catch (InterruptedException e) {
      throw new InterruptException(e);
    }
  }
}
