package io.lstrack.cli.internal.demo;

import io.lstrack.core.Tracker;
import io.lstrack.producers.EstimateConsumer;
import io.lstrack.producers.ObservationProducer;
import io.lstrack.schemas.Estimate;
import io.lstrack.streams.TrackerInstance;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.apache.kafka.streams.KafkaStreams;
import org.jspecify.annotations.Nullable;

/** One site of a tracker on Kafka, with a producer before it and a consumer behind it. */
record Pipeline(
    Tracker tracker,
    TrackerInstance instance,
    ObservationProducer producer,
    EstimateConsumer consumer) {

  /** Connects to a running instance, and leaves the closing of all three to the clean-up. */
  static Pipeline around(
      Tracker tracker, TrackerInstance instance, Map<String, Object> client, CleanUp cleanUp) {
    return new Pipeline(
        tracker,
        cleanUp.add(instance),
        cleanUp.add(new ObservationProducer(tracker, client)),
        cleanUp.add(new EstimateConsumer(tracker, instance.site(), client)));
  }

  boolean isRunning() {
    instance.throwIfFailed();
    return instance.streams().state() == KafkaStreams.State.RUNNING;
  }

  void send(long step, Map<String, @Nullable Double> readings) {
    Map<String, @Nullable Double> own = new LinkedHashMap<>(readings);
    tracker.model().sensors().stream()
        .filter(sensor -> !instance.site().agents().contains(sensor.agent()))
        .forEach(sensor -> own.remove(sensor.name()));
    producer.send(tracker.timeline().timeOf(step), own);
  }

  List<Estimate> poll() {
    instance.throwIfFailed();
    return consumer.poll(Duration.ZERO);
  }

  /** The mean size of the portion records so far. */
  double bytesPerPortion() {
    MeterRegistry meters = new SimpleMeterRegistry();
    instance.metrics().bindTo(meters);
    return meters.get("lstrack.portion").functionCounter().count()
        / meters.get("lstrack.portions").functionCounter().count();
  }
}
