package io.lstrack.benchmarks.kafka;

import io.lstrack.producers.ObservationProducer;
import java.util.Map;

/** Sends a workload's readings, a step at a time from step 0 on. */
final class Sensors implements AutoCloseable {
  private final Workload workload;
  private final ObservationProducer producer;
  private long sent;

  Sensors(Workload workload, Map<String, Object> client) {
    this.workload = workload;
    producer = new ObservationProducer(workload.tracker(), client);
  }

  /** Returns how many steps have been sent in all. */
  long send(int steps) {
    for (int left = steps; left > 0; left--, sent++) {
      producer.send(workload.tracker().timeline().timeOf(sent), workload.readings().apply(sent));
    }
    return sent;
  }

  @Override
  public void close() {
    producer.close();
  }
}
