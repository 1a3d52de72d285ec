package io.lstrack.streams.internal.topology;

import io.lstrack.core.BadInputException;
import io.lstrack.core.internal.input.records.RecordReader;
import io.lstrack.core.internal.input.records.RecordReadings;
import io.lstrack.core.internal.protocol.driver.PartitionRouter;
import io.lstrack.core.internal.protocol.exchange.Message.Tick;
import io.lstrack.streams.internal.broker.Input;
import io.lstrack.streams.internal.metrics.Activity;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Predicate;
import org.apache.kafka.common.errors.SerializationException;
import org.apache.kafka.streams.processor.api.Record;
import org.jspecify.annotations.Nullable;

/** One partition of an input topic. It parses the partition's records and feeds its router. */
final class InputPartition implements AutoCloseable {
  private final Input input;
  private final RecordCodec codec;
  private final RecordReader reader;
  private final RouterProgress progress;
  private final Sinks sinks;
  private final Activity activity;
  private final PartitionRouter router;

  /** Calls {@code newRouter} once, with the means to read committed records again. */
  InputPartition(
      Input input,
      RecordCodec codec,
      RecordReader reader,
      RouterProgress progress,
      Sinks sinks,
      Activity activity,
      Function<PartitionRouter.Committed, PartitionRouter> newRouter) {
    this.input = input;
    this.codec = codec;
    this.reader = reader;
    this.progress = progress;
    this.sinks = sinks;
    this.activity = activity;
    router = newRouter.apply(this::readAgain);
  }

  void route(Record<byte[], byte[]> record, long offset) {
    long arrival = progress.receive(offset, record.timestamp());
    RecordReadings parsed =
        router.route(
            offset,
            arrival,
            known -> read(record, known, why -> sinks.rejectUndecodable(record.value(), why)),
            progress.isBehind());
    String fault = parsed == null ? null : parsed.fault();
    if (fault != null) {
      sinks.rejectUndecodable(record.value(), fault);
    }
    if (parsed != null && input.isSource()) {
      activity.source(input.topic()).count(!parsed.observed().isEmpty(), parsed.ignoredCount());
    }
    activity.countObservation();
  }

  /** Tells the hosts how far the router has come. */
  void tick() {
    router.announceRevision();
    Tick tick = progress.tick();
    if (tick != null) {
      router.tick(tick, progress.committed());
    }
  }

  private void readAgain(long from, long to, Predicate<String> known, PartitionRouter.Reader out) {
    progress.readAgain(
        from,
        to,
        (record, arrival) -> {
          RecordReadings parsed =
              read(RecordCodec.asProcessed(record), known, rejectedBefore -> {});
          if (parsed != null) {
            out.accept(record.offset(), arrival, parsed);
          }
        });
  }

  private @Nullable RecordReadings read(
      Record<byte[], byte[]> record, Predicate<String> known, Consumer<String> reject) {
    if (record.value() == null && !input.isSource()) {
      reject.accept("it is a tombstone");
      return null;
    }
    try {
      return reader.read(codec.parse(input.topic(), record, reader), known);
    } catch (SerializationException | BadInputException e) {
      reject.accept(String.valueOf(e.getMessage()));
      return null;
    }
  }

  @Override
  public void close() {
    progress.close();
  }
}
