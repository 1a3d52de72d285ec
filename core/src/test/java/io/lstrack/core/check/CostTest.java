package io.lstrack.core.check;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.lstrack.core.AgentEstimate;
import io.lstrack.core.Law;
import io.lstrack.core.Model;
import io.lstrack.core.Rejection;
import io.lstrack.core.Sensor;
import io.lstrack.core.Shape;
import io.lstrack.core.Timeline;
import io.lstrack.core.Tracker;
import io.lstrack.core.internal.protocol.change.Revisions;
import io.lstrack.core.internal.protocol.exchange.Message;
import io.lstrack.core.internal.protocol.exchange.Outbox;
import io.lstrack.core.internal.protocol.exchange.Source;
import io.lstrack.core.internal.protocol.exchange.Wire;
import io.lstrack.core.internal.protocol.host.DurableHost;
import io.lstrack.core.internal.protocol.plan.Address;
import io.lstrack.core.internal.protocol.plan.Plan;
import io.lstrack.core.internal.protocol.routing.Router;
import io.lstrack.core.internal.protocol.storage.Journal;
import io.lstrack.core.internal.protocol.storage.MemoryStore;
import java.io.Reader;
import java.time.Instant;
import java.util.ArrayDeque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Counts what the production agents send, and holds the prediction against it. */
class CostTest {
  private static final int STEPS = 12;

  static Stream<Tracker> trackers() {
    Law.Classic classic = Law.classic().withGains(0.05, 1, 0.1);
    Law.Classic uneven = new Law.Classic(0.05, 1.0, 0.1, 5, List.of(0, 2, 1, 2), Shape.RING);
    return Stream.of(
            builder(1),
            builder(7).graph(Shape.RING).bandwidth(2),
            builder(7).graph(Shape.STAR).law(new Law.Calibrated(1e-3)),
            builder(7).graph(Shape.PATH).bandwidth(2).law(classic),
            builder(7).graph(Shape.HYPERCUBE).bandwidth(2).law(uneven),
            builder(4)
                .graph(Shape.RING)
                .bandwidth(3)
                .sites(Map.of("north", List.of("a0"), "south", List.of("a1", "a2", "a3"))))
        .map(Tracker.Builder::build);
  }

  @ParameterizedTest
  @MethodSource("trackers")
  void predictsTheRecordsAndBytesThatTheAgentsSend(Tracker tracker) {
    Plan plan = Plan.of(tracker);
    Network network = new Network(plan);
    // The first step takes further attempts, in which the agents agree on where to start.
    network.run(0, false);
    IntStream.rangeClosed(1, STEPS).forEach(step -> network.run(step, true));

    Cost cost = Cost.of(plan);

    assertThat(cost.records() * STEPS).isEqualTo(network.records);
    assertThat(cost.brokerTrips() * STEPS).isEqualTo(network.exchanges.size());
    assertThat(cost.bytes() * STEPS).isCloseTo(network.bytes, within(1e-6));
    assertThat(cost.bytesAcrossSites() * STEPS).isCloseTo(network.foreignBytes, within(1e-6));
  }

  private static Tracker.Builder builder(int agents) {
    List<Sensor> sensors =
        IntStream.range(0, agents)
            .mapToObj(i -> new Sensor("s" + i, "a" + i, 1, Map.of("x" + i % 5, 1.0)))
            .toList();
    Model model = new Model(List.of("x0", "x1", "x2", "x3", "x4"), sensors);
    return Tracker.builder("t", model, Timeline.hertz(1));
  }

  private static final class Network implements Outbox, Journal {
    final Set<Long> exchanges = new HashSet<>();
    long records;
    long bytes;
    long foreignBytes;

    private final Plan plan;
    private final Map<Address, DurableHost> hosts = new HashMap<>();
    private final Map<Address, Long> offsets = new HashMap<>();
    private final Queue<Map.Entry<Address, byte[]>> queue = new ArrayDeque<>();
    private boolean counting;

    Network(Plan plan) {
      this.plan = plan;
      for (Address address : plan.layout().addresses()) {
        hosts.put(
            address,
            new DurableHost(new Revisions(plan), address, "", new MemoryStore(), this, 1 << 20));
      }
    }

    void run(long step, boolean counted) {
      counting = counted;
      long grace = plan.tracker().grace().toMillis();
      for (int site = 0; site < plan.tracker().sites().size(); site++) {
        Map<String, Double> readings = new HashMap<>();
        plan.tracker()
            .sites()
            .get(site)
            .agents()
            .forEach(a -> readings.put(a.replace('a', 's'), 1.0));
        Router router = new Router(new Revisions(plan), site, Router.Feed.FILE);
        router.route(
            new Source(0, step), step * grace, Instant.ofEpochSecond(step), readings, this);
        router.broadcast(new Message.Tick(0, 1, (step + 1) * grace, step + 1), this);
      }
      while (!queue.isEmpty()) {
        Map.Entry<Address, byte[]> next = queue.remove();
        long offset = offsets.merge(next.getKey(), 1L, Long::sum) - 1;
        hosts.get(next.getKey()).accept(offset, next.getValue(), this);
      }
    }

    @Override
    public void send(Address to, Message message) {
      byte[] value = Wire.encode(message);
      queue.add(Map.entry(to, value));
      if (counting && message instanceof Message.Portion portion) {
        records++;
        bytes += value.length;
        foreignBytes +=
            plan.layout().addressOf(portion.sender()).site() == to.site() ? 0 : value.length;
        exchanges.add(portion.exchange());
      }
    }

    @Override
    public void publish(AgentEstimate estimate) {}

    @Override
    public void reject(Source source, Rejection rejection) {
      throw new AssertionError(rejection);
    }

    @Override
    public void read(long from, long to, Reader reader) {
      throw new AssertionError("there is no fault to recover from");
    }

    @Override
    public long committed() {
      return 0;
    }

    @Override
    public void trim(long offset) {}

    @Override
    public long trimmed() {
      return 0;
    }
  }
}
