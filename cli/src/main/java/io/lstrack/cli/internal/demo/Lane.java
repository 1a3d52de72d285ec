package io.lstrack.cli.internal.demo;

import io.lstrack.cli.internal.ScratchTracker;
import io.lstrack.core.Tracker;
import io.lstrack.core.internal.protocol.Plan;
import io.lstrack.core.internal.protocol.Router.Feed;
import io.lstrack.producers.EstimateConsumer;
import io.lstrack.producers.ObservationProducer;
import io.lstrack.schemas.Estimate;
import io.lstrack.streams.internal.Instance;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.apache.kafka.streams.KafkaStreams;
import org.jspecify.annotations.Nullable;

/** One law's way through Kafka: a producer, an instance and a consumer. */
record Lane(Plan plan, Instance instance, ObservationProducer producer, EstimateConsumer consumer) {
  /** Starts all three, and leaves them, and a named cluster's topics, to the clean-up. */
  static Lane start(Tracker tracker, Map<String, Object> client, boolean named, CleanUp cleanUp) {
    Plan plan = new Plan(tracker);
    return new Lane(
        plan,
        cleanUp.add(new ScratchTracker(plan, client, Feed.OPEN, named)).instances().get(0),
        cleanUp.add(new ObservationProducer(tracker, client)),
        cleanUp.add(new EstimateConsumer(tracker, client)));
  }

  boolean isRunning() {
    instance.throwIfFailed();
    return instance.streams().state() == KafkaStreams.State.RUNNING;
  }

  void send(long step, Map<String, @Nullable Double> readings) {
    producer.send(plan.tracker().timeline().timeOf(step), readings);
  }

  List<Estimate> poll() {
    instance.throwIfFailed();
    return consumer.poll(Duration.ZERO);
  }
}
