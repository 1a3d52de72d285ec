package io.lstrack.benchmarks.kafka;

import io.lstrack.cli.internal.cluster.Sandbox;
import io.lstrack.core.Tracker;
import io.lstrack.core.check.Cost;
import io.lstrack.core.internal.protocol.plan.Address;
import io.lstrack.core.internal.protocol.plan.Layout;
import io.lstrack.streams.internal.topology.Sinks;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicLong;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.serialization.ByteArraySerializer;
import org.apache.kafka.streams.processor.api.Processor;
import org.apache.kafka.streams.processor.api.ProcessorContext;
import org.apache.kafka.streams.processor.api.Record;
import org.apache.kafka.streams.state.KeyValueStore;

/**
 * Baseline (a): what Kafka Streams alone costs. Agents on the tracker's partitions forward as many
 * portions as the tracker's do for a step on its own, of the same mean size, in lockstep and with
 * one step in flight. They make one small store write per round and publish a blank estimate per
 * step, but get no readings and compute nothing.
 */
final class ForwardingLoop implements Contender {
  private static final int START = -1;

  private final Layout layout;
  private final Tracker tracker;
  private final int portionBytes;
  private final int exchangesPerStep;
  private final int parts;
  private final AtomicLong published = new AtomicLong();
  private final Baseline application;
  private final Producer<byte[], byte[]> starter;
  private long steps;

  ForwardingLoop(Tracker original, Cost step, Map<String, Object> client) {
    tracker = original.toBuilder().name(Sandbox.freshName("loop")).build();
    layout = new Layout(tracker);
    portionBytes = (int) (step.bytes() / step.records());
    exchangesPerStep = step.brokerTrips();
    parts = (int) Math.max(1, step.rounds() / step.brokerTrips());
    application =
        new Baseline(
            tracker, client, tracker.site().exchangeTopic(), Partition::new, Baseline.store());
    starter = new KafkaProducer<>(client, new ByteArraySerializer(), new ByteArraySerializer());
  }

  @Override
  @SuppressWarnings("FutureReturnValueIgnored") // A lost record shows as a stuck contender.
  public void runSteps(int more) {
    steps += more;
    for (Address address : layout.addresses()) {
      byte[] start = record(START, steps * exchangesPerStep);
      starter.send(
          new ProducerRecord<>(tracker.site().exchangeTopic(), address.partition(), null, start));
    }
    Contender.await(() -> published.get() >= steps * tracker.graph().agents().size());
  }

  private byte[] record(int sender, long exchange) {
    return ByteBuffer.allocate(portionBytes).putInt(sender).putLong(exchange).array();
  }

  @Override
  public void close() {
    starter.close();
    application.close();
  }

  private final class Node {
    private final int agent;
    private final int[] neighbours;
    private final List<Address> destinations;
    private final int[] received = new int[2];
    private long exchange;
    private boolean sent;

    Node(int agent) {
      this.agent = agent;
      neighbours = tracker.graph().neighbours(agent);
      destinations = layout.destinationsOf(agent);
    }
  }

  @SuppressWarnings("NullAway.Init") // Kafka Streams calls init first.
  private final class Partition implements Processor<byte[], byte[], byte[], byte[]> {
    private final byte[] estimate =
        new byte[tracker.model().unknowns().stream().mapToInt(name -> name.length() + 9).sum()];
    private ProcessorContext<byte[], byte[]> context;
    private KeyValueStore<Long, byte[]> store;
    private List<Node> nodes;
    private long limit;

    @Override
    public void init(ProcessorContext<byte[], byte[]> context) {
      this.context = context;
      store = context.getStateStore(Baseline.STORE);
      nodes =
          Arrays.stream(layout.agentsAt(new Address(0, context.taskId().partition())))
              .mapToObj(Node::new)
              .toList();
    }

    @Override
    public void process(Record<byte[], byte[]> record) {
      ByteBuffer value = ByteBuffer.wrap(record.value());
      int sender = value.getInt();
      long exchange = value.getLong();
      limit = sender == START ? exchange : limit;
      for (Node node : nodes) {
        if (Arrays.binarySearch(node.neighbours, sender) >= 0) {
          node.received[(int) (exchange % 2)]++;
        }
        run(node);
      }
    }

    private void run(Node node) {
      while (node.exchange < limit) {
        if (!node.sent) {
          send(node);
        }
        int buffer = (int) (node.exchange % 2);
        if (node.received[buffer] < node.neighbours.length * parts) {
          return;
        }
        node.received[buffer] = 0;
        node.sent = false;
        if (++node.exchange % exchangesPerStep == 0) {
          context.forward(
              new Record<>(new byte[] {(byte) node.agent}, estimate, 0), Baseline.ESTIMATES);
          published.incrementAndGet();
        }
      }
    }

    private void send(Node node) {
      for (int round = 0; round < parts; round++) {
        store.put((long) node.agent, new byte[Long.BYTES]);
        for (Address to : node.destinations) {
          context.forward(
              new Record<>(Sinks.keyOf(to), record(node.agent, node.exchange), 0),
              Baseline.EXCHANGE);
        }
      }
      node.sent = true;
    }
  }
}
