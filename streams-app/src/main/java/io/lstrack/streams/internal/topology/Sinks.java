package io.lstrack.streams.internal.topology;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.lstrack.core.AgentEstimate;
import io.lstrack.core.Rejection;
import io.lstrack.core.Tracker;
import io.lstrack.core.internal.protocol.exchange.Message;
import io.lstrack.core.internal.protocol.exchange.Outbox;
import io.lstrack.core.internal.protocol.exchange.Source;
import io.lstrack.core.internal.protocol.exchange.Wire;
import io.lstrack.core.internal.protocol.plan.Address;
import io.lstrack.streams.internal.topology.RecordCodec.Encoded;
import java.nio.ByteBuffer;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.IntStream;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.streams.processor.StreamPartitioner;
import org.apache.kafka.streams.processor.api.ProcessorContext;
import org.apache.kafka.streams.processor.api.Record;
import org.apache.kafka.streams.processor.api.RecordMetadata;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** One processor's way out to the topics. */
public final class Sinks implements Outbox {
  private static final Logger LOG = LoggerFactory.getLogger(Sinks.class);

  static final String ESTIMATES = "lstrack-estimates";
  static final String MODEL = "lstrack-model";

  /** The key of an exchange record is its partition's number. */
  @SuppressWarnings("removal") // It is deprecated, yet still the one method that must be supplied.
  public static final StreamPartitioner<byte[], byte[]> BY_KEY =
      (topic, key, value, partitions) -> Optional.of(Set.of((int) ByteBuffer.wrap(key).getShort()));

  /** Bounds the heap of waiting estimates. The rest of an estimate counts as 20 values. */
  private static final int MAX_WAITING_VALUES = 100_000;

  private final SiteTopology topology;
  private final ProcessorContext<byte[], byte[]> context;
  private final int site;
  private final String life;
  private final Rejects rejects;
  private final String[] exchanges;
  private @Nullable Message lastMessage;
  private byte[] lastValue = {};
  private final List<AgentEstimate> estimates = new ArrayList<>();

  Sinks(SiteTopology topology, ProcessorContext<byte[], byte[]> context, String processor) {
    this.topology = topology;
    this.context = context;
    site = topology.siteNumber();
    life = topology.life();
    rejects = new Rejects(topology, (key, value) -> forward(rejects(processor), key, value));
    exchanges =
        IntStream.range(0, topology.tracker().sites().size())
            .mapToObj(to -> exchange(processor, to))
            .toArray(String[]::new);
  }

  public static byte[] keyOf(Address to) {
    return ByteBuffer.allocate(Short.BYTES).putShort((short) Math.max(0, to.partition())).array();
  }

  private static String describe(Message.Switch settled, Tracker tracker) {
    return settled.time(tracker.timeline()).map(Instant::toString).orElse("the first step");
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
    forward(to.isModel() ? MODEL : exchanges[to.site()], keyOf(to), value);
    if (message instanceof Message.Switch settled) {
      LOG.info(
          "Change {} is in force from {}",
          settled.revision(),
          describe(settled, topology.tracker()));
    }
    if (to.isLink()) {
      topology.activity().linkTo(to.site()).countSent(value.length);
    }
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
      List<Encoded> values =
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
    rejects.reading(source, rejection);
  }

  /** Rejects the whole of the record that is being processed. */
  void rejectUndecodable(byte @Nullable [] original, String detail) {
    RecordMetadata place = context.recordMetadata().orElseThrow();
    rejects.record(
        "undecodable",
        detail,
        new TopicPartition(place.topic(), place.partition()),
        place.offset(),
        original);
  }

  private void forward(String sink, byte[] key, Encoded value) {
    context.forward(
        new Record<>(key, value.value(), context.currentSystemTimeMs(), value.headers()), sink);
  }

  private void forward(String sink, byte[] key, byte[] value) {
    context.forward(new Record<>(key, value, context.currentSystemTimeMs()), sink);
  }
}
