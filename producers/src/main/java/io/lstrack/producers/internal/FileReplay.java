package io.lstrack.producers.internal;

import io.lstrack.core.Timeline;
import io.lstrack.core.readings.Row;
import java.time.Instant;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.function.BiConsumer;
import java.util.function.LongSupplier;
import org.apache.kafka.common.errors.InterruptException;
import org.jspecify.annotations.Nullable;

/** Hands on a file's rows with their steps' times, at full speed or paced. */
public final class FileReplay {
  /** The speed at which nothing waits. */
  public static final double FULL_SPEED = Double.POSITIVE_INFINITY;

  private final Timeline timeline;
  private final double speed;
  private final LongSupplier nanoTime;
  private final Sleeper sleeper;

  interface Sleeper {
    void sleep(long nanos) throws InterruptedException;
  }

  /** Replays at a multiple of the speed at which the readings were taken. */
  public FileReplay(Timeline timeline, double speed) {
    this(timeline, speed, System::nanoTime, TimeUnit.NANOSECONDS::sleep);
  }

  FileReplay(Timeline timeline, double speed, LongSupplier nanoTime, Sleeper sleeper) {
    this.timeline = timeline;
    this.speed = speed;
    this.nanoTime = nanoTime;
    this.sleeper = sleeper;
  }

  /**
   * Sends rows that are in step order.
   *
   * @param sink such as an {@code ObservationProducer}'s {@code send}
   * @param onStep called once for each step, after its first row
   */
  public void send(
      Iterable<Row> rows,
      BiConsumer<Instant, Map<String, @Nullable Double>> sink,
      Runnable onStep) {
    Row previous = null;
    long firstStep = 0;
    long startNanos = 0;
    for (Row row : rows) {
      if (previous != null) {
        // Measured from the start, so that late wake-ups do not add up.
        double dueNanos = ((double) row.step() - firstStep) * timeline.periodMs() * 1e6 / speed;
        sleep((long) dueNanos - (nanoTime.getAsLong() - startNanos));
      }
      sink.accept(timeline.timeOf(row.step()), row.values());
      if (previous == null) {
        // The pace is measured from here, after the first send. Otherwise the time spent connecting
        // would be made up for with a burst of rows.
        firstStep = row.step();
        startNanos = nanoTime.getAsLong();
      }
      if (previous == null || row.step() != previous.step()) {
        onStep.run();
      }
      previous = row;
    }
  }

  private void sleep(long nanos) {
    try {
      sleeper.sleep(Math.max(0, nanos));
    } catch (InterruptedException e) {
      throw new InterruptException(e);
    }
  }
}
