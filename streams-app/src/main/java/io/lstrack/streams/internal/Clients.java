package io.lstrack.streams.internal;

import io.lstrack.core.Site;
import io.lstrack.core.Tracker;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.Properties;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.errors.InterruptException;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;
import org.apache.kafka.common.serialization.ByteArraySerializer;
import org.apache.kafka.streams.errors.DefaultProductionExceptionHandler;
import org.apache.kafka.streams.errors.LogAndFailProcessingExceptionHandler;

/** Makes each Kafka client's configuration from the user's properties. */
public final class Clients {
  /** A dead instance stalls all agents for so long. By default, brokers allow no less. */
  static final Duration SESSION_TIMEOUT = Duration.ofSeconds(6);

  private Clients() {}

  /** Defaults, then the user's properties, then what exactness rests on. */
  public static Properties streams(Tracker tracker, Site site, Map<String, ?> client) {
    Properties all = new Properties();

    all.put("replication.factor", tracker.kafka().replication());
    // Every cycle is a trip through the broker, so nothing may wait for a batch to fill.
    all.put("linger.ms", 0);
    all.put("poll.ms", Math.min(100, Cluster.tickIntervalMs(tracker)));
    // A fetch that waits on idle partitions holds up those that were paused when it left.
    all.put("fetch.max.wait.ms", 50);
    // What is written during one request leaves together in the next. It also cannot be reordered.
    all.put("max.in.flight.requests.per.connection", 1);
    // Each task has one input, so there is nothing to merge, and checking for it is costly.
    all.put("max.task.idle.ms", -1);
    all.put("commit.interval.ms", 1_000);
    all.put("session.timeout.ms", (int) SESSION_TIMEOUT.toMillis());
    all.put("heartbeat.interval.ms", 500);
    // A new instance takes its share at once, and not after a warm-up of ten minutes.
    all.put("acceptable.recovery.lag", 1_000_000);
    all.put("probing.rebalance.interval.ms", 60_000);
    all.put("isolation.level", "read_committed");
    // Missing sensors can call for a new factorisation, which at worst takes many minutes.
    all.put("max.poll.interval.ms", 1_800_000);
    all.putAll(client);

    // The group, the changelogs and the ACLs go by this name, and so does a reset.
    all.put("application.id", site.applicationId());
    // Recovery counts on each partition keeping an unbroken prefix of what was written to it.
    all.put("processing.guarantee", "at_least_once");
    all.put("producer.acks", "all");
    all.put("producer.enable.idempotence", true);
    all.put("producer.delivery.timeout.ms", Integer.MAX_VALUE);
    all.put("main.consumer.auto.offset.reset", "earliest");
    all.put("processing.exception.handler", LogAndFailProcessingExceptionHandler.class);
    all.put("production.exception.handler", DefaultProductionExceptionHandler.class);
    return all;
  }

  static Admin admin(Map<String, ?> client) {
    Map<String, Object> all = forRole("admin.", client);
    all.putIfAbsent("request.timeout.ms", 10_000);
    all.putIfAbsent("default.api.timeout.ms", 15_000);
    return Admin.create(all);
  }

  static Producer<byte[], byte[]> prober(Map<String, ?> client) {
    Map<String, Object> all = forRole("producer.", client);
    all.putAll(Map.of("linger.ms", 0, "enable.idempotence", false, "acks", "1"));
    all.putAll(Map.of("max.block.ms", 5_000, "request.timeout.ms", 5_000));
    all.put("delivery.timeout.ms", 5_000);
    all.remove("transactional.id");
    return new KafkaProducer<>(all, new ByteArraySerializer(), new ByteArraySerializer());
  }

  /** A consumer in no group, which fails rather than skip records. */
  public static Consumer<byte[], byte[]> consumer(Map<String, ?> client) {
    Map<String, Object> all = forRole("consumer.", client);
    all.putAll(Map.of("enable.auto.commit", false, "auto.offset.reset", "none"));
    all.put("fetch.max.wait.ms", 50);
    all.remove("group.id");
    all.remove("group.instance.id");
    return new KafkaConsumer<>(all, new ByteArrayDeserializer(), new ByteArrayDeserializer());
  }

  /** Waits for a client's answer, and throws its own exception. */
  static <T> T await(Future<T> answer) {
    try {
      return answer.get();
    } catch (ExecutionException e) {
      throw e.getCause() instanceof KafkaException cause ? cause : new KafkaException(e);
    } catch (InterruptedException e) {
      throw new InterruptException(e);
    }
  }

  /** As in Kafka Streams, a key with the role's prefix overrides the plain key. */
  private static Map<String, Object> forRole(String prefix, Map<String, ?> client) {
    Map<String, Object> all = new HashMap<>(client);
    client.forEach(
        (key, value) -> {
          if (key.startsWith(prefix)) {
            all.put(key.substring(prefix.length()), value);
          }
        });
    return all;
  }
}
