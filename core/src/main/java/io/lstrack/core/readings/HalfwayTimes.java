package io.lstrack.core.readings;

import io.lstrack.core.Timeline;
import java.time.Instant;
import java.util.Optional;

/**
 * Notices times that lie halfway between steps, as noon does between days. Each then falls to one
 * side or the other by chance.
 */
final class HalfwayTimes {
  private static final double NEARLY_HALF = 0.4;

  private final Timeline timeline;
  private long all;
  private long halfway;
  private Instant origin = Instant.EPOCH;

  HalfwayTimes(Timeline timeline) {
    this.timeline = timeline;
  }

  void add(Instant time, long step) {
    all++;
    Instant ofStep = timeline.timeOf(step);
    double periods = (time.toEpochMilli() - ofStep.toEpochMilli()) / timeline.periodMs();
    if (Math.abs(periods) >= NEARLY_HALF && halfway++ == 0) {
      origin = ofStep.plusMillis(Math.round(Math.copySign(timeline.periodMs() / 2, periods)));
    }
  }

  /** Times that are spread evenly, or come twice a step, give none. */
  Optional<String> note() {
    return 3 * halfway <= 2 * all
        ? Optional.empty()
        : Optional.of(
            "the times lie half a period off the steps, so they are moved, and two may fall into"
                + " one step; set 'origin: "
                + origin
                + "' in the tracker");
  }
}
