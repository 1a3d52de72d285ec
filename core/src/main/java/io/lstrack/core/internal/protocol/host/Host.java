package io.lstrack.core.internal.protocol.host;

import io.lstrack.core.internal.math.SensorId;
import io.lstrack.core.internal.protocol.Format;
import io.lstrack.core.internal.protocol.agent.Agent;
import io.lstrack.core.internal.protocol.agent.AgentStatus;
import io.lstrack.core.internal.protocol.agent.Rules;
import io.lstrack.core.internal.protocol.change.Revisions;
import io.lstrack.core.internal.protocol.exchange.Message;
import io.lstrack.core.internal.protocol.exchange.Message.EndOffsets;
import io.lstrack.core.internal.protocol.exchange.Message.Greeting;
import io.lstrack.core.internal.protocol.exchange.Message.Portion;
import io.lstrack.core.internal.protocol.exchange.Message.Readings;
import io.lstrack.core.internal.protocol.exchange.Message.Tick;
import io.lstrack.core.internal.protocol.exchange.NextSteps;
import io.lstrack.core.internal.protocol.exchange.Outbox;
import io.lstrack.core.internal.protocol.legacy.ReleasedRules;
import io.lstrack.core.internal.protocol.plan.Address;
import io.lstrack.core.internal.protocol.plan.Plan;
import io.lstrack.core.internal.protocol.plan.View;
import io.lstrack.core.internal.protocol.storage.Store;
import io.lstrack.core.internal.protocol.time.ReadingStore;
import io.lstrack.core.internal.protocol.time.Watermarks;
import io.lstrack.core.internal.support.ByteReader;
import io.lstrack.core.internal.support.ByteWriter;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Queue;
import java.util.TreeMap;

/**
 * The agents of one exchange partition. Their state and their output are a function of that
 * partition's records and of nothing else, so running the records again gives the same bits.
 */
public final class Host {

  private final Address address;
  private final Neighbourhood neighbourhood;
  private final Map<Integer, Agent> agents = new TreeMap<>();
  private final Map<Integer, List<Agent>> listeners = new HashMap<>();
  private final List<ReadingStore> stores = new ArrayList<>();

  /** Portions between this host's agents. It is empty between records. */
  private final Queue<Portion> nearby = new ArrayDeque<>();

  private final Watermarks watermarks = new Watermarks();
  private long offset = -1;

  /**
   * Those of the latest format among the records so far. An earlier release stops at a record of a
   * later format, so all that it did lies before the first of those, and is repeated exactly.
   */
  private Rules rules = ReleasedRules.of(Format.FIRST);

  /** The offset of the last record in a snapshot of an earlier format that was migrated, or -1. */
  private long migratedAt = -1;

  /**
   * Starts before the partition's first record.
   *
   * @param life an id of the site's state, which changes when the site is reset
   */
  Host(Revisions revisions, Address address, String life, Store store) {
    Plan plan = revisions.plan(0);
    this.address = address;
    neighbourhood = new Neighbourhood(plan, address, life);
    for (int number : plan.layout().agentsAt(address)) {
      ReadingStore readings = new ReadingStore(store, number);
      stores.add(readings);
      Agent agent = new Agent(revisions, number, readings, nearby::add);
      agents.put(number, agent);
      for (int neighbour : plan.tracker().graph().neighbours(number)) {
        listeners.computeIfAbsent(neighbour, sender -> new ArrayList<>()).add(agent);
      }
    }
    followView();
  }

  void accept(long recordOffset, int version, Message message, Outbox out) {
    boolean upgraded = version > rules.format();
    rules = upgraded ? ReleasedRules.of(version) : rules;
    if (offset < 0) {
      neighbourhood.announce(out);
    } else if (upgraded && neighbourhood.view() != null) {
      // A neighbour that is upgraded later rejects this site's portions until then.
      neighbourhood.renew();
      adoptView(out);
    }
    offset = recordOffset;
    if (message instanceof Portion portion) {
      deliver(portion, out);
    } else if (message instanceof Readings readings) {
      deliver(readings, out);
    } else if (message instanceof Message.Batch batch) {
      batch.readings().forEach(readings -> deliver(readings, out));
    } else if (message instanceof Tick tick) {
      watermarks.accept(tick);
      runAll(out);
    } else if (message instanceof EndOffsets ends) {
      watermarks.accept(ends);
      runAll(out);
    } else if (message instanceof Message.Revised news) {
      agents.values().forEach(agent -> agent.receive(news));
      runAll(out);
    } else if (message instanceof Greeting greeting) {
      neighbourhood.check(greeting);
    } else if (message instanceof Message.Announcement news && neighbourhood.learn(news.view())) {
      adoptView(out);
    }
    while (!nearby.isEmpty()) {
      deliver(nearby.remove(), out);
    }
  }

  private void runAll(Outbox out) {
    agents.values().forEach(agent -> agent.run(watermarks.clock(), rules, out));
  }

  private void adoptView(Outbox out) {
    neighbourhood.announce(out);
    followView();
    runAll(out);
  }

  private void followView() {
    View view = neighbourhood.view();
    if (view != null) {
      agents.values().forEach(agent -> agent.follow(view, watermarks.clock()));
    }
  }

  private void deliver(Portion portion, Outbox out) {
    if (!neighbourhood.admits(portion)) {
      return;
    }
    for (Agent agent : listeners.getOrDefault(portion.sender(), List.of())) {
      agent.receive(portion);
      agent.run(watermarks.clock(), rules, out);
    }
  }

  private void deliver(Readings all, Outbox out) {
    if (!watermarks.isNew(all.source(), all.step())) {
      return;
    }
    long arrival = watermarks.arrival(all.source(), all.arrival());
    int[] sensors = all.sensors();
    for (int from = 0, to = 0; from < sensors.length; from = to) {
      int number = SensorId.agent(sensors[from]);
      while (to < sensors.length && SensorId.agent(sensors[to]) == number) {
        to++;
      }
      Readings report =
          new Readings(
              all.source(),
              all.step(),
              all.time(),
              arrival,
              Math.max(arrival, all.due()),
              all.lead(),
              Arrays.copyOfRange(sensors, from, to),
              Arrays.copyOfRange(all.values(), from, to));
      Agent agent = Objects.requireNonNull(agents.get(number));
      agent.receive(report, out);
      agent.run(watermarks.clock(), rules, out);
    }
  }

  View view() {
    return Objects.requireNonNull(neighbourhood.view());
  }

  Message.Pulse pulse() {
    long clock = watermarks.clock();
    return new Message.Pulse(
        address.partition(),
        clock,
        agents.values().stream()
            .map(it -> it.nextSteps(clock))
            .reduce(NextSteps::merge)
            .orElseThrow());
  }

  Watermarks watermarks() {
    return watermarks;
  }

  boolean isActiveAt(long time) {
    return agents.values().stream().anyMatch(agent -> agent.isActiveAt(time));
  }

  List<AgentStatus> status() {
    return agents.values().stream().map(agent -> agent.status(watermarks.clock(), rules)).toList();
  }

  /** An action that deletes the store's entries that neither this state nor a later one needs. */
  Runnable cleaner() {
    List<Runnable> cleaners =
        agents.values().stream().map(agent -> agent.cleaner(watermarks.clock())).toList();
    return () -> cleaners.forEach(Runnable::run);
  }

  private void flush() {
    stores.forEach(readings -> readings.flush(offset));
  }

  /** Moves the agents' readings to the store, and returns the rest of the state. */
  byte[] save() {
    flush();
    ByteWriter out = new ByteWriter().putByte(Format.CURRENT).putByte(rules.format());
    watermarks.save(out.putLong(offset).putLong(migratedAt));
    neighbourhood.save(out);
    agents.values().forEach(agent -> agent.save(out));
    return out.toBytes();
  }

  /** Takes on a saved state. The host must be new. */
  void load(byte[] state) {
    ByteReader in = new ByteReader(state);
    Format.read(in, "a snapshot");
    rules = ReleasedRules.of(in.getByte());
    offset = in.getLong();
    migratedAt = in.getLong();
    stores.forEach(readings -> readings.migratedAt(migratedAt));
    watermarks.load(in);
    neighbourhood.load(in);
    followView();
    agents.values().forEach(agent -> agent.load(in, ReleasedRules::of));
    flush();
  }
}
