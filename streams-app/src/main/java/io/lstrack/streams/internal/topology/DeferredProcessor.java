package io.lstrack.streams.internal.topology;

import static java.util.Objects.requireNonNull;

import org.apache.kafka.streams.processor.api.Processor;
import org.apache.kafka.streams.processor.api.ProcessorContext;
import org.apache.kafka.streams.processor.api.Record;
import org.jspecify.annotations.Nullable;

/**
 * Builds a processor when its task starts. Kafka Streams calls a processor's supplier without a
 * context, and also while the topology is built, when no broker may be contacted yet.
 */
final class DeferredProcessor implements Processor<byte[], byte[], byte[], byte[]> {
  /** Builds a processor that is ready for its first record. */
  interface Factory {
    Processor<byte[], byte[], byte[], byte[]> start(ProcessorContext<byte[], byte[]> context);
  }

  private final Factory factory;
  private @Nullable Processor<byte[], byte[], byte[], byte[]> processor;

  DeferredProcessor(Factory factory) {
    this.factory = factory;
  }

  @Override
  public void init(ProcessorContext<byte[], byte[]> context) {
    processor = factory.start(context);
  }

  @Override
  public void process(Record<byte[], byte[]> record) {
    requireNonNull(processor).process(record);
  }

  /** Kafka Streams also closes a processor whose {@code init} has failed. */
  @Override
  public void close() {
    if (processor != null) {
      processor.close();
      processor = null;
    }
  }
}
