package io.lstrack.streams.internal.topology;

import io.lstrack.core.Site;
import io.lstrack.core.Tracker;
import io.lstrack.core.internal.input.config.ClientProperties;
import io.lstrack.core.internal.protocol.driver.SiteBorder;
import io.lstrack.core.internal.protocol.driver.StoredOffset;
import io.lstrack.core.internal.protocol.link.LinkStatus;
import io.lstrack.core.internal.protocol.plan.Address;
import io.lstrack.core.internal.protocol.storage.Store;
import io.lstrack.streams.internal.broker.Clients;
import io.lstrack.streams.internal.broker.GaplessProducer;
import io.lstrack.streams.internal.broker.LinkTopic;
import io.lstrack.streams.internal.metrics.Activity;
import io.lstrack.streams.internal.metrics.LinkActivity;
import io.lstrack.streams.internal.topology.RecordCodec.Encoded;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BiConsumer;
import java.util.function.BooleanSupplier;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.TopicPartition;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Runs a site's {@link SiteBorder} on threads of its own: one per neighbour, and one for the clock.
 * It belongs to the task of one exchange partition, so Kafka Streams moves it when an instance
 * dies. That task's store says how far each link topic has been copied. A successor copies some
 * records again, and the agents drop them.
 */
final class Relay implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(Relay.class);

  /** Bounds the heap that the copies of one poll take. */
  private static final int MAX_PENDING_RECORDS = 32;

  private final SiteBorder border;
  private final Tracker tracker;
  private final Site site;
  private final Rejects rejects;
  private final Activity activity;
  private final BooleanSupplier siteClosed;
  private final GaplessProducer producer;
  private final List<LinkReader> readers;
  private final ExecutorService threads = Executors.newCachedThreadPool(Relay::daemon);
  private volatile @Nullable RuntimeException failure;

  /** Starts the threads. They end when this is closed, or when {@code siteClosed} is true. */
  Relay(
      SiteBorder border,
      Tracker tracker,
      Site site,
      ClientProperties client,
      Store store,
      Rejects rejects,
      Activity activity,
      BooleanSupplier siteClosed) {
    this.border = border;
    this.tracker = tracker;
    this.site = site;
    this.rejects = rejects;
    this.activity = activity;
    this.siteClosed = siteClosed;
    readers =
        border.neighbours().stream()
            .map(it -> new LinkReader(it, client, StoredOffset.ofLink(store, it)))
            .toList();
    producer = Clients.relay(site, client);
    readers.forEach(reader -> repeat(reader::copy, reader.topic::close));
    repeat(this::tick, this::stop);
  }

  /** Stores the readers' positions, or throws what has stopped a thread. For the task to call. */
  void housekeep() {
    RuntimeException reason = failure;
    if (reason != null) {
      throw reason;
    }
    readers.forEach(LinkReader::storePosition);
  }

  private void tick() {
    PendingRecords pending = new PendingRecords();
    List<LinkStatus> links = border.tick(pending);
    for (int place = 0; place < links.size(); place++) {
      LinkReader reader = readers.get(place);
      reader.link.note(links.get(place).explained(reader.topic.problem()));
    }
    pending.send();
    LockSupport.parkNanos(Duration.ofMillis(SiteBorder.INTERVAL_MS).toNanos());
  }

  private void repeat(Runnable job, Runnable end) {
    threads.execute(
        () -> {
          try {
            // Kafka Streams does not close its tasks if the brokers keep it waiting.
            while (!threads.isShutdown() && !siteClosed.getAsBoolean()) {
              job.run();
            }
          } catch (RuntimeException e) {
            failure = failure == null && !threads.isShutdown() ? producer.reasonFor(e) : failure;
          } finally {
            end.run();
          }
        });
  }

  private void stop() {
    threads.shutdownNow();
    readers.forEach(reader -> reader.link.forget());
    Thread.interrupted();
    producer.close(Duration.ZERO);
  }

  private static Thread daemon(Runnable job) {
    Thread thread = new Thread(job, "lstrack-relay");
    thread.setDaemon(true);
    return thread;
  }

  @Override
  public void close() {
    threads.shutdownNow();
  }

  /** Gathers records, so that no write blocks while the border is locked. */
  private final class PendingRecords implements BiConsumer<Address, byte[]> {
    private final List<ProducerRecord<byte[], byte[]>> records = new ArrayList<>();

    @Override
    public void accept(Address to, byte[] value) {
      int partition = to.isLink() ? 0 : to.partition();
      records.add(
          new ProducerRecord<>(
              Sinks.topicFor(tracker, site, to.site()), partition, Sinks.keyOf(to), value));
      if (to.isLink()) {
        activity.linkTo(to.site()).countSent(value.length);
      }
    }

    void reject(byte[] key, Encoded value) {
      records.add(
          new ProducerRecord<>(site.rejectsTopic(), null, key, value.value(), value.headers()));
    }

    /** Returns when the brokers have them all. */
    void send() {
      records.stream().map(producer::send).toList().forEach(Clients::await);
      records.clear();
    }
  }

  /** Copies one neighbour's link topic. */
  private final class LinkReader {
    private final int neighbour;
    private final LinkTopic topic;
    private final LinkActivity link;
    private final PendingRecords pending = new PendingRecords();
    private final StoredOffset stored;
    private volatile long copied;

    LinkReader(int neighbour, ClientProperties client, StoredOffset stored) {
      this.neighbour = neighbour;
      this.stored = stored;
      Site other = tracker.sites().get(neighbour);
      Map<String, String> cluster = tracker.clusters().get(other.name());
      // This site's own credentials must not reach another's cluster.
      topic =
          new LinkTopic(
              other.topicTo(site), cluster == null ? client : ClientProperties.of(cluster));
      link = activity.linkTo(neighbour);
      copied = stored.get();
    }

    void copy() {
      long next = copied;
      for (ConsumerRecord<byte[], byte[]> record : topic.poll(copied)) {
        if (record.offset() != next) {
          LOG.warn(
              "{} goes on at offset {} and not {}: records were deleted unread, or its site was"
                  + " reset. The step that was under way begins again",
              record.topic(),
              record.offset(),
              next);
          border.noteGap(pending);
        }
        next = record.offset() + 1;
        link.countReceived(Math.max(0, record.serializedValueSize()));
        String objection = border.receive(neighbour, record.value(), pending);
        if (objection != null) {
          TopicPartition from = new TopicPartition(record.topic(), record.partition());
          rejects.record(pending::reject, "link", objection, from, record.offset(), record.value());
        }
        if (pending.records.size() >= MAX_PENDING_RECORDS) {
          pending.send();
        }
      }
      pending.send();
      copied = next;
    }

    void storePosition() {
      stored.set(copied);
    }
  }
}
