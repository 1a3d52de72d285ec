package io.lstrack.schemas;

import java.nio.ByteBuffer;
import java.time.Instant;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** One record of each kind. */
final class Samples {
  static final Instant TIME = Instant.parse("2026-01-01T00:00:00Z");

  private Samples() {}

  static Observation observation() {
    Map<String, Double> values = new LinkedHashMap<>();
    values.put("s1", 2.5);
    values.put("s2", null);
    return new Observation(TIME, values);
  }

  static Estimate estimate() {
    Map<String, Double> values = new LinkedHashMap<>();
    values.put("z", -1.5);
    values.put("a", 2e23);
    return Estimate.newBuilder()
        .setAgent("north")
        .setStep(7)
        .setTime(TIME)
        .setStatus(Status.partial)
        .setValues(values)
        .setMissing(List.of("s2"))
        .setSuspects(List.of(new Suspect("s1", 4.0)))
        .setWarnings(List.of("rows contradict"))
        .setUndetermined(List.of("z"))
        .build();
  }

  static Reject reject() {
    ByteBuffer original = ByteBuffer.wrap(new byte[] {1, 2, 3});
    return new Reject("late", "too late", "t", 2, 9L, "s1", TIME, 2.5, original);
  }
}
