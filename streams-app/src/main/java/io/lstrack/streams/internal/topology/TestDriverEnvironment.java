package io.lstrack.streams.internal.topology;

import io.lstrack.core.Tracker;
import io.lstrack.core.internal.protocol.driver.SiteProtocol;
import io.lstrack.core.internal.protocol.exchange.Message.EndOffsets;
import io.lstrack.core.internal.protocol.exchange.Message.Tick;
import io.lstrack.core.internal.protocol.storage.Journal;
import io.lstrack.core.internal.protocol.storage.Store;
import io.lstrack.core.internal.support.Limits;
import io.lstrack.streams.internal.broker.Input;
import io.lstrack.streams.internal.broker.Topics.TopicIds;
import java.io.Reader;
import java.util.LinkedHashMap;
import java.util.Map;
import org.apache.kafka.streams.processor.api.ProcessingContext;
import org.apache.kafka.streams.state.KeyValueBytesStoreSupplier;
import org.apache.kafka.streams.state.Stores;
import org.jspecify.annotations.Nullable;

/** {@code TopologyTestDriver}: one partition, a mock clock, no lag and no faults. */
final class TestDriverEnvironment implements Environment {
  private final SiteProtocol protocol;

  TestDriverEnvironment(SiteProtocol protocol) {
    this.protocol = protocol;
  }

  @Override
  public SiteProtocol protocol() {
    return protocol;
  }

  @Override
  public TopicIds topicIds() {
    Tracker tracker = protocol.tracker();
    Map<String, String> ids = new LinkedHashMap<>();
    Input.topics(tracker, tracker.site()).forEach(topic -> ids.put(topic, topic));
    return new TopicIds(Input.of(ids), "test");
  }

  @Override
  public KeyValueBytesStoreSupplier store(String name) {
    return Stores.inMemoryKeyValueStore(name);
  }

  @Override
  public void connect() {}

  @Override
  public int tuneTopics() {
    return Limits.RECORD_BYTES;
  }

  @Override
  public long now() {
    return System.currentTimeMillis();
  }

  @Override
  public long tickIntervalMs() {
    return 1;
  }

  @Override
  public RouterProgress progress(Input input, ProcessingContext context, Store store) {
    return new RouterProgress() {
      @Override
      public long receive(long offset, long timestamp) {
        return context.currentSystemTimeMs();
      }

      @Override
      public Tick tick() {
        return new Tick(0, 1, context.currentSystemTimeMs(), -1);
      }
    };
  }

  /** None are needed, since the router ticks whenever the driver's clock moves. */
  @Override
  public @Nullable EndOffsets endOffsets() {
    return null;
  }

  @Override
  public Journal journal(ProcessingContext context) {
    return new Journal() {
      private long trimmed;

      @Override
      public void read(long from, long to, Reader reader) {
        throw new IllegalStateException("a test driver cannot go on after a failure");
      }

      @Override
      public long committed() {
        return Long.MAX_VALUE;
      }

      @Override
      public void trim(long offset) {
        trimmed = offset;
      }

      @Override
      public long trimmed() {
        return trimmed;
      }
    };
  }

  @Override
  public void close() {}
}
