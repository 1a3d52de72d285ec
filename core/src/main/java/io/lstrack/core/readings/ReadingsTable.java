package io.lstrack.core.readings;

import io.lstrack.core.BadInputException;
import io.lstrack.core.FileOptions;
import io.lstrack.core.Timeline;
import io.lstrack.core.internal.input.text.ClockColumn;
import io.lstrack.core.internal.input.text.NameIndex;
import io.lstrack.core.internal.input.text.Numbers;
import io.lstrack.core.internal.input.text.Table;
import io.lstrack.core.internal.input.text.Table.Cells;
import io.lstrack.core.internal.input.text.TextFile;
import io.lstrack.core.internal.input.text.Times;
import io.lstrack.core.internal.support.Names;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.LongConsumer;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Turns the rows of a readings file, wide or long, into lines. */
final class ReadingsTable {
  /** The years 1 to 9999, which every consumer of the estimates can print. */
  private static final Instant FIRST = Instant.parse("0001-01-01T00:00:00Z");

  private static final Instant LAST = Instant.parse("9999-12-31T23:59:59.999Z");

  private static final Pattern TOTALS =
      Pattern.compile("(?i)|(grand )?(totals?|sums?|mean|average|avg|min|max|all)\\W*");

  /** The most rows of units above the readings, and of totals below them. */
  private static final int MAX_OTHER_ROWS = 4;

  private final TextFile file;
  private final NameIndex sensors;
  private final Timeline timeline;
  private final Skipped skipped;
  private final ReadingsHeader header;
  private final Table table;
  private final Numbers numbers;
  private final Times times;
  private final ClockColumn clocks;
  private final HalfwayTimes halfway;
  private final Set<String> markers;
  private final Set<Double> markingNumbers;
  private final BitSet namedSensors = new BitSet();
  private final Map<Integer, Cells> firstRows = new HashMap<>();
  private final List<String> units = new ArrayList<>();
  private final List<Cells> totals = new ArrayList<>();
  private boolean begun;

  ReadingsTable(TextFile file, List<String> names, Timeline timeline, FileOptions options) {
    this.file = file;
    this.timeline = timeline;
    sensors = new NameIndex(names);
    skipped = new Skipped(options.skipUnknown());
    header = new ReadingsHeader(file, sensors, options, skipped);
    table = header.table;
    numbers =
        Numbers.in(
            table, options.decimalMark(), "pass --decimal-mark point or comma", header.values);
    times = Times.in(table, header.when, options);
    clocks = new ClockColumn(table, header.clock);
    halfway = new HalfwayTimes(timeline);
    markers = Set.copyOf(options.missing());
    markingNumbers =
        markers.stream().filter(Numbers::isNumber).map(Numbers::alone).collect(Collectors.toSet());
    Arrays.stream(header.sensors).forEach(namedSensors::set);
  }

  void forEach(LongConsumer bytesRead, Consumer<Line> sink) {
    table.forEach(
        bytesRead,
        row -> {
          int[] named = isOtherRow(row) ? new int[0] : sensorsOf(row);
          if (named.length > 0) {
            sink.accept(line(row, named));
          }
        });
  }

  /** The numbers of the sensors that the header or the rows so far have named. */
  IntStream namedSensors() {
    return namedSensors.stream();
  }

  /** What was passed over, or looks wrong, in the rows so far. */
  List<String> notes() {
    List<String> notes = new ArrayList<>(units);
    totals.forEach(row -> notes.add(file.note(row.line(), "skipped, as a row of totals")));
    Stream.of(skipped.note(), times.note(), halfway.note())
        .flatMap(Optional::stream)
        .map(table::note)
        .forEach(notes::add);
    return notes;
  }

  /** Units stand above the first reading, and totals below the last. Neither has a time. */
  private boolean isOtherRow(Cells row) {
    String when = row.get(header.when);
    if (!begun
        && units.size() < MAX_OTHER_ROWS
        && !Numbers.isNumber(when)
        && !when.matches(".*\\d\\d.*")
        && Arrays.stream(header.values).mapToObj(row::get).noneMatch(Numbers::isNumber)) {
      return units.add(file.note(row.line(), "skipped, as a row of units"));
    }
    if (begun && totals.size() < MAX_OTHER_ROWS && TOTALS.matcher(when).matches()) {
      return totals.add(row);
    }
    if (!totals.isEmpty()) {
      throw new BadInputException(
          "line %d has no time, but this row follows it; only the last rows may be totals"
              .formatted(totals.get(0).line()));
    }
    begun = true;
    return false;
  }

  private int[] sensorsOf(Cells row) {
    if (header.sensor < 0) {
      return header.sensors;
    }
    int sensor = skipped.find(sensors, row.get(header.sensor));
    if (sensor < 0) {
      return new int[0];
    }
    namedSensors.set(sensor);
    for (int column : header.origins) {
      String first = firstRows.computeIfAbsent(sensor, any -> row).get(column);
      if (!first.equals(row.get(column))) {
        throw new BadInputException(
            "sensor %s has both %s and %s as its %s; export one, or pass --column sensor=%s"
                .formatted(
                    Names.quote(row.get(header.sensor)),
                    Names.quote(first),
                    Names.quote(row.get(column)),
                    table.name(column),
                    table.name(column)));
      }
    }
    return new int[] {sensor};
  }

  private Line line(Cells row, int[] named) {
    String clock = clocks.padded(row.get(header.clock));
    long step = table.parse(row, header.when, cell -> step(cell, clock, named[0]));
    int[] present = new int[named.length];
    double[] values = new double[named.length];
    int count = 0;
    for (int i = 0; i < named.length; i++) {
      values[count] = table.parse(row, header.values[i], this::reading);
      present[count] = named[i];
      count += Double.isNaN(values[count]) ? 0 : 1;
    }
    return new Line(step, Arrays.copyOf(present, count), Arrays.copyOf(values, count));
  }

  private double reading(String cell) {
    try {
      double value = markers.contains(cell) ? Double.NaN : numbers.orMissing(cell);
      return markingNumbers.contains(value) ? Double.NaN : value;
    } catch (BadInputException e) {
      throw Numbers.isNumber(cell)
          ? e
          : new BadInputException(
              e.getMessage() + "; if it marks a gap, name it with --missing", e);
    }
  }

  private long step(String cell, String clock, int series) {
    try {
      Instant stamp = header.countsSteps ? null : times.parse(cell, clock, series);
      long step = stamp == null ? whole(cell) : timeline.stepAt(stamp);
      Instant time = timeline.timeOf(step);
      if (time.isBefore(FIRST) || time.isAfter(LAST)) {
        throw new ArithmeticException();
      }
      halfway.add(stamp == null ? time : stamp, step);
      return step;
    } catch (ArithmeticException e) {
      throw new BadInputException(Names.quote(cell) + " lies outside the years 1 to 9999", e);
    }
  }

  private long whole(String cell) {
    double value = numbers.finite(cell);
    if (value != Math.rint(value)) {
      throw new BadInputException(Names.quote(cell) + " is not a whole number");
    }
    return (long) value;
  }
}
