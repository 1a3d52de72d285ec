package io.lstrack.streams.internal.topology;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.lstrack.core.AgentEstimate;
import io.lstrack.streams.internal.metrics.Activity;
import io.lstrack.streams.internal.topology.RecordCodec.Encoded;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BiConsumer;
import java.util.function.Consumer;

/**
 * Holds a task's estimates, and then encodes and counts them together. Sent in a row, they take far
 * fewer requests than if each went when it is ready.
 */
final class EstimateBuffer {
  /** Bounds the heap of waiting estimates. The rest of an estimate counts as 20 values. */
  private static final int MAX_WAITING_VALUES = 100_000;

  private final String topic;
  private final String life;
  private final RecordCodec codec;
  private final Activity activity;
  private final Consumer<AgentEstimate> onWarnings;
  private final List<AgentEstimate> estimates = new ArrayList<>();

  /** Calls {@code onWarnings} with each estimate that has warnings, once it has been written. */
  EstimateBuffer(
      String topic,
      String life,
      RecordCodec codec,
      Activity activity,
      Consumer<AgentEstimate> onWarnings) {
    this.topic = topic;
    this.life = life;
    this.codec = codec;
    this.activity = activity;
    this.onWarnings = onWarnings;
  }

  void add(AgentEstimate estimate) {
    estimates.add(estimate);
  }

  /** Judges by the size of the last estimate, so one must have been added. */
  boolean isFull() {
    AgentEstimate last = estimates.get(estimates.size() - 1);
    return estimates.size() * (last.values().size() + last.missing().size() + 20L)
        >= MAX_WAITING_VALUES;
  }

  /** Hands on each estimate's key and value. The buffer is then empty, even after a failure. */
  void drainTo(BiConsumer<byte[], Encoded> out) {
    if (estimates.isEmpty()) {
      return;
    }
    try {
      List<Encoded> values = estimates.stream().map(it -> codec.encode(topic, it, life)).toList();
      for (int i = 0; i < values.size(); i++) {
        AgentEstimate estimate = estimates.get(i);
        out.accept(estimate.agent().getBytes(UTF_8), values.get(i));
        activity.countEstimate(estimate.step());
        activity.chiSquared().add(estimate);
        if (!estimate.warnings().isEmpty()) {
          activity.countWarnedEstimate();
          onWarnings.accept(estimate);
        }
      }
    } finally {
      estimates.clear();
    }
  }
}
