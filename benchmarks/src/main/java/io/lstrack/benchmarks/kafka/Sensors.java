package io.lstrack.benchmarks.kafka;

import io.lstrack.core.BadInputException;
import io.lstrack.core.Timeline;
import io.lstrack.producers.ObservationProducer;
import java.time.Instant;
import java.util.Map;

/** Sends a workload's readings, a step at a time from step 0 on. */
final class Sensors implements AutoCloseable {
  private final Workload workload;
  private final Timeline timeline;
  private final ObservationProducer producer;
  private long sent;

  Sensors(Workload workload, Map<String, Object> client) {
    this.workload = workload;
    timeline = workload.tracker().timeline();
    producer = new ObservationProducer(workload.tracker(), client);
  }

  Workload workload() {
    return workload;
  }

  /** How many steps have been sent in all. */
  long sent() {
    return sent;
  }

  /** A tracker would reject the readings of a step that is still to come. */
  void requireInThePast(int moreSteps) {
    if (timeline.timeOf(sent + moreSteps).isAfter(Instant.now())) {
      throw new BadInputException(
          "step %d lies in the future: run fewer steps, or give the case a shorter period"
              .formatted(sent + moreSteps));
    }
  }

  void send(int steps) {
    requireInThePast(steps);
    for (int left = steps; left > 0; left--, sent++) {
      Instant time = timeline.timeOf(sent);
      workload.observations(sent).forEach(values -> producer.send(time, values));
    }
  }

  @Override
  public void close() {
    producer.close();
  }
}
