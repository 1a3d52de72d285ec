package io.lstrack.core.readings;

import io.lstrack.core.FileOptions;
import io.lstrack.core.Sensor;
import io.lstrack.core.Tracker;
import io.lstrack.core.internal.text.TextFile;
import java.nio.file.Path;
import java.util.Iterator;
import java.util.List;
import java.util.Set;
import java.util.function.LongConsumer;
import java.util.stream.Collectors;

/**
 * A file of readings, checked in full and ordered by step. It may be larger than the heap, and can
 * be iterated many times.
 *
 * <p>A step's first row holds every sensor of the model, with null for a gap. Where the file has a
 * sensor more than once in a step, the further readings follow in rows of their own, in file order.
 * A constant row has no gaps: it appears only where the file gives it a value, which a tracker
 * rejects.
 */
public final class ReadingsFile implements Iterable<Row>, AutoCloseable {
  private final List<Sensor> sensors;
  private final SortedLines lines;
  private final Set<String> named;
  private final long steps;

  private ReadingsFile(List<Sensor> sensors, Set<String> named, SortedLines lines) {
    this.named = named;
    this.sensors = sensors;
    this.lines = lines;
    this.steps = countSteps(lines.cursor());
  }

  /**
   * Reads the whole file, or standard input for {@code -}.
   *
   * @throws io.lstrack.core.BadInputException with the file, the line and the cause, if it is at
   *     fault
   */
  public static ReadingsFile open(Path file, Tracker tracker, FileOptions options) {
    return open(file, tracker, options, bytes -> {});
  }

  /** Also reports the running total of bytes read, which ends at the file's size. */
  public static ReadingsFile open(
      Path file, Tracker tracker, FileOptions options, LongConsumer bytesRead) {
    List<Sensor> sensors = tracker.model().sensors();
    List<String> names = sensors.stream().map(Sensor::name).toList();
    SortedLines lines = new SortedLines(Math.min(Runtime.getRuntime().maxMemory() / 8, 32 << 20));
    try (TextFile text = new TextFile(file, options.encoding(), "name it with --encoding")) {
      ReadingsTable table = new ReadingsTable(text, names, tracker.timeline(), options);
      table.forEach(bytesRead, lines::add);
      lines.finish();
      Set<String> named =
          table.namedSensors().mapToObj(names::get).collect(Collectors.toUnmodifiableSet());
      ReadingsFile readings = new ReadingsFile(sensors, named, lines);
      if (readings.steps == 0) {
        throw text.problem("there are no readings below the header");
      }
      return readings;
    } catch (RuntimeException e) {
      lines.close();
      throw e;
    }
  }

  /** The sensors that the file names, with readings or without. */
  public Set<String> sensors() {
    return named;
  }

  /** The number of different steps in the file. */
  public long steps() {
    return steps;
  }

  @Override
  public Iterator<Row> iterator() {
    return new RowIterator(sensors, lines);
  }

  @Override
  public void close() {
    lines.close();
  }

  private static long countSteps(SortedLines.Cursor cursor) {
    long count = 0;
    while (cursor.hasNext()) {
      long step = cursor.next().step();
      count += cursor.hasNext() && cursor.nextStep() == step ? 0 : 1;
    }
    return count;
  }
}
