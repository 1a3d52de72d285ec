package io.lstrack.streams.internal.topology;

import io.lstrack.core.internal.exchange.Message.Tick;
import io.lstrack.core.internal.exchange.Outbox;
import io.lstrack.core.internal.exchange.Source;
import io.lstrack.core.internal.routing.DurableRouter;
import io.lstrack.core.internal.routing.Router;
import io.lstrack.core.internal.storage.Store;
import io.lstrack.schemas.Observation;
import io.lstrack.streams.internal.broker.Topics;
import java.time.Duration;
import java.util.function.Consumer;
import org.apache.kafka.common.errors.SerializationException;
import org.apache.kafka.streams.processor.PunctuationType;
import org.apache.kafka.streams.processor.api.Processor;
import org.apache.kafka.streams.processor.api.ProcessorContext;
import org.apache.kafka.streams.processor.api.Record;
import org.apache.kafka.streams.processor.api.RecordMetadata;
import org.jspecify.annotations.Nullable;

/** Feeds one partition of the observations topic to the router, and ticks. */
@SuppressWarnings("NullAway.Init") // Kafka Streams calls init first.
final class RouterProcessor implements Processor<byte[], byte[], byte[], byte[]> {
  private final SiteTopology topology;
  private final Environment environment;
  private ProcessorContext<byte[], byte[]> context;
  private Sinks sinks;
  private RouterProgress progress;
  private DurableRouter router;
  private final Heartbeat heartbeat;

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
    progress = environment.progress(context, store);
    router =
        new DurableRouter(
            topology.router(), store, this::routeAgain, DurableRouter.BLOCK_OFFSETS, sinks);
    Duration interval = Duration.ofMillis(environment.tickIntervalMs());
    context.schedule(interval, PunctuationType.WALL_CLOCK_TIME, now -> tick());
  }

  @Override
  public void process(Record<byte[], byte[]> record) {
    RecordMetadata place = context.recordMetadata().orElseThrow();
    long arrival = progress.receive(place.offset(), record.timestamp());
    environment.coverArrival(arrival);
    router.use(topology.router());
    Observation observation =
        decode(record.value(), why -> sinks.rejectUndecodable(record.value(), why));
    if (observation != null) {
      Source source = new Source(place.partition(), place.offset());
      router.route(
          source, arrival, observation.getTime(), observation.getValues(), progress.isBehind());
    }

    topology.activity().countObservation();
  }

  private void routeAgain(long from, long to, Outbox out) {
    Router latest = router.current();
    progress.readAgain(
        from,
        to,
        (record, arrival) -> {
          Observation observation = decode(record.value(), rejectedBefore -> {});
          if (observation != null) {
            Source source = new Source(record.partition(), record.offset());
            latest.route(source, arrival, observation.getTime(), observation.getValues(), out);
          }
        });
  }

  private @Nullable Observation decode(byte @Nullable [] value, Consumer<String> reject) {
    if (value == null) {
      reject.accept("it is a tombstone");
      return null;
    }
    try {
      return topology.codec().decode(topology.site().observationsTopic(), value);
    } catch (SerializationException e) {
      reject.accept(String.valueOf(e.getMessage()));
      return null;
    }
  }

  private void tick() {
    heartbeat.beat();
    router.use(topology.router());
    Tick tick = progress.tick();
    if (tick != null) {
      router.tick(tick, progress.committed());
    }
  }

  @Override
  public void close() {
    heartbeat.close();
    if (progress != null) {
      progress.close();
    }
  }
}
