package io.lstrack.core.internal.protocol.host;

import io.lstrack.core.AgentEstimate;
import io.lstrack.core.Rejection;
import io.lstrack.core.internal.protocol.Time;
import io.lstrack.core.internal.protocol.agent.AgentStatus;
import io.lstrack.core.internal.protocol.change.Revisions;
import io.lstrack.core.internal.protocol.exchange.Message;
import io.lstrack.core.internal.protocol.exchange.Message.EndOffsets;
import io.lstrack.core.internal.protocol.exchange.Outbox;
import io.lstrack.core.internal.protocol.exchange.Source;
import io.lstrack.core.internal.protocol.exchange.Wire;
import io.lstrack.core.internal.protocol.legacy.SnapshotMigration;
import io.lstrack.core.internal.protocol.link.Border;
import io.lstrack.core.internal.protocol.plan.Address;
import io.lstrack.core.internal.protocol.plan.Plan;
import io.lstrack.core.internal.protocol.plan.View;
import io.lstrack.core.internal.protocol.storage.Journal;
import io.lstrack.core.internal.protocol.storage.Keys;
import io.lstrack.core.internal.protocol.storage.Snapshots;
import io.lstrack.core.internal.protocol.storage.Store;
import java.util.List;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * A host that survives faults under at-least-once delivery.
 *
 * <p>After a fault, records come again from the committed offset. What the records before it caused
 * is safe; of the rest, any part may have been lost. So the host returns to exactly that offset,
 * however much further its store had come: it loads a snapshot from before it, and silently runs
 * the journal up to it. The records that follow then send again all that may not have landed.
 *
 * <p>When to take a snapshot depends on the records alone, so every instance takes the same ones.
 */
public final class DurableHost {
  /**
   * The bytes of records between snapshots. Recovery reruns about that much, plus the records since
   * the last commit.
   */
  public static final int SNAPSHOT_INTERVAL_BYTES = 256 * 1024;

  private static final long MAX_IDLE_INTERVAL_MS = 10_000;

  private static final Outbox DISCARD =
      new Outbox() {
        @Override
        public void send(Address to, Message message) {}

        @Override
        public void publish(AgentEstimate estimate) {}

        @Override
        public void reject(Source source, Rejection rejection) {}
      };

  private final Address address;
  private final boolean linked;
  private final long idleIntervalMs;
  private final Supplier<Host> newHost;
  private final Snapshots snapshots;
  private final Snapshots releasedSnapshots;
  private final UnaryOperator<byte[]> migration;
  private final Journal journal;
  private final int intervalBytes;

  /** By snapshot: what to delete once no recovery can start before it. */
  private final NavigableMap<Long, Runnable> cleaners = new TreeMap<>();

  private Host host;

  /** The offset that continues the host's state; none at first, or after a failure. */
  private long expected = -1;

  private long bytesToSnapshot;

  // These three pace the clock's messages. They are not part of the state.
  private @Nullable EndOffsets unsent;
  private long endOffsetsSentAt = Time.BEFORE_ALL;
  private long pulseSentAt = Time.BEFORE_ALL;

  /**
   * Creates a host that recovers on its first record.
   *
   * @param life an id of the site's state, which changes when the site is reset
   * @param intervalBytes the least amount of records between two snapshots
   */
  public DurableHost(
      Revisions revisions,
      Address address,
      String life,
      Store store,
      Journal journal,
      int intervalBytes) {
    Plan plan = revisions.plan(0);
    this.address = address;
    linked = plan.layout().isLinked();
    idleIntervalMs = linked ? 0 : Math.min(plan.graceMs() / 2, MAX_IDLE_INTERVAL_MS);
    this.journal = journal;
    this.intervalBytes = intervalBytes;
    newHost = () -> new Host(revisions, address, life, store);
    host = newHost.get();
    snapshots = new Snapshots(store, Keys.SNAPSHOT);
    releasedSnapshots = new Snapshots(store, Keys.RELEASED_SNAPSHOT);
    migration = state -> SnapshotMigration.migrate(state, revisions, address);
  }

  /** Runs the partition's next record. Returns its message, or null if no tracker wrote it. */
  public @Nullable Message accept(long offset, byte @Nullable [] record, Outbox out) {
    // A gap also opens under a stale instance, when its successor trims the journal.
    if (offset != expected) {
      recover(offset);
    }
    expected = -1;
    Message message = run(offset, record, out);
    expected = offset + 1;
    if (message instanceof Message.Portion) {
      // A neighbour may have told an idle agent of a deadline that has just passed.
      sendEndOffsets(out);
    }
    return message;
  }

  /**
   * Advances the agents' clock, by writing the observations topic's end offsets to their partition.
   * Idle agents get them only twice per grace. That is enough, since a complete step runs at once
   * as long as the clock is less than a grace behind. With links they get them every time, because
   * a clock that advances is the site's sign of life.
   */
  public void advanceClock(EndOffsets ends, Outbox out) {
    unsent = ends;
    long known = Math.max(host.watermarks().clock(), endOffsetsSentAt);
    if (ends.time() - known >= idleIntervalMs || host.isActiveAt(ends.time())) {
      sendEndOffsets(out);
    }
    if (linked && host.watermarks().clock() > pulseSentAt) {
      pulseSentAt = host.watermarks().clock();
      out.send(new Address(address.site(), Border.PARTITION), host.pulse());
    }
  }

  /** Only a tracker with links has one. */
  public View view() {
    return host.view();
  }

  /** The router that holds the clock back. */
  public int slowestRouter() {
    return host.watermarks().slowestRouter();
  }

  /** Deletes the part of the journal and of the store that no recovery will need. */
  public void cleanUp() {
    Long safe = cleaners.floorKey(journal.committed());
    if (safe != null) {
      journal.trim(safe);
    }
    // Clean the store only as far as the journal is known to be trimmed. A consumer whose offsets
    // have expired resumes at the journal's start, and needs the snapshot there.
    var oldest = cleaners.floorEntry(journal.trimmed());
    if (oldest != null) {
      oldest.getValue().run();
      snapshots.deleteBefore(oldest.getKey());
      releasedSnapshots.deleteBefore(oldest.getKey());
      cleaners.headMap(oldest.getKey(), true).clear();
    }
  }

  /** What the agents are doing. */
  public List<AgentStatus> status() {
    return host.status();
  }

  private void sendEndOffsets(Outbox out) {
    if (unsent != null && unsent.time() > Math.max(host.watermarks().clock(), endOffsetsSentAt)) {
      out.send(address, unsent);
      endOffsetsSentAt = unsent.time();
    }
    unsent = null;
  }

  private void recover(long committed) {
    expected = -1;
    host = newHost.get();
    cleaners.clear();
    bytesToSnapshot = intervalBytes;
    long own = snapshots.latestUpTo(committed);
    long start = own > 0 ? own : releasedSnapshots.latestUpTo(committed);
    if (start > 0) {
      byte[] state = (own > 0 ? snapshots : releasedSnapshots).get(start);
      host.load(own > 0 ? state : migration.apply(state));
      // With the stored length, the first snapshot after an upgrade falls where the earlier release
      // took its next. So that release's later snapshots, which may be torn, are never loaded.
      noteSnapshot(start, state);
    }
    if (start < committed) {
      journal.read(start, committed, (offset, record) -> run(offset, record, DISCARD));
    }
  }

  private @Nullable Message run(long offset, byte @Nullable [] record, Outbox out) {
    Message message = Wire.decode(record);
    if (record == null || message == null) {
      return null;
    }
    host.accept(offset, Wire.versionOf(record), message, out);
    bytesToSnapshot -= record.length;
    if (bytesToSnapshot <= 0) {
      byte[] state = host.save();
      snapshots.put(offset + 1, state);
      noteSnapshot(offset + 1, state);
    }
    return message;
  }

  private void noteSnapshot(long offset, byte[] state) {
    cleaners.put(offset, host.cleaner());
    // The changelog should carry much less than the journal, but a rerun must stay short.
    long forLargeState = Math.min(8L * state.length, 2L * state.length + 64L * intervalBytes);
    bytesToSnapshot = Math.max(intervalBytes, forLargeState);
  }
}
