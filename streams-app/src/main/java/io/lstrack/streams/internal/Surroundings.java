package io.lstrack.streams.internal;

import io.lstrack.core.internal.protocol.Journal;
import io.lstrack.core.internal.protocol.Message.Tick;
import org.apache.kafka.streams.processor.api.ProcessingContext;
import org.apache.kafka.streams.state.KeyValueBytesStoreSupplier;
import org.jspecify.annotations.Nullable;

/** What a processor needs to know and Kafka Streams does not tell it. */
sealed interface Surroundings extends AutoCloseable permits Cluster, TestDriver {

  /** These change when a topic is deleted and made again. */
  record TopicIds(String observations, String exchange) {}

  /**
   * How far a router has come.
   *
   * @param offset of its next observation, or -1 if it has not had one yet
   * @param arrival of its last observation
   */
  record Position(long offset, long arrival) {}

  TopicIds topicIds();

  KeyValueBytesStoreSupplier store(String name);

  /** When an observation with this timestamp reached Kafka. */
  long arrival(ProcessingContext context, long timestamp);

  /** The milliseconds between a router's ticks. */
  long tickIntervalMs();

  /** What the context's router can promise, or null if nothing is known yet. */
  @Nullable Tick tick(ProcessingContext context, Position position);

  /** The observations that the context's router has not had yet, roughly. */
  long backlog(ProcessingContext context, Position position);

  /** The context's partition of the exchange topic. */
  Journal journal(ProcessingContext context);

  @Override
  void close();
}
