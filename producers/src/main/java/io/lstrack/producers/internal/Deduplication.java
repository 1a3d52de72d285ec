package io.lstrack.producers.internal;

import io.lstrack.schemas.Estimate;
import io.lstrack.schemas.Reject;
import java.nio.ByteBuffer;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import org.apache.kafka.clients.consumer.ConsumerRecord;

/** Filters that let each record through once, however often a fault had it written. */
final class Deduplication {
  // A repeat follows its original by at most what was written between two commits.
  private static final int REJECTS_REMEMBERED = 200_000;

  private record Series(String agent, String life) {}

  private record RejectKey(String topic, ByteBuffer key) {}

  private Deduplication() {}

  /**
   * Drops repeated estimates. Between two resets an agent's steps only rise, so an estimate whose
   * step is not above the agent's last is a repeat.
   */
  static Predicate<ConsumerRecord<byte[], Estimate>> newEstimates() {
    Map<Series, Long> lastStep = new HashMap<>();
    return record -> {
      Estimate estimate = record.value();
      Series series = new Series(estimate.getAgent(), estimate.getLife());
      Long last = lastStep.get(series);
      if (last != null && estimate.getStep() <= last) {
        return false;
      }
      lastStep.put(series, estimate.getStep());
      return true;
    };
  }

  /** A repeated reject has the key of the first. */
  static Predicate<ConsumerRecord<byte[], Reject>> newRejects() {
    Set<RejectKey> seen = new LinkedHashSet<>();
    return record -> {
      if (seen.size() > REJECTS_REMEMBERED) {
        seen.remove(seen.iterator().next());
      }
      return record.key() == null
          || seen.add(new RejectKey(record.topic(), ByteBuffer.wrap(record.key())));
    };
  }
}
