package io.lstrack.streams.internal;

import io.lstrack.core.internal.protocol.Message.Tick;
import io.lstrack.core.internal.protocol.Seal;
import io.lstrack.core.internal.protocol.Source;
import io.lstrack.schemas.Observation;
import io.lstrack.streams.internal.Surroundings.Position;
import java.time.Duration;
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
  private final Assembly assembly;
  private final Surroundings surroundings;
  private ProcessorContext<byte[], byte[]> context;
  private Sinks sinks;
  private Position position;

  RouterProcessor(Assembly assembly) {
    this.assembly = assembly;
    surroundings = assembly.surroundings();
  }

  @Override
  public void init(ProcessorContext<byte[], byte[]> context) {
    // The store holds the seal alone. It stops wrong settings before they consume an observation.
    Seal.check(new StreamsStore(context.getStateStore(Assembly.ROUTER)), assembly.seal());
    this.context = context;
    sinks = new Sinks(assembly, context, Assembly.ROUTER);
    position = new Position(-1, 0);
    Duration interval = Duration.ofMillis(surroundings.tickIntervalMs());
    context.schedule(interval, PunctuationType.WALL_CLOCK_TIME, now -> tick());
  }

  @Override
  public void process(Record<byte[], byte[]> record) {
    RecordMetadata place = context.recordMetadata().orElseThrow();
    long arrival = surroundings.arrival(context, record.timestamp());
    Observation observation = decode(place.topic(), record.value());
    if (observation != null) {
      Source source = new Source(place.partition(), place.offset());
      assembly
          .router()
          .route(source, arrival, observation.getTime(), observation.getValues(), sinks);
    }
    position = new Position(place.offset() + 1, arrival);
    assembly.activity().countObservation();
  }

  private @Nullable Observation decode(String topic, byte @Nullable [] value) {
    if (value == null) {
      sinks.rejectUndecodable(null, "it is a tombstone");
      return null;
    }
    try {
      return assembly.records().decode(topic, value);
    } catch (SerializationException e) {
      sinks.rejectUndecodable(value, String.valueOf(e.getMessage()));
      return null;
    }
  }

  private void tick() {
    Tick tick = surroundings.tick(context, position);
    if (tick != null) {
      assembly.router().tick(tick, sinks);
    }
    assembly
        .activity()
        .noteBacklog(context.taskId().partition(), surroundings.backlog(context, position));
  }

  @Override
  public void close() {
    if (context != null) {
      assembly.activity().noteBacklog(context.taskId().partition(), 0);
    }
  }
}
