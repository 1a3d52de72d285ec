package io.lstrack.core.internal.protocol.link;

import io.lstrack.core.internal.protocol.Time;
import io.lstrack.core.internal.protocol.exchange.Message.Progress;
import io.lstrack.core.internal.protocol.exchange.Message.Pulse;
import io.lstrack.core.internal.protocol.exchange.NextSteps;
import java.util.Arrays;

/** The latest pulse of each of a site's hosts. */
final class Pulses {
  private static final long CURRENT_MS = 2_000;

  private final Pulse[] latest;
  private final long[] heardAt;

  Pulses(int hosts) {
    latest = new Pulse[hosts];
    NextSteps none = new NextSteps(Time.BEFORE_ALL, Time.BEFORE_ALL, Time.BEFORE_ALL);
    Arrays.setAll(latest, host -> new Pulse(host, Time.BEFORE_ALL, none));
    heardAt = new long[hosts];
    Arrays.fill(heardAt, Time.BEFORE_ALL);
  }

  void add(Pulse pulse, long now) {
    if (pulse.clock() > latest[pulse.partition()].clock()) {
      latest[pulse.partition()] = pulse;
      heardAt[pulse.partition()] = now;
    }
  }

  Progress progress(long now) {
    return new Progress(
        now - Arrays.stream(heardAt).min().orElseThrow(),
        Arrays.stream(latest).allMatch(pulse -> now - pulse.clock() <= CURRENT_MS),
        Arrays.stream(latest).map(Pulse::steps).reduce(NextSteps::merge).orElseThrow());
  }
}
