package io.lstrack.streams.internal.broker;

import static io.lstrack.streams.internal.broker.Clients.await;
import static java.util.Objects.requireNonNull;

import io.lstrack.core.BadInputException;
import io.lstrack.core.Site;
import io.lstrack.core.Tracker;
import io.lstrack.core.internal.input.config.ClientProperties;
import io.lstrack.core.internal.protocol.driver.SiteProtocol;
import io.lstrack.core.internal.protocol.exchange.Message.EndOffsets;
import io.lstrack.core.internal.protocol.exchange.Routers;
import io.lstrack.streams.internal.broker.Topics.TopicIds;
import io.lstrack.streams.internal.metrics.Activity;
import io.lstrack.streams.internal.metrics.Stalls;
import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashMap;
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
import org.apache.kafka.common.errors.TimeoutException;
import org.jspecify.annotations.Nullable;

/**
 * Watches the brokers from threads of its own, so that no processor waits for an answer: their
 * clock, the ends of the inputs, and the group's offsets.
 */
public final class BrokerWatcher implements AutoCloseable {
  private static final long CLOCK_INTERVAL_MS = 10_000;
  private static final long OFFSETS_INTERVAL_MS = 500;
  private static final long TOPICS_INTERVAL_MS = 2_000;

  /**
   * The ends of the site's inputs.
   *
   * @param endOffsets the message that advances the agents' clock
   * @param observations the number of partitions of the observations topic
   */
  public record Ends(
      EndOffsets endOffsets, int observations, Map<TopicPartition, End> partitions) {}

  /**
   * The end of one partition.
   *
   * @param visible the high watermark
   * @param required the offset that a router must reach before the clock advances. It is the high
   *     watermark, or an unreachable offset while the partition may hold records that are not
   *     visible yet.
   */
  public record End(int router, long visible, long required) {}

  /** The brokers' time at a moment of this machine's monotonic clock. */
  private record ClockSample(long time, long nanos) {
    long ageMs() {
      return TimeUnit.NANOSECONDS.toMillis(System.nanoTime() - nanos);
    }
  }

  private final Site site;
  private final List<Input> inputs;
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
  private volatile Map<String, TopicDescription> described;
  private volatile @Nullable Ends ends;
  private volatile @Nullable BadInputException failure;

  public BrokerWatcher(
      Tracker tracker, Site site, ClientProperties client, TopicIds ids, Activity activity) {
    this.site = site;
    this.activity = activity;
    inputs = ids.inputs();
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
      described = describe();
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

  /** The brokers' time. */
  public long now() {
    ClockSample latest = clock;
    return latest.time + latest.ageMs();
  }

  /**
   * The latest ends, or null before the first are known.
   *
   * @throws BadInputException if an input has been replaced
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
   * Reads the brokers' time and the inputs' end offsets. The order of the requests matters, because
   * each answer must be at least as recent as the one before it.
   */
  private void readEnds() {
    if (clock.ageMs() > CLOCK_INTERVAL_MS) {
      clock = readClock();
    }
    long time = now() - marginMs;
    Map<TopicPartition, Long> committed = offsets.latest().committed();
    Map<String, TopicDescription> known = described;
    Set<TopicPartition> unclear = replication.withoutLatestRecord(replicated(known));
    Map<TopicPartition, Long> latest = offsets.list(partitions(known), OffsetSpec.latest());
    Map<TopicPartition, End> all = new LinkedHashMap<>();
    List<Integer> sources = new ArrayList<>();
    for (Input input : inputs) {
      List<TopicPartition> partitions =
          Topics.partitionsOf(requireNonNull(known.get(input.topic())));
      for (TopicPartition partition : partitions) {
        long end = requireNonNull(latest.get(partition));
        if (end < committed.getOrDefault(partition, 0L)) {
          throw input.replaced();
        }
        // A record on a source counts as arriving when it becomes readable. So only the
        // observations topic can hold records that have arrived and are not visible yet.
        boolean hides =
            !input.isSource()
                && replication.hidesRecords(partition, end, !unclear.contains(partition));
        all.put(
            partition,
            new End(
                input.firstRouter() + partition.partition(), end, hides ? Long.MAX_VALUE : end));
      }
      sources.add(input.firstRouter() + partitions.size() - 1);
    }
    Ends before = ends;
    if (before == null || !before.partitions.equals(all)) {
      // These ends may be those of a new topic with the same name.
      described = describe();
    }
    long[] required = all.values().stream().mapToLong(End::required).toArray();
    int observations = sources.remove(0) + 1;
    ends = new Ends(new EndOffsets(time, required, sources), observations, all);
  }

  private void readOffsets() {
    offsets.refresh(partitions(described));
    Ends latest = ends;
    if (latest != null) {
      latest.partitions.forEach(
          (partition, end) -> unread.check(partition, end.router, end.visible, offsets.latest()));
    }
  }

  /**
   * Looks for topics that have been deleted, so that the stall can name them. Kafka's clients wait
   * for a missing topic just as they wait for a broker, and do not say which of the two is missing.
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
    if (inputs.stream().map(Input::topic).noneMatch(missing::contains)) {
      described = describe();
    }
  }

  private void noteTrim(boolean allowed) {
    if (!allowed && !activity.isTrimDenied()) {
      topics.boundByRetention();
    }
    activity.noteTrimDenied(!allowed);
  }

  private static List<TopicPartition> partitions(Map<String, TopicDescription> known) {
    return known.values().stream().flatMap(it -> Topics.partitionsOf(it).stream()).toList();
  }

  private List<TopicPartition> replicated(Map<String, TopicDescription> known) {
    return requireNonNull(known.get(site.observationsTopic())).partitions().stream()
        .filter(info -> info.replicas().size() > 1)
        .map(info -> new TopicPartition(site.observationsTopic(), info.partition()))
        .toList();
  }

  private Map<String, TopicDescription> describe() {
    Map<String, TopicDescription> all =
        await(admin.describeTopics(inputs.stream().map(Input::topic).toList()).allTopicNames());
    for (Input input : inputs) {
      TopicDescription topic = requireNonNull(all.get(input.topic()));
      if (!topic.topicId().toString().equals(input.id())) {
        throw input.replaced();
      }
      if (input.isSource() && topic.partitions().size() > Routers.MAX_SOURCE_PARTITIONS) {
        throw new BadInputException(
            input.topic()
                + " has more partitions than the limit of "
                + Routers.MAX_SOURCE_PARTITIONS);
      }
    }
    return all;
  }

  /**
   * Reads the broker's clock from the time stamp that it gives a probe record. The broker also
   * stamps arrivals, so this machine's clock may be wrong without harm.
   */
  private ClockSample readClock() {
    ProducerRecord<byte[], byte[]> probe =
        new ProducerRecord<>(site.exchangeTopic(), 0, null, SiteProtocol.probe());
    return new ClockSample(await(prober.send(probe)).timestamp(), System.nanoTime());
  }

  /**
   * Runs a job at an interval until the watcher is closed. The time from a first try until a
   * success counts as a wait, which may be reported as a stall.
   */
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
