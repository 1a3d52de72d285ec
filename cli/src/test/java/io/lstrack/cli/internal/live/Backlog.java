package io.lstrack.cli.internal.live;

import io.lstrack.core.AgentEstimate;
import io.lstrack.core.Site;
import io.lstrack.core.Tracker;
import io.lstrack.core.internal.input.config.ClientProperties;
import io.lstrack.producers.EstimateConsumer;
import io.lstrack.producers.ObservationProducer;
import io.lstrack.schemas.Estimate;
import io.lstrack.schemas.TrackerSerdes;
import io.lstrack.streams.internal.broker.Clients;
import io.lstrack.testing.Live;
import java.time.Duration;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.atomic.AtomicLong;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.serialization.Serde;

/**
 * Sends readings with gaps, always well ahead of a tracker's estimates, so that every fault strikes
 * in the middle of a step. The tracker's topics must exist.
 */
final class Backlog implements AutoCloseable {
  static final int MAX_STEPS = 20_000;
  private static final int STEPS_AHEAD = 200;

  private final Tracker tracker;
  private final Map<String, Object> client;
  private final List<Map<String, Double>> readings;
  private final AtomicLong reached = new AtomicLong(-1);
  private final Future<Integer> sent;
  private volatile boolean over;

  Backlog(Tracker tracker, Map<String, Object> client) {
    this(tracker, client, Live.readings(tracker, MAX_STEPS));
  }

  /** Sends the given readings, which are for the steps from 0 on. */
  Backlog(Tracker tracker, Map<String, Object> client, List<Map<String, Double>> readings) {
    this.tracker = tracker;
    this.client = client;
    this.readings = readings;
    ExecutorService threads = Executors.newCachedThreadPool();
    sent = threads.submit(this::sendAhead);
    threads.execute(this::follow);
    threads.shutdown();
  }

  /** The latest step with an estimate, or -1. */
  long reached() {
    return reached.get();
  }

  /** Stops sending, and returns the readings that were sent. */
  List<Map<String, Double>> finish() throws Exception {
    close();
    return readings.subList(0, sent.get());
  }

  /** Every record on the estimates topics. A repeat that differs is an element of its own. */
  Set<AgentEstimate> estimatesWithRepeats() {
    Set<Estimate> all = new HashSet<>();
    try (var consumer = Clients.consumer(ClientProperties.of(client));
        Serde<Estimate> serde = TrackerSerdes.estimates(client)) {
      consumer.assign(
          tracker.sites().stream()
              .map(Site::estimatesTopic)
              .flatMap(topic -> consumer.partitionsFor(topic).stream())
              .map(info -> new TopicPartition(info.topic(), info.partition()))
              .toList());
      consumer.seekToBeginning(List.of());
      Map<TopicPartition, Long> ends = consumer.endOffsets(consumer.assignment());
      while (ends.keySet().stream().anyMatch(p -> consumer.position(p) < ends.get(p))) {
        consumer
            .poll(Duration.ofMillis(100))
            .forEach(r -> all.add(serde.deserializer().deserialize(r.topic(), r.value())));
      }
    }
    return Set.copyOf(Live.comparable(all));
  }

  @Override
  public void close() {
    over = true;
  }

  private int sendAhead() throws InterruptedException {
    int step = 0;
    try (ObservationProducer producer =
        new ObservationProducer(tracker, Live.with(client, "delivery.timeout.ms", 600_000))) {
      for (; !over && step < readings.size(); Thread.sleep(5)) {
        for (; step < Math.min(readings.size(), reached.get() + STEPS_AHEAD); step++) {
          producer.send(tracker.timeline().timeOf(step), readings.get(step));
        }
      }
    }
    return step;
  }

  private void follow() {
    try (EstimateConsumer consumer = new EstimateConsumer(tracker, Live.fromStart(client))) {
      while (!over) {
        consumer
            .poll(Duration.ofMillis(100))
            .forEach(e -> reached.accumulateAndGet(e.getStep(), Math::max));
      }
    }
  }
}
