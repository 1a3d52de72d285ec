package io.lstrack.streams.internal.topology;

import static java.util.Objects.requireNonNull;

import io.lstrack.core.BadInputException;
import io.lstrack.core.internal.input.records.RecordReader;
import io.lstrack.core.internal.input.records.RecordReadings;
import io.lstrack.core.internal.input.records.RecordReadings.Observed;
import io.lstrack.core.internal.protocol.exchange.Message.Tick;
import io.lstrack.core.internal.protocol.exchange.Outbox;
import io.lstrack.core.internal.protocol.exchange.Source;
import io.lstrack.core.internal.protocol.routing.DurableRouter;
import io.lstrack.core.internal.protocol.storage.Store;
import io.lstrack.streams.internal.broker.Input;
import io.lstrack.streams.internal.broker.Topics;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import org.apache.kafka.common.errors.SerializationException;
import org.apache.kafka.streams.processor.PunctuationType;
import org.apache.kafka.streams.processor.api.Processor;
import org.apache.kafka.streams.processor.api.ProcessorContext;
import org.apache.kafka.streams.processor.api.Record;
import org.apache.kafka.streams.processor.api.RecordMetadata;
import org.jspecify.annotations.Nullable;

/** Feeds the partitions with one number, of all inputs, to their routers, and ticks. */
@SuppressWarnings("NullAway.Init") // Kafka Streams calls init first.
final class RouterProcessor implements Processor<byte[], byte[], byte[], byte[]> {
  private final SiteTopology topology;
  private final Environment environment;
  private final Heartbeat heartbeat;
  private final Map<String, Lane> lanes = new LinkedHashMap<>();
  private ProcessorContext<byte[], byte[]> context;
  private Sinks sinks;

  RouterProcessor(SiteTopology topology) {
    this.topology = topology;
    environment = topology.environment();
    heartbeat = new Heartbeat(topology.activity().stalls());
  }

  @Override
  public void init(ProcessorContext<byte[], byte[]> context) {
    topology.logStalls();
    Store store = new StreamsStore(context.getStateStore(Topics.ROUTER_STORE));
    // This stops wrong settings before they consume an observation.
    topology.checkHeader(store);
    this.context = context;
    sinks = new Sinks(topology, context, SiteTopology.ROUTER);
    environment.topicIds().inputs().forEach(it -> lanes.put(it.topic(), new Lane(it, store)));
    Duration interval = Duration.ofMillis(environment.tickIntervalMs());
    context.schedule(interval, PunctuationType.WALL_CLOCK_TIME, now -> tick());
  }

  @Override
  public void process(Record<byte[], byte[]> record) {
    RecordMetadata place = context.recordMetadata().orElseThrow();
    requireNonNull(lanes.get(place.topic())).route(record, place.offset());
    topology.activity().countObservation();
  }

  private void tick() {
    heartbeat.beat();
    lanes.values().forEach(Lane::tick);
  }

  @Override
  public void close() {
    heartbeat.close();
    lanes.values().forEach(lane -> lane.progress.close());
  }

  /** One partition of one input. */
  private final class Lane {
    private final Input input;
    private final int number;
    private final RecordReader reader;
    private final RouterProgress progress;
    private final DurableRouter router;

    Lane(Input input, Store store) {
      this.input = input;
      number = input.firstRouter() + context.taskId().partition();
      reader = RecordReader.of(topology.tracker(), topology.site(), input.topic());
      progress = environment.progress(input, context, store);
      router =
          new DurableRouter(
              topology.router(),
              store,
              input.firstRouter(),
              this::routeAgain,
              DurableRouter.BLOCK_OFFSETS,
              sinks);
    }

    void route(Record<byte[], byte[]> record, long offset) {
      long arrival = progress.receive(offset, record.timestamp());
      environment.coverArrival(arrival);
      router.use(topology.router());
      RecordReadings found = read(record, why -> sinks.rejectUndecodable(record.value(), why));
      if (found == null) {
        return;
      }
      Source source = new Source(number, offset);
      found.rejected().forEach(rejection -> sinks.reject(source, rejection));
      for (Observed it : found.observed()) {
        router.route(source, arrival, it.time(), it.values(), progress.isBehind());
      }
      if (input.isSource()) {
        topology
            .activity()
            .source(input.topic())
            .count(!found.observed().isEmpty(), found.ignored().size());
      }
    }

    private void routeAgain(long from, long to, Outbox out) {
      progress.readAgain(
          from,
          to,
          (record, arrival) -> {
            RecordReadings found = read(RecordCodec.asProcessed(record), rejectedBefore -> {});
            for (Observed it : found == null ? List.<Observed>of() : found.observed()) {
              router
                  .current()
                  .route(new Source(number, record.offset()), arrival, it.time(), it.values(), out);
            }
          });
    }

    private @Nullable RecordReadings read(Record<byte[], byte[]> record, Consumer<String> reject) {
      if (record.value() == null && !input.isSource()) {
        reject.accept("it is a tombstone");
        return null;
      }
      try {
        return reader.read(
            topology.codec().parse(input.topic(), record, reader), router.current()::knows);
      } catch (SerializationException | BadInputException e) {
        reject.accept(String.valueOf(e.getMessage()));
        return null;
      }
    }

    void tick() {
      router.use(topology.router());
      Tick tick = progress.tick();
      if (tick != null) {
        router.tick(tick, progress.committed());
      }
    }
  }
}
