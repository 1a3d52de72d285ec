package io.lstrack.streams.internal.topology;

import static java.util.Objects.requireNonNull;

import java.time.Duration;
import java.util.Map;
import org.apache.kafka.streams.processor.PunctuationType;
import org.apache.kafka.streams.processor.api.ProcessingContext;
import org.apache.kafka.streams.processor.api.Processor;
import org.apache.kafka.streams.processor.api.Record;
import org.apache.kafka.streams.processor.api.RecordMetadata;

/** Feeds a task's partitions, one of each input topic, to their routers. */
final class RouterProcessor implements Processor<byte[], byte[], byte[], byte[]> {
  private final ProcessingContext context;
  private final Map<String, InputPartition> byTopic;
  private final Heartbeat heartbeat;

  RouterProcessor(
      ProcessingContext context, Map<String, InputPartition> byTopic, Heartbeat heartbeat) {
    this.context = context;
    this.byTopic = byTopic;
    this.heartbeat = heartbeat;
  }

  /** Schedules the routers' ticks. */
  void start(Duration tickInterval) {
    context.schedule(tickInterval, PunctuationType.WALL_CLOCK_TIME, now -> tick());
  }

  @Override
  public void process(Record<byte[], byte[]> record) {
    RecordMetadata place = context.recordMetadata().orElseThrow();
    requireNonNull(byTopic.get(place.topic())).route(record, place.offset());
  }

  private void tick() {
    heartbeat.beat();
    byTopic.values().forEach(InputPartition::tick);
  }

  @Override
  public void close() {
    heartbeat.close();
    byTopic.values().forEach(InputPartition::close);
  }
}
