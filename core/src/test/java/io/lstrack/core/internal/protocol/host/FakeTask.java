package io.lstrack.core.internal.protocol.host;

import io.lstrack.core.AgentEstimate;
import io.lstrack.core.Rejection;
import io.lstrack.core.internal.protocol.change.Revisions;
import io.lstrack.core.internal.protocol.exchange.Message;
import io.lstrack.core.internal.protocol.exchange.Outbox;
import io.lstrack.core.internal.protocol.exchange.Routers;
import io.lstrack.core.internal.protocol.exchange.Source;
import io.lstrack.core.internal.protocol.exchange.Wire;
import io.lstrack.core.internal.protocol.host.FakeKafka.Change;
import io.lstrack.core.internal.protocol.host.FakeKafka.Log;
import io.lstrack.core.internal.protocol.host.FakeKafka.Rejected;
import io.lstrack.core.internal.protocol.link.Border;
import io.lstrack.core.internal.protocol.plan.Address;
import io.lstrack.core.internal.protocol.plan.Plan;
import io.lstrack.core.internal.protocol.routing.DurableRouter;
import io.lstrack.core.internal.protocol.routing.Router;
import io.lstrack.core.internal.protocol.storage.Journal;
import io.lstrack.core.internal.protocol.storage.MemoryStore;
import java.io.Reader;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.SplittableRandom;
import java.util.function.Supplier;

/**
 * A Kafka Streams task under at-least-once, around the production router or host. Its writes wait
 * in a buffer per partition, and a commit first flushes them all.
 */
abstract sealed class FakeTask implements Outbox {
  final FakeKafka kafka;
  final Address address;
  private final Log<?> input;
  private final Map<Log<?>, Queue<Runnable>> buffers = new LinkedHashMap<>();
  int position;

  FakeTask(FakeKafka kafka, Address address, Log<?> input) {
    this.kafka = kafka;
    this.address = address;
    this.input = input;
    position = input.committed;
  }

  abstract void process(int offset);

  abstract void punctuate();

  /** The task that takes over, perhaps on this one's disk. */
  abstract FakeTask successor(boolean sameDisk);

  /** Processes up to so many records, and says whether there were any. */
  boolean poll(int most) {
    position = Math.max(position, input.start);
    int end = Math.min(input.records.size(), position + most);
    boolean any = position < end;
    for (; position < end; position++) {
      process(position);
    }
    return any;
  }

  /** Lets a prefix of each partition's buffer land. */
  void flushSome(SplittableRandom random) {
    for (Queue<Runnable> buffer : buffers.values()) {
      for (int left = random.nextInt(buffer.size() + 1); left > 0; left--) {
        buffer.remove().run();
      }
    }
  }

  void commit() {
    for (Queue<Runnable> buffer : buffers.values()) {
      buffer.forEach(Runnable::run);
      buffer.clear();
    }
    input.committed = position;
  }

  <T> void write(Log<T> log, T record) {
    buffers.computeIfAbsent(log, unused -> new ArrayDeque<>()).add(() -> log.records.add(record));
  }

  /** A store whose changes go to a changelog. */
  MemoryStore newStore(Supplier<FakeKafka.Changelog> changelog) {
    return new MemoryStore() {
      @Override
      public void put(byte[] key, byte[] value) {
        super.put(key, value);
        write(changelog.get(), new Change(key, value));
      }

      @Override
      public void delete(byte[] key) {
        super.delete(key);
        write(changelog.get(), new Change(key, null));
      }
    };
  }

  @Override
  public void send(Address to, Message message) {
    if (to.isModel()) {
      write(
          kafka.switches.computeIfAbsent(to.site(), site -> new Log<>()), (Message.Switch) message);
    } else if (to.isLink()) {
      write(
          kafka.link(address.site(), to.site()),
          new FakeKafka.Sent(kafka.now, Wire.encode(message)));
    } else {
      write(kafka.exchange.get(to), Wire.encode(message));
    }
  }

  @Override
  public void publish(AgentEstimate estimate) {
    write(kafka.estimates.get(estimate.agent()), estimate);
  }

  @Override
  public void reject(Source source, Rejection rejection) {
    write(
        kafka.rejects,
        new Rejected(address.site(), source, rejection.sensor(), rejection.reason()));
  }

  /** A partition of the observations topic. */
  static final class Routing extends FakeTask {
    private static final int BLOCK_OFFSETS = 8;

    private final Revisions revisions;
    private Router router;
    private final DurableRouter durable;
    private int tickedAt = -1;

    Routing(FakeKafka kafka, Address address, Revisions revisions) {
      super(kafka, address, kafka.observations.get(address));
      this.revisions = revisions;
      router = new Router(revisions, address.site(), Router.Feed.OPEN);
      FakeKafka.Changelog changelog =
          kafka.routerChangelogs.computeIfAbsent(address, any -> new FakeKafka.Changelog());
      MemoryStore store = newStore(() -> changelog);
      store.entries.putAll(changelog.compacted());
      durable = new DurableRouter(router, store, 0, this::routeAgain, BLOCK_OFFSETS, this);
    }

    @Override
    void process(int offset) {
      List<Arrival> log = kafka.observations.get(address).records;
      Arrival it = log.get(offset);
      refresh();
      durable.route(
          new Source(kafka.routerOf(address), offset),
          stamp(it),
          it.time(),
          it.values(),
          offset + 1 < log.size());
    }

    private void refresh() {
      if (revisions.latest() > router.revision()) {
        router = new Router(revisions, address.site(), Router.Feed.OPEN);
      }
      durable.use(router);
    }

    private long stamp(Arrival arrival) {
      return (isOnSource() ? kafka.now : arrival.at()) + kafka.skews[address.site()];
    }

    private boolean isOnSource() {
      return Routers.isOnSource(kafka.routerOf(address));
    }

    private void routeAgain(long from, long to, Outbox out) {
      for (int offset = (int) from; offset < to; offset++) {
        Arrival it = kafka.observations.get(address).records.get(offset);
        router.route(
            new Source(kafka.routerOf(address), offset), stamp(it), it.time(), it.values(), out);
      }
    }

    @Override
    void punctuate() {
      refresh();
      List<Arrival> log = kafka.observations.get(address).records;
      long behind = position == 0 || isOnSource() ? 0 : stamp(log.get(position - 1));
      long time = position == log.size() ? kafka.nowAt(address.site()) : behind;
      if (position != tickedAt) {
        durable.tick(
            new Message.Tick(
                kafka.routerOf(address),
                kafka.withSource ? 1 : kafka.routers,
                time,
                position,
                kafka.sources()),
            kafka.observations.get(address).committed);
      }
      tickedAt = position;
    }

    @Override
    FakeTask successor(boolean sameDisk) {
      return new Routing(kafka, address, revisions);
    }
  }

  /** A partition of the exchange topic. */
  static final class Hosting extends FakeTask implements Journal {
    /** A stale instance finds that its successor has trimmed what it would need. */
    static final class Overtaken extends RuntimeException {}

    final MemoryStore disk = newStore(() -> kafka.changelogs.get(address));
    final DurableHost host;

    /** Null unless the site's border runs here. */
    final FakeRelay relay;

    private final Revisions revisions;
    private final Log<byte[]> log;
    private final int snapshotBytes;
    private int checkpoint;

    Hosting(FakeKafka kafka, Address address, Revisions revisions, int snapshotBytes) {
      super(kafka, address, kafka.exchange.get(address));
      this.revisions = revisions;
      Plan plan = revisions.plan(0);
      this.snapshotBytes = snapshotBytes;
      log = kafka.exchange.get(address);
      String life = kafka.lives[address.site()];
      host = new DurableHost(revisions, address, life, disk, this, snapshotBytes);
      boolean hasBorder = plan.layout().isLinked() && address.partition() == Border.PARTITION;
      relay = hasBorder ? new FakeRelay(plan, life, this) : null;
    }

    @Override
    void process(int offset) {
      if (host.accept(offset, log.records.get(offset), this) instanceof Message.Pulse pulse) {
        relay.border.note(pulse, host.view(), kafka.nowAt(address.site()));
      }
    }

    @Override
    boolean poll(int most) {
      boolean copied = relay != null && relay.poll(most);
      return super.poll(most) || copied;
    }

    @Override
    void commit() {
      super.commit();
      if (relay != null) {
        relay.commit();
      }
    }

    @Override
    void punctuate() {
      long[] ends = new long[kafka.routers];
      Arrays.setAll(
          ends,
          router -> kafka.observations.get(new Address(address.site(), router)).records.size());
      host.advanceClock(
          new Message.EndOffsets(kafka.nowAt(address.site()), ends, kafka.sources()), this);
      host.cleanUp();
      if (relay != null) {
        relay.border.tick(kafka.nowAt(address.site()), this::send);
      }
    }

    /** A disk that survives keeps even what never reached the changelog. */
    @Override
    FakeTask successor(boolean sameDisk) {
      Hosting next = new Hosting(kafka, address, revisions, snapshotBytes);
      FakeKafka.Changelog changelog = kafka.changelogs.get(address);
      next.disk.entries.putAll(sameDisk ? disk.entries : changelog.compacted());
      if (sameDisk) {
        changelog.replay(checkpoint, next.disk.entries);
      }
      next.checkpoint = changelog.records.size();
      return next;
    }

    @Override
    public void read(long from, long to, Reader reader) {
      if (from < log.start) {
        throw new Overtaken();
      }
      for (long offset = from; offset < to; offset++) {
        reader.accept(offset, log.records.get((int) offset));
      }
    }

    @Override
    public long committed() {
      return log.committed;
    }

    @Override
    public void trim(long offset) {
      log.start = Math.max(log.start, (int) offset);
    }

    @Override
    public long trimmed() {
      return log.start;
    }
  }
}
