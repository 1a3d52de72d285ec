package io.lstrack.core.internal.protocol.agent;

import static org.assertj.core.api.Assertions.assertThat;

import io.lstrack.core.AgentEstimate;
import io.lstrack.core.Rejection;
import io.lstrack.core.Tracker;
import io.lstrack.core.internal.math.SensorId;
import io.lstrack.core.internal.protocol.change.Revisions;
import io.lstrack.core.internal.protocol.exchange.Message;
import io.lstrack.core.internal.protocol.exchange.Message.Portion;
import io.lstrack.core.internal.protocol.exchange.Message.Readings;
import io.lstrack.core.internal.protocol.exchange.Outbox;
import io.lstrack.core.internal.protocol.exchange.Source;
import io.lstrack.core.internal.protocol.plan.Address;
import io.lstrack.core.internal.protocol.plan.Plan;
import io.lstrack.core.internal.protocol.plan.View;
import io.lstrack.core.internal.protocol.storage.MemoryStore;
import io.lstrack.core.internal.protocol.time.ReadingStore;
import io.lstrack.core.internal.support.ByteReader;
import io.lstrack.core.internal.support.ByteWriter;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;

/**
 * A tracker's agents, driven by hand and one exchange at a time. Each agent is saved and loaded
 * anew after every move, so whatever a test finds also holds across a snapshot in that phase.
 */
final class Lockstep implements Outbox {
  final List<AgentEstimate> estimates = new ArrayList<>();
  final List<Message.Switch> switches = new ArrayList<>();

  /** By agent. */
  final List<Revisions> revisions = new ArrayList<>();

  private final Tracker tracker;
  private final List<Agent> agents = new ArrayList<>();
  private final List<ReadingStore> stores = new ArrayList<>();
  private final Set<Portion> underWay = new LinkedHashSet<>();
  private View view;
  private long clock;
  private long offset;

  /** Takes one tracker for all agents, or one for each. */
  Lockstep(List<Tracker> files) {
    tracker = files.get(0);
    for (int agent = 0; agent < tracker.graph().agents().size(); agent++) {
      revisions.add(new Revisions(Plan.of(files.get(agent % files.size()))));
      stores.add(new ReadingStore(new MemoryStore(), agent));
      agents.add(newAgent(agent));
    }
  }

  Lockstep(Tracker.Builder tracker) {
    this(List.of(tracker.build()));
  }

  /** Gives an agent's sensors their readings for a step, which arrive at its time. */
  Lockstep report(int agent, long step, double... values) {
    long time = 1_000 * step;
    int[] ids = IntStream.range(0, values.length).map(it -> SensorId.of(agent, it)).toArray();
    Readings report = new Readings(new Source(0, offset++), step, time, time, time, 0, ids, values);
    agents.get(agent).receive(report, this);
    return this;
  }

  /** Sets the clock, and lets each agent go as far as it can without new portions. */
  Lockstep at(long time) {
    clock = time;
    for (int number = 0; number < agents.size(); number++) {
      agents.get(number).run(clock, Rules.CURRENT, this);
      Agent loaded = newAgent(number);
      loaded.load(new ByteReader(state(number)), format -> Rules.CURRENT);
      agents.set(number, loaded);
    }
    return this;
  }

  /** Delivers what has been sent so far. */
  Lockstep exchange() {
    List<Portion> sent = List.copyOf(underWay);
    underWay.clear();
    for (Portion portion : sent) {
      for (int neighbour : tracker.graph().neighbours(portion.sender())) {
        agents.get(neighbour).receive(portion);
      }
    }
    return at(clock);
  }

  /** The first agent's phase in each exchange, until all are quiet, with what it sends there. */
  List<String> trace() {
    List<String> trace = new ArrayList<>();
    while (!underWay.isEmpty()) {
      int entries = sentBy(0).stream().mapToInt(it -> it.values().length).sum();
      trace.add(phaseOf(0) + (entries > 0 ? " " + entries : ""));
      exchange();
    }
    return trace;
  }

  /** Runs a step that all agents have readings for, and returns the trace. */
  List<String> step(long step, double[]... values) {
    for (int agent = 0; agent < values.length; agent++) {
      report(agent, step, values[agent]);
    }
    return at(1_000 * step).trace();
  }

  /** The same for the tracker's first step, which waits for its deadline. */
  Lockstep start(double[]... values) {
    step(0, values);
    at(2_000).trace();
    assertThat(estimates).hasSameSizeAs(agents);
    estimates.clear();
    return this;
  }

  void follow(View next) {
    view = next;
    agents.forEach(agent -> agent.follow(view, clock));
  }

  Agent agent(int number) {
    return agents.get(number);
  }

  String phaseOf(int agent) {
    return agents.get(agent).phase().getClass().getSimpleName();
  }

  List<Portion> sentBy(int agent) {
    return underWay.stream().filter(it -> it.sender() == agent).toList();
  }

  private byte[] state(int agent) {
    ByteWriter out = new ByteWriter();
    agents.get(agent).save(out);
    return out.toBytes();
  }

  private Agent newAgent(int number) {
    Agent agent = new Agent(revisions.get(number), number, stores.get(number), underWay::add);
    if (view != null) {
      agent.follow(view, clock);
    }
    return agent;
  }

  @Override
  public void send(Address to, Message message) {
    if (message instanceof Portion portion) {
      underWay.add(portion);
    } else {
      switches.add((Message.Switch) message);
    }
  }

  @Override
  public void publish(AgentEstimate estimate) {
    estimates.add(estimate);
  }

  @Override
  public void reject(Source source, Rejection rejection) {}
}
