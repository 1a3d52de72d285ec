package io.lstrack.streams.internal.broker;

import static io.lstrack.streams.internal.broker.Clients.await;

import io.lstrack.core.BadInputException;
import io.lstrack.core.Site;
import io.lstrack.core.Tracker;
import io.lstrack.core.internal.config.ClientProperties;
import io.lstrack.core.internal.exchange.Message.EndOffsets;
import io.lstrack.core.internal.exchange.Message.Probe;
import io.lstrack.core.internal.exchange.Wire;
import io.lstrack.streams.internal.broker.Topics.TopicIds;
import io.lstrack.streams.internal.metrics.Activity;
import io.lstrack.streams.internal.metrics.Stalls;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicReference;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.OffsetSpec;
import org.apache.kafka.clients.admin.TopicDescription;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.TopicPartitionInfo;
import org.apache.kafka.common.errors.TimeoutException;
import org.jspecify.annotations.Nullable;

/**
 * Watches the brokers from threads of its own, so that no processor waits for an answer: their
 * clock, the ends of the observations topic, and the group's offsets.
 */
public final class BrokerWatcher implements AutoCloseable {
  private static final long CLOCK_INTERVAL_MS = 10_000;
  private static final long OFFSETS_INTERVAL_MS = 500;
  private static final long TOPICS_INTERVAL_MS = 2_000;

  /**
   * The ends of the observations topic.
   *
   * @param promise for the agents' clock; no router ever reaches the offset of a partition that may
   *     hide records
   * @param visible by partition, the high watermark
   */
  public record Ends(EndOffsets promise, long[] visible) {}

  /** The brokers' time at a moment of this machine's monotonic clock. */
  private record ClockSample(long time, long nanos) {
    long ageMs() {
      return TimeUnit.NANOSECONDS.toMillis(System.nanoTime() - nanos);
    }
  }

  private final Site site;
  private final String observationsId;
  private final long marginMs;
  private final Activity activity;
  private final Topics topics;
  private final Admin admin;
  private final Producer<byte[], byte[]> prober;
  private final Offsets offsets;
  private final Replication replication;
  private final TransactionGaps gaps;
  private final UnreadPartitions unread;
  private final ScheduledExecutorService threads =
      Executors.newScheduledThreadPool(6, BrokerWatcher::daemon);

  private volatile ClockSample clock;
  private volatile List<TopicPartitionInfo> partitions;
  private volatile @Nullable Ends ends;
  private volatile @Nullable BadInputException failure;

  public BrokerWatcher(
      Tracker tracker, Site site, ClientProperties client, TopicIds ids, Activity activity) {
    this.site = site;
    this.activity = activity;
    observationsId = ids.observations();
    long intervalMs = Clients.tickIntervalMs(tracker);
    // For brokers whose clocks differ, and for records that are stamped but not yet appended.
    marginMs = intervalMs;
    topics = new Topics(tracker, site, client);
    admin = topics.admin();
    prober = Clients.prober(client);
    offsets = new Offsets(admin, site.applicationId());
    replication = new Replication(offsets, activity.stalls());
    gaps = new TransactionGaps(client);
    unread = new UnreadPartitions(activity, gaps);
    try {

      noteTrim(topics.mayTrim());
      partitions = describe();
      clock = readClock();
      readOffsets();
    } catch (RuntimeException e) {
      close();
      throw e;
    }
    repeat("read past the transactions on " + site.observationsTopic(), intervalMs, gaps::search);
    repeat("find the end of " + site.observationsTopic(), intervalMs, this::readEnds);
    repeat(
        "read the offsets of the group " + site.applicationId(),
        OFFSETS_INTERVAL_MS,
        this::readOffsets);
    repeat("find the topics", TOPICS_INTERVAL_MS, this::findTopics);
    repeat("trim " + site.exchangeTopic(), OFFSETS_INTERVAL_MS, () -> offsets.trim(this::noteTrim));
  }

  /**
   * The error for an observations topic whose offsets no longer mean what the agents' state takes
   * them to.
   */
  public static BadInputException replaced(Site site) {
    return new BadInputException(
        site.observationsTopic()
            + " was deleted and made again, or has lost its latest records, so new readings would"
            + " pass for repeats. Stop all instances and run 'lstrack reset'; the next run uses all"
            + " that the topic holds");
  }

  /** The brokers' time. */
  public long now() {
    ClockSample latest = clock;
    return latest.time + latest.ageMs();
  }

  /**
   * The latest ends, or null before the first are known.
   *
   * @throws BadInputException if the observations topic has been replaced
   */
  public @Nullable Ends ends() {
    BadInputException replaced = failure;
    if (replaced != null) {
      throw replaced;
    }
    return ends;
  }

  public Topics topics() {
    return topics;
  }

  public TransactionGaps gaps() {
    return gaps;
  }

  public Offsets offsets() {
    return offsets;
  }

  /**
   * The order of the questions matters: each answer must be at least as recent as the one before.
   */
  private void readEnds() {
    if (clock.ageMs() > CLOCK_INTERVAL_MS) {
      clock = readClock();
    }
    long time = now() - marginMs;
    Map<TopicPartition, Long> committed = offsets.latest().committed();
    List<TopicPartition> all = partitions(1);
    Set<TopicPartition> unclear = replication.withoutLatestRecord(partitions(2));
    long[] visible = new long[all.size()];
    long[] promised = new long[all.size()];
    offsets
        .list(all, OffsetSpec.latest())
        .forEach(
            (partition, end) -> {
              if (end < committed.getOrDefault(partition, 0L)) {
                throw replaced(site);
              }
              visible[partition.partition()] = end;
              promised[partition.partition()] =
                  replication.hidesRecords(partition, end, !unclear.contains(partition))
                      ? Long.MAX_VALUE
                      : end;
            });
    Ends before = ends;
    if (before == null || !Arrays.equals(before.visible, visible)) {
      // These ends may be those of a new topic with the same name.
      partitions = describe();
    }
    ends = new Ends(new EndOffsets(time, promised), visible);
  }

  private void readOffsets() {
    offsets.refresh(partitions(1));
    Ends latest = ends;
    for (int number = 0; latest != null && number < latest.visible.length; number++) {
      unread.check(
          new TopicPartition(site.observationsTopic(), number),
          latest.visible[number],
          offsets.latest());
    }
  }

  /**
   * Kafka's clients wait for a missing topic as they do for a broker, and do not say which it is.
   */
  private void findTopics() {
    List<String> missing = topics.missing();
    if (missing.isEmpty()) {
      activity.stalls().done(this);
    } else {
      activity
          .stalls()
          .waiting(
              this,
              Stalls.Cause.TOPIC,
              () -> "there is no topic " + String.join(" or ", missing) + " any more");
    }
    if (!missing.contains(site.observationsTopic())) {
      partitions = describe();
    }
  }

  private void noteTrim(boolean allowed) {
    if (!allowed && !activity.isTrimDenied()) {
      topics.boundByRetention();
    }
    activity.noteTrimDenied(!allowed);
  }

  private List<TopicPartition> partitions(int minReplicas) {
    return partitions.stream()
        .filter(info -> Math.max(1, info.replicas().size()) >= minReplicas)
        .map(info -> new TopicPartition(site.observationsTopic(), info.partition()))
        .toList();
  }

  private List<TopicPartitionInfo> describe() {
    TopicDescription topic =
        await(admin.describeTopics(List.of(site.observationsTopic())).allTopicNames())
            .values()
            .iterator()
            .next();
    if (!topic.topicId().toString().equals(observationsId)) {
      throw replaced(site);
    }
    return topic.partitions();
  }

  /** Arrivals are on the broker's clock. Reading that clock makes this machine's irrelevant. */
  private ClockSample readClock() {
    ProducerRecord<byte[], byte[]> probe =
        new ProducerRecord<>(site.exchangeTopic(), 0, null, Wire.encode(new Probe()));
    return new ClockSample(await(prober.send(probe)).timestamp(), System.nanoTime());
  }

  /** Runs a job for ever. It counts as waiting from its first try until one succeeds. */
  @SuppressWarnings("FutureReturnValueIgnored") // The job never completes, and throws nothing.
  public void repeat(String job, long intervalMs, Runnable action) {
    String silent = "no answer";
    AtomicReference<String> why = new AtomicReference<>(silent);
    Runnable guarded =
        () -> {
          activity
              .stalls()
              .waiting(job, Stalls.Cause.BROKER, () -> "cannot " + job + ": " + why.get());
          try {
            action.run();
            activity.stalls().done(job);
            why.set(silent);
          } catch (BadInputException e) {
            failure = e;
          } catch (RuntimeException e) {
            why.set(e instanceof TimeoutException ? silent : String.valueOf(e.getMessage()));
          }
        };
    threads.scheduleWithFixedDelay(guarded, 0, intervalMs, TimeUnit.MILLISECONDS);
  }

  private static Thread daemon(Runnable job) {
    Thread thread = new Thread(job, "lstrack-broker-watcher");
    thread.setDaemon(true);
    return thread;
  }

  @Override
  public void close() {
    threads.shutdownNow();
    gaps.close();
    prober.close(Duration.ZERO);
    topics.close();
  }
}
