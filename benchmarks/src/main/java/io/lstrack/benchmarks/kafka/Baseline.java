package io.lstrack.benchmarks.kafka;

import io.lstrack.core.Site;
import io.lstrack.core.Tracker;
import io.lstrack.core.internal.input.config.ClientProperties;
import io.lstrack.streams.TrackerTopics;
import io.lstrack.streams.internal.broker.StreamsProperties;
import io.lstrack.streams.internal.topology.Sinks;
import java.util.Map;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;
import org.apache.kafka.common.serialization.ByteArraySerializer;
import org.apache.kafka.common.serialization.Serdes;
import org.apache.kafka.streams.KafkaStreams;
import org.apache.kafka.streams.Topology;
import org.apache.kafka.streams.processor.api.ProcessorSupplier;
import org.apache.kafka.streams.state.StoreBuilder;
import org.apache.kafka.streams.state.Stores;

/** One processor with one changelogged store, on a tracker's topics and under its properties. */
final class Baseline implements AutoCloseable {
  static final String STORE = "state";
  static final String EXCHANGE = "exchange";
  static final String ESTIMATES = "estimates";

  private final KafkaStreams streams;

  Baseline(
      Tracker tracker,
      Map<String, Object> client,
      String input,
      ProcessorSupplier<byte[], byte[], byte[], byte[]> processor,
      StoreBuilder<?> store) {
    Site site = tracker.site();
    TrackerTopics.create(tracker, site, client);
    ByteArraySerializer bytes = new ByteArraySerializer();
    Topology topology =
        new Topology()
            .addSource("input", new ByteArrayDeserializer(), new ByteArrayDeserializer(), input)
            .addProcessor("work", processor, "input")
            .addStateStore(store, "work")
            .addSink(EXCHANGE, site.exchangeTopic(), bytes, bytes, Sinks.BY_KEY, "work")
            .addSink(ESTIMATES, site.estimatesTopic(), bytes, bytes, "work");
    streams =
        new KafkaStreams(
            topology,
            new StreamsProperties(tracker, site, ClientProperties.of(client)).singleInput());
    streams.start();
    Contender.await(() -> streams.state() == KafkaStreams.State.RUNNING);
  }

  static StoreBuilder<?> store() {
    return Stores.keyValueStoreBuilder(
        Stores.persistentKeyValueStore(STORE), Serdes.Long(), Serdes.ByteArray());
  }

  @Override
  public void close() {
    streams.close();
    streams.cleanUp();
  }
}
