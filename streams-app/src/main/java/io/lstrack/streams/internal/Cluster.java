package io.lstrack.streams.internal;

import io.lstrack.core.Site;
import io.lstrack.core.Tracker;
import io.lstrack.core.internal.protocol.Journal;
import io.lstrack.core.internal.protocol.Message.Tick;
import java.time.Duration;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ConcurrentHashMap;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.streams.processor.api.ProcessingContext;
import org.apache.kafka.streams.state.KeyValueBytesStoreSupplier;
import org.apache.kafka.streams.state.Stores;
import org.jspecify.annotations.Nullable;

/** A real cluster. It connects when the first processor starts. */
final class Cluster implements Surroundings {
  private static final long IMPLAUSIBLE_MS = Duration.ofMinutes(1).toMillis();

  private final Tracker tracker;
  private final Site site;
  private final Map<String, Object> client;
  private final Map<TopicPartition, Long> reachedAtLastTick = new ConcurrentHashMap<>();
  private @Nullable TopicIds topicIds;
  private volatile @Nullable Lookout lookout;
  private boolean closed;

  Cluster(Tracker tracker, Site site, Map<String, Object> client) {
    this.tracker = tracker;
    this.site = site;
    this.client = client;
  }

  /** Often enough that the agents' clock stays well within {@code grace} of the real time. */
  static long tickIntervalMs(Tracker tracker) {
    return Math.max(5, Math.min(250, tracker.grace().toMillis() / 8));
  }

  @Override
  public long tickIntervalMs() {
    return tickIntervalMs(tracker);
  }

  @Override
  public synchronized TopicIds topicIds() {
    if (topicIds == null) {
      try (Topics topics = new Topics(tracker, site, client)) {
        topicIds = topics.verify();
      }
    }
    return topicIds;
  }

  @Override
  public KeyValueBytesStoreSupplier store(String name) {
    return Stores.persistentKeyValueStore(name);
  }

  /** A record from before the topic kept append times can bear any date. */
  @Override
  public long arrival(ProcessingContext context, long timestamp) {
    // After a suspend, this machine's wall clock is right before the next survey is.
    long now = Math.max(lookout(context).now(), System.currentTimeMillis());
    return timestamp > now + IMPLAUSIBLE_MS ? now : timestamp;
  }

  /**
   * A router that has reached the end offset of some moment has forwarded all that arrived before
   * it. One that is behind can still vouch for the time before its last observation.
   */
  @Override
  public @Nullable Tick tick(ProcessingContext context, Position position) {
    Lookout.Sighting sighting = lookout(context).sighting();
    if (sighting == null) {
      return null;
    }
    boolean caughtUp = backlog(context, position, sighting) == 0;
    long reached = reached(context, position);
    if (Objects.equals(reachedAtLastTick.put(input(context), reached), reached) && !caughtUp) {
      lookout(context).blanks().ask(input(context), reached);
    }
    long time = caughtUp ? Math.max(sighting.time(), position.arrival()) : position.arrival();
    return new Tick(context.taskId().partition(), sighting.ends().size(), time);
  }

  @Override
  public long backlog(ProcessingContext context, Position position) {
    Lookout.Sighting sighting = lookout(context).sighting();
    return sighting == null ? 0 : backlog(context, position, sighting);
  }

  private long backlog(ProcessingContext context, Position position, Lookout.Sighting sighting) {
    long end = sighting.ends().getOrDefault(input(context), Long.MAX_VALUE);
    return Math.max(0, end - reached(context, position));
  }

  private long reached(ProcessingContext context, Position position) {
    Lookout lookout = lookout(context);
    long offset = Math.max(position.offset(), lookout.offsets().settled(input(context)));
    return lookout.blanks().skip(input(context), offset);
  }

  private TopicPartition input(ProcessingContext context) {
    return new TopicPartition(site.observationsTopic(), context.taskId().partition());
  }

  @Override
  public Journal journal(ProcessingContext context) {
    TopicPartition partition =
        new TopicPartition(site.exchangeTopic(), context.taskId().partition());
    return new TopicJournal(partition, client, lookout(context).offsets());
  }

  /** The brokers' time, or this machine's until that is known. */
  long now() {
    Lookout current = lookout;
    return current == null ? System.currentTimeMillis() : current.now();
  }

  private Lookout lookout(ProcessingContext context) {
    Lookout current = lookout;
    return current != null ? current : connect(context.applicationId());
  }

  private synchronized Lookout connect(String group) {
    if (closed) {
      throw new IllegalStateException("the tracker's topology is closed");
    }
    if (lookout == null) {
      lookout = new Lookout(site, group, client, tickIntervalMs());
    }
    return lookout;
  }

  @Override
  public synchronized void close() {
    closed = true;
    if (lookout != null) {
      lookout.close();
    }
  }
}
