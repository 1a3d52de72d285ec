package io.lstrack.streams.internal.topology;

import io.lstrack.core.internal.protocol.driver.SiteProtocol;
import io.lstrack.core.internal.protocol.exchange.Message.EndOffsets;
import io.lstrack.core.internal.protocol.storage.Journal;
import io.lstrack.core.internal.protocol.storage.Store;
import io.lstrack.streams.internal.broker.Input;
import io.lstrack.streams.internal.broker.Topics.TopicIds;
import org.apache.kafka.streams.processor.api.ProcessingContext;
import org.apache.kafka.streams.state.KeyValueBytesStoreSupplier;
import org.jspecify.annotations.Nullable;

/**
 * The parts of a site that differ between a real cluster and {@code TopologyTestDriver}. {@link
 * Processors} takes from here what each processor needs.
 */
sealed interface Environment extends AutoCloseable
    permits ClusterEnvironment, TestDriverEnvironment {

  TopicIds topicIds();

  /** Starts to watch the brokers, which otherwise begins with the first processor. */
  void connect();

  /** The site under the settings that it started with, and the changes since. */
  SiteProtocol protocol();

  /** Makes the first settings known to whoever wants to change them. */
  default void publishFirstRevision() {}

  KeyValueBytesStoreSupplier store(String name);

  /** The brokers' time in epoch milliseconds, or this machine's until that is known. */
  long now();

  /** The milliseconds between a processor's chances to advance the agents' clock. */
  long tickIntervalMs();

  /**
   * Makes the topics' optional settings, once, and returns the most bytes that a reject's key and
   * value may have. Only a processor may call it, since the changelogs must exist.
   */
  int tuneTopics();

  /** Follows a router through the context's partition of an input. */
  RouterProgress progress(Input input, ProcessingContext context, Store store);

  /** The inputs' latest end offsets, or null if none are known. */
  @Nullable EndOffsets endOffsets();

  /** The context's partition of the exchange topic. */
  Journal journal(ProcessingContext context);

  @Override
  void close();
}
