package io.lstrack.core.readings;

import io.lstrack.core.FileOptions;
import io.lstrack.core.Sensor;
import io.lstrack.core.Tracker;
import io.lstrack.core.internal.input.text.TextFile;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.Iterator;
import java.util.List;
import java.util.Set;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.LongConsumer;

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
  private final List<String> notes;

  private ReadingsFile(
      List<Sensor> sensors, Set<String> named, SortedLines lines, List<String> notes) {
    this.notes = List.copyOf(notes);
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
    return open(List.of(file), tracker, options, bytesRead);
  }

  /** Reads several files as one. Each has its own header and its own conventions. */
  public static ReadingsFile open(
      List<Path> files, Tracker tracker, FileOptions options, LongConsumer bytesRead) {
    List<Sensor> sensors = tracker.model().sensors();
    List<String> names = sensors.stream().map(Sensor::name).toList();
    SortedLines lines = new SortedLines(Math.min(Runtime.getRuntime().maxMemory() / 8, 32 << 20));
    Set<String> named = new HashSet<>();
    List<String> notes = new ArrayList<>();
    AtomicLong total = new AtomicLong();
    try {
      for (Path file : files) {
        try (TextFile text = new TextFile(file, options.encoding(), "name it with --encoding")) {
          ReadingsTable table = new ReadingsTable(text, names, tracker.timeline(), options);
          long before = total.get();
          table.forEach(
              bytes -> bytesRead.accept(total.updateAndGet(any -> before + bytes)), lines::add);
          table.namedSensors().mapToObj(names::get).forEach(named::add);
          notes.addAll(table.notes());
          if (lines.isEmpty() && file.equals(files.get(files.size() - 1))) {
            throw text.problem("there are no readings below the header");
          }
        }
      }
      lines.finish();
      return new ReadingsFile(sensors, Set.copyOf(named), lines, notes);
    } catch (RuntimeException e) {
      lines.close();
      throw e;
    }
  }

  /** The sensors that the file names, with readings or without. */
  public Set<String> sensors() {
    return named;
  }

  /** What was passed over, such as a row of units, and what looks wrong; each with its place. */
  public List<String> notes() {
    return notes;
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
