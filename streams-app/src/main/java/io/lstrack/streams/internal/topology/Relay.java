package io.lstrack.streams.internal.topology;

import io.lstrack.core.Site;
import io.lstrack.core.internal.input.config.ClientProperties;
import io.lstrack.core.internal.protocol.exchange.Message;
import io.lstrack.core.internal.protocol.exchange.Wire;
import io.lstrack.core.internal.protocol.link.Border;
import io.lstrack.core.internal.protocol.link.LinkStatus;
import io.lstrack.core.internal.protocol.plan.Address;
import io.lstrack.core.internal.protocol.plan.View;
import io.lstrack.core.internal.protocol.storage.Keys;
import io.lstrack.core.internal.protocol.storage.Store;
import io.lstrack.core.internal.support.ByteReader;
import io.lstrack.core.internal.support.ByteWriter;
import io.lstrack.streams.internal.broker.Clients;
import io.lstrack.streams.internal.broker.GaplessProducer;
import io.lstrack.streams.internal.broker.LinkTopic;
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
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.TopicPartition;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Runs a site's {@link Border} on threads of its own: one per neighbour, and one for the clock. It
 * belongs to the task of one exchange partition, so Kafka Streams moves it when an instance dies.
 * That task's store says how far each link topic has been copied. A successor copies some records
 * again, and the agents drop them.
 */
final class Relay implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(Relay.class);

  /** Bounds the heap that the copies of one poll take. */
  private static final int MAX_MAIL = 32;

  private final SiteTopology topology;
  private final Store store;
  private final Border border;
  private final GaplessProducer producer;
  private final List<Reader> readers;
  private final ExecutorService threads = Executors.newCachedThreadPool(Relay::daemon);
  private volatile @Nullable RuntimeException failure;

  Relay(SiteTopology topology, Store store) {
    this.topology = topology;
    this.store = store;
    border = new Border(topology.revisions().plan(0), topology.siteNumber(), topology.life());
    readers =
        topology.plan().layout().linkedSites(topology.siteNumber()).stream()
            .map(Reader::new)
            .toList();
    producer = Clients.relay(topology.site(), topology.client());
    readers.forEach(reader -> repeat(reader::copy, reader.topic::close));
    repeat(this::tick, this::stop);
  }

  void note(Message.Pulse pulse, View view) {
    border.note(pulse, view, topology.now());
  }

  /** Stores the readers' positions, or throws what has stopped a thread. For the task to call. */
  void housekeep() {
    RuntimeException reason = failure;
    if (reason != null) {
      throw reason;
    }
    readers.forEach(Reader::storePosition);
  }

  private void tick() {
    Mail mail = new Mail();
    border.tick(topology.now(), mail);
    List<LinkStatus> links = border.status(topology.now());
    for (int place = 0; place < links.size(); place++) {
      Reader reader = readers.get(place);
      reader.activity.note(links.get(place).explained(reader.topic.problem()));
    }
    mail.send();
    LockSupport.parkNanos(Duration.ofMillis(Border.INTERVAL_MS).toNanos());
  }

  private void repeat(Runnable job, Runnable end) {
    threads.execute(
        () -> {
          try {
            // Kafka Streams does not close its tasks if the brokers keep it waiting.
            while (!threads.isShutdown() && !topology.isClosed()) {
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
    readers.forEach(reader -> reader.activity.forget());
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
  private final class Mail implements BiConsumer<Address, Message> {
    private final List<ProducerRecord<byte[], byte[]>> records = new ArrayList<>();

    @Override
    public void accept(Address to, Message message) {
      byte[] value = Wire.encode(message);
      int partition = to.isLink() ? 0 : to.partition();
      records.add(
          new ProducerRecord<>(topology.topicFor(to.site()), partition, Sinks.keyOf(to), value));
      if (to.isLink()) {
        topology.activity().linkTo(to.site()).countSent(value.length);
      }
    }

    void reject(byte[] key, Encoded value) {
      records.add(
          new ProducerRecord<>(
              topology.site().rejectsTopic(), null, key, value.value(), value.headers()));
    }

    /** Returns when the brokers have them all. */
    void send() {
      records.stream().map(producer::send).toList().forEach(Clients::await);
      records.clear();
    }
  }

  /** Copies one neighbour's link topic. */
  private final class Reader {
    private final int neighbour;
    private final LinkTopic topic;
    private final LinkActivity activity;
    private final Mail mail = new Mail();
    private final Rejects rejects = new Rejects(topology, mail::reject);
    private volatile long copied;
    private long stored;

    Reader(int neighbour) {
      this.neighbour = neighbour;
      Site site = topology.tracker().sites().get(neighbour);
      Map<String, String> cluster = topology.tracker().clusters().get(site.name());
      // This site's own credentials must not reach another's cluster.
      topic =
          new LinkTopic(
              site.topicTo(topology.site()),
              cluster == null ? topology.client() : ClientProperties.of(cluster));
      activity = topology.activity().linkTo(neighbour);
      byte[] entry = store.get(Keys.COPIED.of(neighbour));
      stored = entry == null ? 0 : new ByteReader(entry).getLong();
      copied = stored;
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
          border.noteGap(topology.now(), mail);
        }
        next = record.offset() + 1;
        activity.countReceived(Math.max(0, record.serializedValueSize()));
        String objection = border.receive(neighbour, record.value(), topology.now(), mail);
        if (objection != null) {
          TopicPartition from = new TopicPartition(record.topic(), record.partition());
          rejects.record("link", objection, from, record.offset(), record.value());
        }
        if (mail.records.size() >= MAX_MAIL) {
          mail.send();
        }
      }
      mail.send();
      copied = next;
    }

    void storePosition() {
      long position = copied;
      if (position != stored) {
        store.put(Keys.COPIED.of(neighbour), new ByteWriter().putLong(position).toBytes());
        stored = position;
      }
    }
  }
}
