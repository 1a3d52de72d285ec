package io.lstrack.core.internal.link;

import io.lstrack.core.internal.exchange.Message.Progress;
import io.lstrack.core.internal.exchange.Message.Pulse;
import io.lstrack.core.internal.time.Time;
import java.util.Arrays;
import java.util.function.ToLongFunction;

/** The latest pulse of each of a site's hosts. */
final class Pulses {
  private static final long CURRENT_MS = 2_000;
  private static final long LATELY_MS = 1_000;

  private final Pulse[] latest;
  private final long[] heardAt;
  private long busyAt = Time.BEFORE_ALL;

  Pulses(int hosts) {
    latest = new Pulse[hosts];
    Arrays.setAll(latest, host -> new Pulse(host, Time.BEFORE_ALL, Time.BEFORE_ALL, false));
    heardAt = new long[hosts];
    Arrays.fill(heardAt, Time.BEFORE_ALL);
  }

  void add(Pulse pulse, long now) {
    Pulse before = latest[pulse.partition()];
    if (pulse.clock() > before.clock()) {
      latest[pulse.partition()] = pulse;
      heardAt[pulse.partition()] = now;
      busyAt = pulse.busy() || pulse.nextStep() != before.nextStep() ? now : busyAt;
    }
  }

  Progress progress(long now) {
    return new Progress(
        now - Arrays.stream(heardAt).min().orElseThrow(),
        now - lowest(Pulse::clock) <= CURRENT_MS,
        lowest(Pulse::nextStep),
        now - busyAt <= LATELY_MS);
  }

  private long lowest(ToLongFunction<Pulse> field) {
    return Arrays.stream(latest).mapToLong(field).min().orElseThrow();
  }
}
