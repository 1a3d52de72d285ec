package io.lstrack.streams.internal.topology;

import io.lstrack.core.internal.protocol.exchange.Message.Tick;
import java.util.function.ObjLongConsumer;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.jspecify.annotations.Nullable;

/** How far a router has come in its partition, and what it can therefore promise the agents. */
interface RouterProgress extends AutoCloseable {

  /** Notes the next observation, and returns when it reached Kafka; on a source, by when. */
  long receive(long offset, long timestamp);

  /** Whether more observations are known to follow the last one received. */
  default boolean isBehind() {
    return false;
  }

  /** An offset that has been committed, perhaps some time ago. */
  default long committed() {
    return Long.MAX_VALUE;
  }

  /**
   * Shows committed observations again, each with its arrival. Only one that was behind needs it.
   */
  default void readAgain(
      long from, long to, ObjLongConsumer<ConsumerRecord<byte[], byte[]>> reader) {
    throw new IllegalStateException("this router is never behind");
  }

  /** The router's next tick, or null if it has nothing new to say. */
  @Nullable Tick tick();

  @Override
  default void close() {}
}
