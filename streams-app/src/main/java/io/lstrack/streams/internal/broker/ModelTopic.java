package io.lstrack.streams.internal.broker;

import io.lstrack.core.Site;
import io.lstrack.core.internal.input.config.ClientProperties;
import io.lstrack.core.internal.protocol.change.Change;
import io.lstrack.core.internal.protocol.exchange.Message;
import io.lstrack.core.internal.protocol.exchange.Message.ChangePiece;
import io.lstrack.core.internal.protocol.exchange.Wire;
import io.lstrack.core.internal.support.ByteWriter;
import java.io.ByteArrayOutputStream;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.TreeMap;
import org.apache.kafka.clients.consumer.CloseOptions;
import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.AuthorizationException;
import org.apache.kafka.common.errors.TimeoutException;
import org.apache.kafka.common.serialization.ByteArraySerializer;
import org.jspecify.annotations.Nullable;

/**
 * A site's model topic: the settings that it started with, each change since, and the steps at
 * which the agents have switched. Of two changes with the same number the first to be complete
 * counts. Until there is one, the first settings may be written again. It is thread-safe.
 */
public final class ModelTopic implements AutoCloseable {
  /**
   * A router that has read this topic at some time does not read it again for readings that arrive
   * within so many milliseconds. So whoever applies a change waits this long.
   */
  public static final long FRESH_MS = 2_000;

  private static final int PIECE_BYTES = 128 * 1024;
  private static final Duration TIMEOUT = Duration.ofSeconds(20);

  private final TopicPartition partition;
  private final ClientProperties client;
  private final Consumer<byte[], byte[]> consumer;
  private final List<byte[]> revisions = new ArrayList<>();
  private final NavigableMap<Integer, Long> switches = new TreeMap<>();
  private final Map<Long, NavigableMap<Integer, byte[]>> incomplete = new HashMap<>();

  public ModelTopic(Site site, ClientProperties client) {
    partition = new TopicPartition(site.modelTopic(), 0);
    this.client = client;
    consumer = Clients.consumer(client);
  }

  /**
   * Reads to the end. Returns false if there is no such topic, or if the client may not read it.
   */
  public synchronized boolean refresh() {
    try {
      if (consumer.partitionsFor(partition.topic(), TIMEOUT).isEmpty()) {
        return false;
      }
      if (consumer.assignment().isEmpty()) {
        consumer.assign(List.of(partition));
        consumer.seekToBeginning(List.of(partition));
      }
      long end = consumer.endOffsets(List.of(partition), TIMEOUT).getOrDefault(partition, 0L);
      Instant giveUp = Instant.now().plus(TIMEOUT);
      while (consumer.position(partition, TIMEOUT) < end) {
        if (Instant.now().isAfter(giveUp)) {
          throw new TimeoutException("no answer while reading " + partition.topic());
        }
        consumer
            .poll(Duration.ofMillis(100))
            .forEach(record -> accept(Wire.decode(record.value())));
      }
      return true;
    } catch (AuthorizationException denied) {
      return false;
    }
  }

  /** How many revisions have been read. The first settings count as one. */
  public synchronized int size() {
    return revisions.size();
  }

  public synchronized Change get(int revision) {
    return Change.of(revisions.get(revision));
  }

  public synchronized boolean has(int revision, Change change) {
    return revision < revisions.size() && Arrays.equals(revisions.get(revision), change.toBytes());
  }

  /** The agents' decision on a revision, or on a later one that has taken its place. */
  public synchronized Optional<Message.Switch> switchOf(int revision) {
    return Optional.ofNullable(switches.ceilingEntry(revision))
        .map(it -> new Message.Switch(it.getKey(), it.getValue()));
  }

  /** Returns whether it has become that revision. Another may have come first. */
  public boolean write(int revision, Change change) {
    byte[] bytes = change.toBytes();
    long digest = new ByteWriter().putInt(revision).putBytes(bytes).digest();
    int pieces = (bytes.length + PIECE_BYTES - 1) / PIECE_BYTES;
    try (Producer<byte[], byte[]> producer =
        new KafkaProducer<>(
            client.with(Map.of("producer.acks", "all")).forProducer(),
            new ByteArraySerializer(),
            new ByteArraySerializer())) {
      for (int piece = 0; piece < pieces; piece++) {
        byte[] part =
            Arrays.copyOfRange(
                bytes, piece * PIECE_BYTES, Math.min(bytes.length, (piece + 1) * PIECE_BYTES));
        byte[] value = Wire.encode(new ChangePiece(revision, digest, piece, pieces, part));
        Clients.await(producer.send(new ProducerRecord<>(partition.topic(), 0, null, value)));
      }
    }
    return refresh() && has(revision, change);
  }

  private void accept(@Nullable Message message) {
    if (message instanceof Message.Switch settled) {
      switches.putIfAbsent(settled.revision(), settled.step());
    } else if (message instanceof ChangePiece it) {
      NavigableMap<Integer, byte[]> pieces =
          incomplete.computeIfAbsent(it.digest(), digest -> new TreeMap<>());
      pieces.put(it.piece(), it.bytes());
      if (pieces.size() == it.pieces()) {
        incomplete.remove(it.digest());
        ByteArrayOutputStream whole = new ByteArrayOutputStream();
        pieces.values().forEach(whole::writeBytes);
        if (it.revision() == 0 && revisions.size() == 1) {
          revisions.clear();
        }
        if (it.revision() == revisions.size()) {
          revisions.add(whole.toByteArray());
        }
      }
    }
  }

  /** Ends a read that is under way. */
  @Override
  public void close() {
    consumer.wakeup();
    synchronized (this) {
      consumer.close(CloseOptions.timeout(Duration.ZERO));
    }
  }
}
