package io.lstrack.benchmarks.kafka;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.lstrack.core.Tracker;
import io.lstrack.schemas.Estimate;
import io.lstrack.schemas.Observation;
import io.lstrack.schemas.Status;
import io.lstrack.schemas.TrackerSerdes;
import java.nio.ByteBuffer;
import java.nio.DoubleBuffer;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.IntStream;
import org.apache.kafka.common.Uuid;
import org.apache.kafka.common.serialization.Serde;
import org.apache.kafka.streams.processor.api.Processor;
import org.apache.kafka.streams.processor.api.ProcessorContext;
import org.apache.kafka.streams.processor.api.Record;
import org.apache.kafka.streams.state.KeyValueStore;

/**
 * Baselines (b) and (c): one Streams task gathers all readings of a step and solves it. It waits
 * for every sensor to send a value or a null, and computes no diagnostics.
 *
 * <p>A step that comes in several records is gathered as an aggregation in the Streams DSL would
 * gather it: each record reads the step's entry from a changelogged store, adds its readings and
 * writes the entry back. The store has Streams' cache in front, which is written out before an
 * offset is committed. So the readings survive a crash, and yet most writes stay in memory.
 */
final class CentralSolver implements Estimating {
  /** Marks a sensor that has not reported yet. NaN marks one that has sent a null. */
  private static final double AWAITED = Double.POSITIVE_INFINITY;

  private final Tracker tracker;
  private final List<String> publishers;
  private final String life;
  private final DenseSolver solver;
  private final Map<String, Integer> rows = new HashMap<>();
  private final Serde<Observation> observations;
  private final Serde<Estimate> estimates;
  private final AtomicLong published = new AtomicLong();
  private final Baseline application;
  private final Sensors sensors;

  private CentralSolver(
      Workload workload, Map<String, Object> client, List<String> publishers, String life) {
    Workload own =
        workload
            .renamed()
            .modelOnly()
            .with(builder -> builder.kafka(workload.tracker().kafka().withPartitions(1)));
    tracker = own.tracker();
    this.publishers = publishers;
    this.life = life;
    solver = new DenseSolver(tracker.model());
    tracker.model().sensors().forEach(sensor -> rows.put(sensor.name(), rows.size()));
    observations = TrackerSerdes.observations(client);
    estimates = TrackerSerdes.estimates(client);
    application =
        new Baseline(
            tracker,
            client,
            tracker.site().observationsTopic(),
            Gatherer::new,
            Baseline.store().withCachingEnabled());
    sensors = new Sensors(own, client);
  }

  /** Baseline (b), which publishes one estimate per step. */
  static CentralSolver publishingOnce(Workload workload, Map<String, Object> client) {
    return new CentralSolver(workload, client, List.of("central"), "");
  }

  /** Baseline (c), which encodes and publishes an estimate for each agent, as lstrack does. */
  static CentralSolver publishingPerAgent(Workload workload, Map<String, Object> client) {
    List<String> agents = workload.tracker().graph().agents();
    return new CentralSolver(workload, client, agents, Uuid.randomUuid().toString());
  }

  @Override
  public Tracker tracker() {
    return tracker;
  }

  @Override
  public Sensors sensors() {
    return sensors;
  }

  @Override
  public int estimatesPerStep() {
    return publishers.size();
  }

  @Override
  public long estimates() {
    return published.get();
  }

  /** The estimate records for a step's readings, which are in the model's order. */
  List<Record<byte[], byte[]>> solve(long step, double[] readings, long timestamp) {
    Map<String, Double> values = solver.solve(readings);
    List<String> missing =
        IntStream.range(0, readings.length)
            .filter(row -> Double.isNaN(readings[row]))
            .mapToObj(row -> tracker.model().sensors().get(row).name())
            .toList();
    return publishers.stream()
        .map(
            agent ->
                new Record<>(
                    agent.getBytes(UTF_8), encode(agent, step, values, missing), timestamp))
        .toList();
  }

  private byte[] encode(String agent, long step, Map<String, Double> values, List<String> missing) {
    Estimate estimate =
        new Estimate(
            agent,
            step,
            tracker.timeline().timeOf(step),
            missing.isEmpty() ? Status.complete : Status.partial,
            values,
            missing,
            0.0,
            0.0,
            List.of(),
            List.of(),
            Map.of(),
            life);
    return estimates.serializer().serialize(tracker.site().estimatesTopic(), estimate);
  }

  @Override
  public void close() {
    sensors.close();
    application.close();
  }

  @SuppressWarnings("NullAway.Init") // Kafka Streams calls init first.
  private final class Gatherer implements Processor<byte[], byte[], byte[], byte[]> {
    private final String topic = tracker.site().observationsTopic();
    private final double[] readings = new double[rows.size()];
    private ProcessorContext<byte[], byte[]> context;
    private KeyValueStore<Long, byte[]> unfinished;

    @Override
    public void init(ProcessorContext<byte[], byte[]> context) {
      this.context = context;
      unfinished = context.getStateStore(Baseline.STORE);
    }

    @Override
    public void process(Record<byte[], byte[]> record) {
      Observation observation = observations.deserializer().deserialize(topic, record.value());
      long step = tracker.timeline().stepAt(observation.getTime());
      byte[] earlier = unfinished.get(step);
      if (earlier == null) {
        Arrays.fill(readings, AWAITED);
      } else {
        asDoubles(earlier).get(readings);
      }
      observation
          .getValues()
          .forEach(
              (sensor, value) ->
                  readings[Objects.requireNonNull(rows.get(sensor))] =
                      value == null ? Double.NaN : value);
      if (isWaiting()) {
        byte[] entry = new byte[Double.BYTES * readings.length];
        asDoubles(entry).put(readings);
        unfinished.put(step, entry);
        return;
      }
      solve(step, readings, record.timestamp())
          .forEach(estimate -> context.forward(estimate, Baseline.ESTIMATES));
      published.addAndGet(publishers.size());
      if (earlier != null) {
        unfinished.delete(step);
      }
    }

    private boolean isWaiting() {
      for (double reading : readings) {
        if (reading == AWAITED) {
          return true;
        }
      }
      return false;
    }

    private static DoubleBuffer asDoubles(byte[] entry) {
      return ByteBuffer.wrap(entry).asDoubleBuffer();
    }
  }
}
