package io.lstrack.core.internal.protocol.exchange;

import io.lstrack.core.Timeline;
import io.lstrack.core.internal.math.SensorId;
import io.lstrack.core.internal.protocol.plan.View;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * A record on an exchange, link or model topic. All times are epoch milliseconds on the broker's
 * clock.
 */
public sealed interface Message {

  /**
   * The part of an observation that concerns one partition's agents.
   *
   * @param time as the sensor stamped it
   * @param arrival when the observation reached Kafka; 0 on a source topic, where that is not known
   * @param due when it may start a deadline: on arrival, but not before its step's time
   * @param lead how much further its step may lie beyond the last one than the time that has passed
   *     since; beyond that its date is doubted
   * @param sensors ascending {@link SensorId}s, as {@code Slots} gives them
   * @param values one per sensor, with NaN for "not coming"
   */
  record Readings(
      Source source,
      long step,
      long time,
      long arrival,
      long due,
      long lead,
      int[] sensors,
      double[] values)
      implements Message {}

  /** The parts of several observations, in order, which a backlog sends in one record. */
  record Batch(List<Readings> readings) implements Message {}

  /**
   * A router's watermark: it has forwarded every observation that arrived before this time.
   *
   * @param router its number among the {@link Routers}
   * @param routers the number of partitions of the observations topic
   * @param offset it has also forwarded every observation before this one; -1 if that is not known
   * @param sources the last router of each source topic
   */
  record Tick(int router, int routers, long time, long offset, List<Integer> sources)
      implements Message {
    /** That of a site without sources. */
    public Tick(int router, int routers, long time, long offset) {
      this(router, routers, time, offset, List.of());
    }
  }

  /**
   * Every observation that arrived before the time lies before these offsets. It advances the
   * watermark of each router that has come that far, so a router with nothing to do need not tick.
   *
   * @param offsets by partition of the observations topic, and then of each source topic
   * @param sources the last router of each of those
   */
  record EndOffsets(long time, long[] offsets, List<Integer> sources) implements Message {
    /** Those of a site without sources. */
    public EndOffsets(long time, long[] offsets) {
      this(time, offsets, List.of());
    }
  }

  /**
   * Part of an agent's estimate, for all of its neighbours in one partition.
   *
   * @param fingerprint of the settings that all sites share, or with links the digest of the view
   * @param exchange counts the sender's exchanges since its first in that view
   * @param part the place among the portions of this exchange
   * @param note only on part 0: a tally in an attempt's first exchanges, or an audit in its last
   * @param values the next entries of the attempt's estimates; none in an exchange for a note alone
   */
  record Portion(
      long fingerprint, int sender, long exchange, int part, @Nullable Note note, double[] values)
      implements Message {}

  /**
   * Sent once to each neighbouring site, which checks that the two fit together. On a link it
   * answers a hello that shows other settings.
   *
   * @param life changes when the site is reset
   * @param settings those that all sites share
   */
  record Greeting(String site, String life, Map<String, String> settings) implements Message {}

  /** The sender's view, which goes before any portion that is made in it. */
  record Announcement(View view) implements Message {}

  /** A host's word to its site's border that its clock has advanced. */
  record Pulse(int partition, long clock, NextSteps steps) implements Message {}

  /**
   * A border's word to its neighbour's, several times a second. It never enters a journal.
   *
   * @param fingerprint of the settings that all sites share
   * @param view the digest of the sender's
   * @param time on the sender's clock
   * @param echo the time of the last hello that it heard, plus the time since; NEVER if none
   * @param deafMs for how long it has heard nothing from the receiver
   */
  record Hello(long fingerprint, long view, long time, long echo, long deafMs, Progress progress)
      implements Message {}

  /**
   * How a site's hosts are getting on.
   *
   * @param stalledMs for how long the slowest host's clock has stood still
   * @param current whether all their clocks are near the present
   */
  record Progress(long stalledMs, boolean current, NextSteps steps) {}

  /** A router's word that the site has been given the revisions up to this one. */
  record Revised(int revision) implements Message {}

  /**
   * On the model topic: a piece of the bytes of a change.
   *
   * @param digest of all its bytes
   */
  record ChangePiece(int revision, long digest, int piece, int pieces, byte[] bytes)
      implements Message {}

  /** On the model topic: the agents have settled the step from which a revision is in force. */
  record Switch(int revision, long step) implements Message {
    /** A step's time can be counted in milliseconds, and so cannot be further back. */
    private static final long FIRST_STEP = Long.MIN_VALUE / 4;

    /** Empty if no step was asked for and none had run, so that it holds for all. */
    public Optional<Instant> time(Timeline timeline) {
      return step < FIRST_STEP ? Optional.empty() : Optional.of(timeline.timeOf(step));
    }
  }

  /** An empty record. Its sender reads the broker's clock from the append time that it gets. */
  record Probe() implements Message {}
}
