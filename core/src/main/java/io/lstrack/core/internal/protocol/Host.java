package io.lstrack.core.internal.protocol;

import io.lstrack.core.BadInputException;
import io.lstrack.core.internal.ByteReader;
import io.lstrack.core.internal.ByteWriter;
import io.lstrack.core.internal.Names;
import io.lstrack.core.internal.protocol.Message.Greeting;
import io.lstrack.core.internal.protocol.Message.Portion;
import io.lstrack.core.internal.protocol.Message.Readings;
import io.lstrack.core.internal.protocol.Message.Tick;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;

/**
 * The agents of one exchange partition. Their state and their output are a function of that
 * partition's records and of nothing else, so running the records again gives the same bits.
 */
final class Host {
  static final String RESET_ALL = "Stop every site, run 'lstrack reset' for each, and start again";

  private final Plan plan;
  private final Address address;
  private final String life;
  private final Map<Integer, Agent> agents = new TreeMap<>();
  private final Map<Integer, List<Agent>> listeners = new HashMap<>();
  private final Routers routers = new Routers();
  private final Map<String, String> livesOfSites = new TreeMap<>();
  private long offset = -1;

  /**
   * Starts before the partition's first record.
   *
   * @param life differs after each reset of the site
   */
  Host(Plan plan, Address address, String life, Store store) {
    this.plan = plan;
    this.address = address;
    this.life = life;
    for (int number : plan.layout().agentsAt(address)) {
      Agent agent = new Agent(plan, number, new Inbox(store, number, () -> offset));
      agents.put(number, agent);
      for (int neighbour : plan.tracker().graph().neighbours(number)) {
        listeners.computeIfAbsent(neighbour, sender -> new ArrayList<>()).add(agent);
      }
    }
  }

  void accept(long recordOffset, Message message, Outbox out) {
    if (offset < 0) {
      String site = plan.tracker().sites().get(address.site()).name();
      Greeting greeting = new Greeting(site, life, plan.shared().settings());
      plan.layout().foreignAudienceOf(address).forEach(other -> out.send(other, greeting));
    }
    offset = recordOffset;
    if (message instanceof Portion portion) {
      deliver(portion, out);
    } else if (message instanceof Readings readings && routers.isNew(readings.source())) {
      deliver(readings, out);
    } else if (message instanceof Tick tick) {
      routers.accept(tick);
      agents.values().forEach(agent -> agent.run(routers.clock(), out));
    } else if (message instanceof Greeting greeting) {
      check(greeting);
    }
  }

  private void deliver(Portion portion, Outbox out) {
    if (portion.fingerprint() != plan.digest()) {
      throw new BadInputException(
          "a portion was made with other settings. Give all sites the same. " + RESET_ALL);
    }
    for (Agent agent : listeners.getOrDefault(portion.sender(), List.of())) {
      agent.receive(portion);
      agent.run(routers.clock(), out);
    }
  }

  private void deliver(Readings all, Outbox out) {
    long arrival = routers.arrival(all.source(), all.arrival());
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
      agent.run(routers.clock(), out);
    }
  }

  private void check(Greeting greeting) {
    String site = "site " + Names.quote(greeting.site());
    String differences = plan.shared().differences(new Fingerprint(greeting.settings()), "there");
    if (!differences.isEmpty()) {
      throw new BadInputException(
          "%s has other settings: %s. Give all sites the same. %s"
              .formatted(site, differences, RESET_ALL));
    }
    String before = livesOfSites.putIfAbsent(greeting.site(), greeting.life());
    if (before != null && !before.equals(greeting.life())) {
      throw new BadInputException(site + " was reset, but this site was not. " + RESET_ALL);
    }
  }

  List<AgentStatus> status() {
    return agents.values().stream().map(agent -> agent.status(routers.clock())).toList();
  }

  /** An action that deletes what this state, and every later one, has no use for. */
  Runnable sweeper() {
    List<Runnable> sweepers =
        agents.values().stream().map(agent -> agent.sweeper(routers.clock())).toList();
    return () -> sweepers.forEach(Runnable::run);
  }

  byte[] save() {
    ByteWriter out = new ByteWriter().putLong(offset);
    routers.save(out);
    Wire.write(livesOfSites, out);
    agents.values().forEach(agent -> agent.save(out));
    return out.toBytes();
  }

  /** Takes on a saved state. The host must be new. */
  void load(byte[] state) {
    ByteReader in = new ByteReader(state);
    offset = in.getLong();
    routers.load(in);
    livesOfSites.putAll(Wire.readSettings(in));
    agents.values().forEach(agent -> agent.load(in));
  }
}
