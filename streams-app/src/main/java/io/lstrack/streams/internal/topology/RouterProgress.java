package io.lstrack.streams.internal.topology;

import io.lstrack.core.internal.protocol.exchange.Message.Tick;
import java.util.function.ObjLongConsumer;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.jspecify.annotations.Nullable;

/**
 * Follows a router through its partition, and works out the time before which it has forwarded
 * every record.
 */
interface RouterProgress extends AutoCloseable {

  /**
   * Notes the next record, and returns the time at which it reached Kafka. For a record on a
   * source, whose time stamp is the producer's, it returns a time by which the record had arrived.
   */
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
   * Reads committed records again, each with its arrival time. Only a router that has been behind
   * needs this, since only such a router holds readings back.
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
