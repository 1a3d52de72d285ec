package io.lstrack.streams.internal.topology;

import io.lstrack.core.AgentEstimate;
import io.lstrack.core.Rejection;
import io.lstrack.core.Site;
import io.lstrack.core.Tracker;
import io.lstrack.core.internal.protocol.driver.ProtocolOutput;
import io.lstrack.core.internal.protocol.plan.Address;
import io.lstrack.core.internal.protocol.plan.Layout;
import io.lstrack.streams.internal.metrics.Activity;
import io.lstrack.streams.internal.topology.RecordCodec.Encoded;
import java.nio.ByteBuffer;
import java.time.Instant;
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

/** Forwards one processor's output to its sink nodes, and counts it. */
public final class Sinks implements ProtocolOutput {
  private static final Logger LOG = LoggerFactory.getLogger(Sinks.class);

  static final String ESTIMATES = "lstrack-estimates";
  static final String MODEL = "lstrack-model";

  /** The key of an exchange record is its partition's number. */
  @SuppressWarnings("removal") // It is deprecated, yet still the one method that must be supplied.
  public static final StreamPartitioner<byte[], byte[]> BY_KEY =
      (topic, key, value, partitions) -> Optional.of(Set.of((int) ByteBuffer.wrap(key).getShort()));

  private final ProcessorContext<byte[], byte[]> context;
  private final int site;
  private final String[] exchanges;
  private final EstimateBuffer estimates;
  private final Rejects rejects;
  private final Rejects.Writer rejectsSink;
  private final Activity activity;

  /**
   * Creates the sinks of the processor with this name.
   *
   * @param site the number of the processor's site
   * @param sites how many sites the tracker has
   */
  Sinks(
      ProcessorContext<byte[], byte[]> context,
      String processor,
      int site,
      int sites,
      EstimateBuffer estimates,
      Rejects rejects,
      Activity activity) {
    this.context = context;
    this.site = site;
    this.estimates = estimates;
    this.rejects = rejects;
    this.activity = activity;
    rejectsSink = (key, value) -> forward(rejects(processor), key, value);
    exchanges =
        IntStream.range(0, sites).mapToObj(to -> exchange(processor, to)).toArray(String[]::new);
  }

  public static byte[] keyOf(Address to) {
    return ByteBuffer.allocate(Short.BYTES).putShort((short) Math.max(0, to.partition())).array();
  }

  /** The topic to which a site writes what it has for the site with a number. */
  static String topicFor(Tracker tracker, Site from, int to) {
    Site other = tracker.sites().get(to);
    return Layout.isLinked(tracker) && !other.equals(from)
        ? from.topicTo(other)
        : other.exchangeTopic();
  }

  static String rejects(String processor) {
    return processor + "-rejects";
  }

  static String exchange(String processor, int site) {
    return processor + "-exchange-" + site;
  }

  @Override
  public void send(Address to, byte[] value, boolean isPortion) {
    forward(to.isModel() ? MODEL : exchanges[to.site()], keyOf(to), value);
    if (to.isLink()) {
      activity.linkTo(to.site()).countSent(value.length);
    }
    if (isPortion) {
      activity.countPortion(value.length, to.site() != site);
    }
  }

  @Override
  public void noteSwitch(int revision, @Nullable Instant time) {
    LOG.info("Change {} is in force from {}", revision, time == null ? "the first step" : time);
  }

  /** Estimates wait for {@link #flush}, so that the next portions travel while they are encoded. */
  @Override
  public void publish(AgentEstimate estimate) {
    estimates.add(estimate);
    if (estimates.isFull()) {
      flush();
    }
  }

  /** A processor that publishes must call this before it is done with a record. */
  void flush() {
    estimates.drainTo((key, value) -> forward(ESTIMATES, key, value));
  }

  @Override
  public void reject(int router, long offset, Rejection rejection) {
    rejects.reading(rejectsSink, router, offset, rejection);
  }

  /** Rejects the whole of the record that is being processed. */
  void rejectUndecodable(byte @Nullable [] original, String detail) {
    RecordMetadata place = context.recordMetadata().orElseThrow();
    rejects.record(
        rejectsSink,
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
