package io.lstrack.streams.internal;

import static io.lstrack.streams.internal.Clients.await;

import io.lstrack.core.Site;
import io.lstrack.core.internal.protocol.Message.Probe;
import io.lstrack.core.internal.protocol.Wire;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.OffsetSpec;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.TopicPartition;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Watches the brokers from threads of its own, so that no processor waits for an answer: their
 * clock, the end of the observations topic, and the group's offsets.
 */
final class Lookout implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(Lookout.class);
  private static final long SURVEY_INTERVAL_MS = 10_000;
  private static final long OFFSETS_INTERVAL_MS = 500;

  /** Every observation that arrived before the time lies before its partition's end. */
  record Sighting(long time, Map<TopicPartition, Long> ends) {}

  /** The broker's time at a moment of this machine's monotonic clock, and the partitions then. */
  private record Survey(long time, long nanos, List<TopicPartition> partitions) {
    long ageMs() {
      return TimeUnit.NANOSECONDS.toMillis(System.nanoTime() - nanos);
    }
  }

  private final Site site;
  private final long marginMs;
  private final Admin admin;
  private final Producer<byte[], byte[]> prober;
  private final Offsets offsets;
  private final ScheduledExecutorService threads;
  private final Blanks blanks;
  private volatile Survey survey;
  private volatile @Nullable Sighting sighting;

  Lookout(Site site, String group, Map<String, Object> client, long intervalMs) {
    this.site = site;
    // For brokers whose clocks differ, and for records that are stamped but not yet replicated.
    marginMs = intervalMs;
    admin = Clients.admin(client);
    prober = Clients.prober(client);
    offsets = new Offsets(admin, group);
    blanks = new Blanks(client);
    threads = Executors.newScheduledThreadPool(3, Lookout::daemon);
    try {
      survey = survey();
    } catch (RuntimeException e) {
      close();
      throw e;
    }
    repeat("read past the transactions on " + site.observationsTopic(), intervalMs, blanks::search);
    repeat("find the end of " + site.observationsTopic(), intervalMs, this::look);
    repeat("trim " + site.exchangeTopic(), OFFSETS_INTERVAL_MS, offsets::refresh);
  }

  /** The brokers' time. */
  long now() {
    Survey latest = survey;
    return latest.time + latest.ageMs();
  }

  @Nullable Sighting sighting() {
    return sighting;
  }

  Blanks blanks() {
    return blanks;
  }

  Offsets offsets() {
    return offsets;
  }

  private void look() {
    Survey latest = survey;
    if (latest.ageMs() > SURVEY_INTERVAL_MS) {
      latest = survey();
      survey = latest;
    }
    long time = now() - marginMs;
    sighting = new Sighting(time, offsets.list(latest.partitions, OffsetSpec.latest()));
  }

  /** Arrivals are on the broker's clock. Reading that clock makes this machine's irrelevant. */
  private Survey survey() {
    String topic = site.observationsTopic();
    List<TopicPartition> partitions =
        await(admin.describeTopics(List.of(topic)).allTopicNames()).values().stream()
            .flatMap(description -> description.partitions().stream())
            .map(info -> new TopicPartition(topic, info.partition()))
            .toList();
    offsets.noteStarts(offsets.list(partitions, OffsetSpec.earliest()));
    ProducerRecord<byte[], byte[]> probe =
        new ProducerRecord<>(site.exchangeTopic(), 0, null, Wire.encode(new Probe()));
    long time = await(prober.send(probe)).timestamp();
    return new Survey(time, System.nanoTime(), partitions);
  }

  /** Runs a job for ever, and reports each spell of failures once. */
  @SuppressWarnings("FutureReturnValueIgnored") // The job never completes, and logs for itself.
  private void repeat(String job, long intervalMs, Runnable action) {
    boolean[] failing = {false};
    Runnable guarded =
        () -> {
          try {
            action.run();
            failing[0] = false;
          } catch (RuntimeException e) {
            if (!failing[0] && !threads.isShutdown()) {
              LOG.warn("Cannot {}, and will keep trying: {}", job, e.getMessage());
            }
            failing[0] = true;
          }
        };
    threads.scheduleWithFixedDelay(guarded, 0, intervalMs, TimeUnit.MILLISECONDS);
  }

  private static Thread daemon(Runnable job) {
    Thread thread = new Thread(job, "lstrack-lookout");
    thread.setDaemon(true);
    return thread;
  }

  @Override
  public void close() {
    threads.shutdownNow();
    blanks.close();
    prober.close(Duration.ZERO);
    admin.close(Duration.ZERO);
  }
}
