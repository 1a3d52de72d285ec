package io.lstrack.streams.internal.topology;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.lstrack.core.AgentEstimate;
import io.lstrack.core.Rejection;
import io.lstrack.core.internal.Limits;
import io.lstrack.core.internal.exchange.Message;
import io.lstrack.core.internal.exchange.Outbox;
import io.lstrack.core.internal.exchange.Source;
import io.lstrack.core.internal.exchange.Wire;
import io.lstrack.core.internal.plan.Address;
import io.lstrack.schemas.Reject;
import java.nio.ByteBuffer;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.IntStream;
import org.apache.kafka.streams.processor.StreamPartitioner;
import org.apache.kafka.streams.processor.api.ProcessorContext;
import org.apache.kafka.streams.processor.api.Record;
import org.apache.kafka.streams.processor.api.RecordMetadata;
import org.jspecify.annotations.Nullable;

/** One processor's way out to the topics. */
public final class Sinks implements Outbox {
  static final String ESTIMATES = "lstrack-estimates";

  /** The key of an exchange record is its partition's number. */
  @SuppressWarnings("removal") // It is deprecated, yet still the one method that must be supplied.
  public static final StreamPartitioner<byte[], byte[]> BY_KEY =
      (topic, key, value, partitions) -> Optional.of(Set.of((int) ByteBuffer.wrap(key).getShort()));

  /** Bounds the heap of waiting estimates. The rest of an estimate counts as 20 values. */
  private static final int MAX_WAITING_VALUES = 100_000;

  // Whatever a bad record holds, its reject must fit into a record and be encodable.
  private static final int MAX_ORIGINAL_BYTES = 512 * 1024;
  private static final int MAX_CHARACTERS = 5 * Limits.NAME_LENGTH;
  private static final Instant FIRST_TIME = Instant.ofEpochMilli(Long.MIN_VALUE);
  private static final Instant LAST_TIME = Instant.ofEpochMilli(Long.MAX_VALUE);

  private final SiteTopology topology;
  private final ProcessorContext<byte[], byte[]> context;
  private final int site;
  private final int maxRejectBytes;
  private final String life;
  private final String rejects;
  private final String[] exchanges;
  private @Nullable Message lastMessage;
  private byte[] lastValue = {};
  private final List<AgentEstimate> estimates = new ArrayList<>();

  Sinks(SiteTopology topology, ProcessorContext<byte[], byte[]> context, String processor) {
    this.topology = topology;
    this.context = context;
    site = topology.siteNumber();
    maxRejectBytes = topology.environment().tuneTopics();
    life = topology.life();
    rejects = rejects(processor);
    exchanges =
        IntStream.range(0, topology.tracker().sites().size())
            .mapToObj(to -> exchange(processor, to))
            .toArray(String[]::new);
  }

  public static byte[] keyOf(Address to) {
    return ByteBuffer.allocate(Short.BYTES).putShort((short) to.partition()).array();
  }

  static String rejects(String processor) {
    return processor + "-rejects";
  }

  static String exchange(String processor, int site) {
    return processor + "-exchange-" + site;
  }

  @Override
  @SuppressWarnings("ReferenceEquality")
  public void send(Address to, Message message) {

    // A message often goes to several partitions in a row.
    if (message != lastMessage) {
      lastMessage = message;
      lastValue = Wire.encode(message);
    }
    byte[] value = lastValue;
    forward(exchanges[to.site()], keyOf(to), value);
    if (message instanceof Message.Portion) {
      topology.activity().countPortion(value.length, to.site() != site);
    }
  }

  /** Estimates wait for {@link #flush}, so that the next portions travel while they are encoded. */
  @Override
  public void publish(AgentEstimate estimate) {
    estimates.add(estimate);
    if (estimates.size() * (estimate.values().size() + estimate.missing().size() + 20L)
        >= MAX_WAITING_VALUES) {
      flush();
    }
  }

  /** A processor that publishes must call this before it is done with a record. */
  void flush() {
    if (estimates.isEmpty()) {
      return;
    }
    try {
      // Sent together, they take far fewer requests than if each went when it is ready.
      String topic = topology.site().estimatesTopic();
      List<byte[]> values =
          estimates.stream().map(it -> topology.codec().encode(topic, it, life)).toList();
      for (int i = 0; i < values.size(); i++) {
        AgentEstimate estimate = estimates.get(i);
        forward(ESTIMATES, estimate.agent().getBytes(UTF_8), values.get(i));
        topology.activity().countEstimate(estimate.step());
        if (!estimate.warnings().isEmpty()) {
          topology.noteWarnings(estimate);
        }
      }
    } finally {
      estimates.clear();
    }
  }

  @Override
  public void reject(Source source, Rejection rejection) {
    Instant time = rejection.time();
    reject(
        new Reject(
            rejection.reason().label(),
            rejection.detail(),
            topology.site().observationsTopic(),
            source.partition(),
            source.offset(),
            shorten(rejection.sensor()),
            time.isBefore(FIRST_TIME) || time.isAfter(LAST_TIME) ? null : time,
            rejection.value(),
            null));
  }

  /** Rejects the whole of the record that is being processed. */
  void rejectUndecodable(byte @Nullable [] original, String detail) {
    RecordMetadata record = context.recordMetadata().orElseThrow();
    reject(
        new Reject(
            "undecodable",
            shorten(detail),
            record.topic(),
            record.partition(),
            record.offset(),
            null,
            null,
            null,
            original == null
                ? null
                : ByteBuffer.wrap(original, 0, Math.min(original.length, MAX_ORIGINAL_BYTES))));
  }

  private void reject(Reject reject) {
    String key = reject.getTopic() + "/" + reject.getPartition() + "/" + reject.getOffset();
    if (reject.getSensor() != null) {
      key += "/" + reject.getSensor();
    }
    byte[] keyBytes = key.getBytes(UTF_8);
    forward(rejects, keyBytes, encode(reject, maxRejectBytes - keyBytes.length));
    topology.activity().countReject(reject.getReason());
  }

  /**
   * Cuts the original short until the reject fits. In JSON it takes a third more than it did as
   * input.
   */
  private byte[] encode(Reject reject, int maxBytes) {
    byte[] value = topology.codec().encode(topology.site().rejectsTopic(), reject);
    ByteBuffer original = reject.getOriginal();
    if (value.length <= maxBytes || original == null || !original.hasRemaining()) {
      return value;
    }
    // Three quarters of the excess is what Base64 needs; in Avro a few rounds do the rest.
    int cut = 3 + (value.length - maxBytes) / 4 * 3;
    original.limit(Math.max(0, original.limit() - cut));
    return encode(reject, maxBytes);
  }

  private void forward(String sink, byte[] key, byte[] value) {
    context.forward(new Record<>(key, value, context.currentSystemTimeMs()), sink);
  }

  private static String shorten(String text) {
    return text.length() <= MAX_CHARACTERS ? text : text.substring(0, MAX_CHARACTERS) + "...";
  }
}
