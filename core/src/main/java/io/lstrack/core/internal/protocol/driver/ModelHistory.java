package io.lstrack.core.internal.protocol.driver;

import static java.util.Objects.requireNonNull;

import io.lstrack.core.Timeline;
import io.lstrack.core.Tracker;
import io.lstrack.core.internal.math.law.ClassicSettings;
import io.lstrack.core.internal.protocol.Time;
import io.lstrack.core.internal.protocol.change.Change;
import io.lstrack.core.internal.protocol.change.Slots;
import io.lstrack.core.internal.protocol.exchange.Message;
import io.lstrack.core.internal.protocol.exchange.Message.ChangePiece;
import io.lstrack.core.internal.protocol.exchange.Wire;
import io.lstrack.core.internal.protocol.plan.Plan;
import io.lstrack.core.internal.support.ByteWriter;
import java.io.ByteArrayOutputStream;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * What a site's model topic says: the settings that the site started with, each change since, and
 * the steps at which the agents have switched. Of two changes with the same number the first to be
 * complete counts. Until there is one, the first settings may be written again. It is thread-safe.
 */
public final class ModelHistory {
  /** As a change's earliest step, this asks for whichever step comes next. */
  public static final long NEXT_STEP = Time.BEFORE_ALL;

  private static final int PIECE_BYTES = 128 * 1024;

  private final List<byte[]> revisions = new ArrayList<>();
  private final NavigableMap<Integer, Long> switches = new TreeMap<>();
  private final Map<Long, NavigableMap<Integer, byte[]>> incomplete = new HashMap<>();

  /**
   * When a revision took effect.
   *
   * @param time of the first step under it, or null for the tracker's first step
   */
  public record Switch(int revision, @Nullable Instant time) {}

  /** The values of the records that propose a tracker's settings as a revision. */
  public static List<byte[]> recordsOf(int revision, Tracker tracker, long fromStep) {
    byte[] bytes = Change.to(tracker, fromStep).toBytes();
    long digest = new ByteWriter().putInt(revision).putBytes(bytes).digest();
    int pieces = (bytes.length + PIECE_BYTES - 1) / PIECE_BYTES;
    List<byte[]> records = new ArrayList<>();
    for (int piece = 0; piece < pieces; piece++) {
      int end = Math.min(bytes.length, (piece + 1) * PIECE_BYTES);
      byte[] part = Arrays.copyOfRange(bytes, piece * PIECE_BYTES, end);
      records.add(Wire.encode(new ChangePiece(revision, digest, piece, pieces, part)));
    }
    return records;
  }

  /** Takes the value of the topic's next record. */
  public synchronized void accept(byte @Nullable [] record) {
    Message message = Wire.decode(record);
    if (message instanceof Message.Switch settled) {
      switches.putIfAbsent(settled.revision(), settled.step());
    } else if (message instanceof ChangePiece it) {
      NavigableMap<Integer, byte[]> pieces =
          incomplete.computeIfAbsent(it.digest(), digest -> new TreeMap<>());
      pieces.put(it.piece(), it.bytes());
      if (pieces.size() == it.pieces()) {
        incomplete.remove(it.digest());
        ByteArrayOutputStream whole = new ByteArrayOutputStream();
        pieces.values().forEach(whole::writeBytes);
        if (it.revision() == 0 && revisions.size() == 1) {
          revisions.clear();
        }
        if (it.revision() == revisions.size()) {
          revisions.add(whole.toByteArray());
        }
      }
    }
  }

  /** How many revisions there are. The first settings count as one. */
  public synchronized int size() {
    return revisions.size();
  }

  /** Whether a revision is the one that {@link #recordsOf} proposes for these arguments. */
  public synchronized boolean has(int revision, Tracker tracker, long fromStep) {
    return revision < revisions.size()
        && Arrays.equals(revisions.get(revision), Change.to(tracker, fromStep).toBytes());
  }

  /** Whether a tracker has the sensors, the filter and the hold of a revision. */
  public boolean isMetBy(int revision, Tracker tracker) {
    return get(revision).isMetBy(tracker);
  }

  /** A tracker with its sensors, filter and hold replaced by those of a revision. */
  public Tracker applyTo(int revision, Tracker tracker) {
    return get(revision).applyTo(tracker);
  }

  /** The agents' decision on a revision, or on a later one that has taken its place. */
  public synchronized Optional<Switch> switchOf(int revision, Timeline timeline) {
    return Optional.ofNullable(switches.ceilingEntry(revision))
        .map(it -> new Message.Switch(it.getKey(), it.getValue()))
        .map(it -> new Switch(it.revision(), it.time(timeline).orElse(null)));
  }

  /** Refuses a tracker that differs from the first settings in what no change can alter. */
  public void requireApplicable(Tracker tracker) {
    Change.to(tracker, 0).requireToFollow(get(0));
  }

  /** Refuses a tracker whose sensors, with those of all revisions, are too many to number. */
  public void requireSlots(Tracker tracker) {
    Slots slots = Slots.of(tracker);
    for (int revision = 0; revision < size(); revision++) {
      slots = slots.with(get(revision).model(), tracker.graph());
    }
  }

  /** The gains and scales that a tracker under the classic law started with, and so keeps. */
  public ClassicSettings classicSettings(Tracker tracker) {
    return requireNonNull(Plan.of(applyTo(0, tracker)).laws().classic());
  }

  synchronized Change get(int revision) {
    return Change.of(revisions.get(revision));
  }
}
