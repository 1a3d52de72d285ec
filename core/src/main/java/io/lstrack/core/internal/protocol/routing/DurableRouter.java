package io.lstrack.core.internal.protocol.routing;

import io.lstrack.core.AgentEstimate;
import io.lstrack.core.Rejection;
import io.lstrack.core.internal.protocol.exchange.Message;
import io.lstrack.core.internal.protocol.exchange.Message.Readings;
import io.lstrack.core.internal.protocol.exchange.Message.Tick;
import io.lstrack.core.internal.protocol.exchange.Outbox;
import io.lstrack.core.internal.protocol.exchange.Source;
import io.lstrack.core.internal.protocol.exchange.Wire;
import io.lstrack.core.internal.protocol.plan.Address;
import io.lstrack.core.internal.protocol.storage.Keys;
import io.lstrack.core.internal.protocol.storage.Store;
import io.lstrack.core.internal.support.ByteReader;
import io.lstrack.core.internal.support.ByteWriter;
import java.time.Instant;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * A router that sends a backlog's readings in batches, and loses none to a fault.
 *
 * <p>Kafka Streams may commit an offset at any time, also while readings before it are held back.
 * So a router that takes over first routes the latest committed observations again; hosts drop
 * those that they have. The store says where to begin. Every instance sends all that it holds
 * before it enters the next <em>block</em> of offsets, so once an observation is committed, nothing
 * before its block can be lost. A tracker that has never held anything back has no such entry.
 */
public final class DurableRouter {
  public static final int BLOCK_OFFSETS = 256;

  private static final int MAX_BATCH_BYTES = 128 * 1024;
  private static final long NONE = -1;

  /** The router's partition. */
  public interface Input {
    /** Routes the observations from offset {@code from}, inclusive, to {@code to}, exclusive. */
    void routeAgain(long from, long to, Outbox out);
  }

  private Router router;
  private int announced;

  private final Store store;
  private final byte[] key;
  private final Input input;
  private final int blockOffsets;
  private final Batches batches;

  /** The first observation of each block that may not be committed yet. */
  private final Deque<Long> entered = new ArrayDeque<>();

  private long block = NONE;

  /** This instance holds nothing before it, and never will. */
  private long firstOffset = NONE;

  /** All before this offset has reached the hosts. */
  private long forwarded;

  /** All before this offset has been routed again, if it had to be. */
  private long resumed;

  /** Keeps its entry in the store under the first router of its topic. */
  public DurableRouter(
      Router router, Store store, int firstRouter, Input input, int blockOffsets, Outbox out) {
    this.router = router;
    this.store = store;
    key = Keys.FORWARDED.ofTopic(firstRouter);
    this.input = input;
    this.blockOffsets = blockOffsets;
    batches = new Batches(out);
    byte[] entry = store.get(key);
    forwarded = entry == null ? NONE : new ByteReader(entry).getLong();
    resumed = entry == null ? Long.MAX_VALUE : forwarded;
  }

  /**
   * Routes by this router from now on. If it knows of a new revision, the hosts are told before
   * they get any reading under it. Call it before the first observation too.
   */
  public void use(Router latest) {
    router = latest;
    if (latest.revision() > announced) {
      announced = latest.revision();
      latest.broadcast(new Message.Revised(announced), batches.out);
    }
  }

  /** The router whose revision the hosts have been told of. */
  public Router current() {
    return router;
  }

  /**
   * Routes the partition's next observation.
   *
   * @param more whether others are known to be waiting, so that its readings may wait for theirs
   */
  public void route(
      Source source,
      long arrival,
      Instant time,
      Map<String, ? extends @Nullable Double> values,
      boolean more) {
    long offset = source.offset();
    if (firstOffset == NONE) {
      resume(offset);
      firstOffset = offset;
    }
    if (offset / blockOffsets != block) {
      batches.flush();
      block = offset / blockOffsets;
      entered.add(offset);
    }
    router.route(source, arrival, time, values, batches);
    if (!more) {
      batches.flush();
    } else if (forwarded == NONE) {
      storeForwarded(firstOffset);
    }
  }

  /**
   * Sends all that is held, and then the tick.
   *
   * @param committed an offset of the partition that has been committed, perhaps some time ago
   */
  public void tick(Tick tick, long committed) {
    if (firstOffset == NONE) {
      resume(tick.offset());
    }
    batches.flush();
    router.broadcast(tick, batches.out);
    long safe = NONE;
    while (!entered.isEmpty() && entered.element() < committed) {
      safe = entered.remove() / blockOffsets * blockOffsets;
    }
    firstOffset = Math.max(firstOffset, safe);
    if (forwarded != NONE && safe > forwarded) {
      storeForwarded(safe);
    }
  }

  private void resume(long offset) {
    if (resumed < offset) {
      // Rejects are never held back, so these have been written.
      batches.rejecting = false;
      input.routeAgain(resumed, offset, batches);
      batches.rejecting = true;
      batches.flush();
      resumed = offset;
    }
  }

  private void storeForwarded(long offset) {
    forwarded = offset;
    store.put(key, new ByteWriter().putLong(offset).toBytes());
  }

  /** Holds readings back, by partition. */
  private static final class Batches implements Outbox {
    private final Outbox out;
    private final Map<Address, List<Readings>> held = new LinkedHashMap<>();
    private int bytes;
    private boolean rejecting = true;

    Batches(Outbox out) {
      this.out = out;
    }

    @Override
    public void send(Address to, Message message) {
      Readings readings = (Readings) message;
      bytes += Wire.sizeOf(readings);
      if (bytes > MAX_BATCH_BYTES) {
        flush();
        bytes = Wire.sizeOf(readings);
      }
      held.computeIfAbsent(to, address -> new ArrayList<>()).add(readings);
    }

    void flush() {
      held.forEach(
          (to, all) -> out.send(to, all.size() == 1 ? all.get(0) : new Message.Batch(all)));
      held.clear();
      bytes = 0;
    }

    @Override
    public void publish(AgentEstimate estimate) {
      out.publish(estimate);
    }

    @Override
    public void reject(Source source, Rejection rejection) {
      if (rejecting) {
        out.reject(source, rejection);
      }
    }
  }
}
