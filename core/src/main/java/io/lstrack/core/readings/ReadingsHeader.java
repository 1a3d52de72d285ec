package io.lstrack.core.readings;

import io.lstrack.core.BadInputException;
import io.lstrack.core.FileOptions;
import io.lstrack.core.FileOptions.Column;
import io.lstrack.core.internal.input.text.NameIndex;
import io.lstrack.core.internal.input.text.Spelling;
import io.lstrack.core.internal.input.text.Table;
import io.lstrack.core.internal.input.text.TextFile;
import io.lstrack.core.internal.support.Names;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Finds what each column of a readings file is for. A column that the file lacks is -1. */
final class ReadingsHeader {
  private static final List<String> WHEN =
      List.of("time", "timestamp", "datetime", "_time", "date", "step");

  /** Columns without readings in InfluxDB's export, which has a column _time. */
  private static final String[] INFLUX = {
    "result", "table", "_start", "_stop", "_measurement", "_field"
  };

  final Table table;
  final int when;
  final boolean countsSteps;

  /** The time of day, if {@link #when} has only the date. */
  final int clock;

  /** The column that names the sensor, or -1 in the wide form. */
  final int sensor;

  /** InfluxDB's measurement and field, of which a sensor in the long form must have only one. */
  final int[] origins;

  /** One column in the long form, and one for each of {@link #sensors} in the wide form. */
  final int[] values;

  final int[] sensors;

  private final NameIndex names;
  private final FileOptions options;
  private final Skipped skipped;

  ReadingsHeader(TextFile file, NameIndex names, FileOptions options, Skipped skipped) {
    this.names = names;
    this.options = options;
    this.skipped = skipped;
    table = find(file);
    int step = stated(Column.STEP);
    int time = stated(Column.TIME);
    int date = stated(Column.DATE);
    if (step < 0 && time < 0 && free("date") >= 0 && free("time") >= 0) {
      date = date < 0 ? free("date") : date;
      time = free("time");
    }
    clock = date < 0 ? -1 : time < 0 ? free("time") : time;
    when =
        IntStream.of(step, date, time).filter(it -> it >= 0).findFirst().orElseGet(this::usualWhen);
    countsSteps = step >= 0 || (time < 0 && Spelling.fold(table.name(when)).equals("step"));
    sensor = sensorColumn();
    origins = IntStream.of(free("_measurement"), free("_field")).filter(it -> it >= 0).toArray();
    int value = sensor < 0 ? -1 : valueColumn();
    int[] others =
        Arrays.stream(table.columnsBut(when, clock, sensor, value))
            .filter(it -> !isBookkeeping(it))
            .toArray();
    values = sensor < 0 ? wide(others) : narrow(value, others);
    sensors =
        sensor < 0
            ? Arrays.stream(values).map(it -> names.indexOf(table.name(it))).toArray()
            : new int[0];
  }

  private Table find(TextFile file) {
    List<String> stated = options.columns().values().stream().map(Spelling::fold).toList();
    boolean whenStated =
        Stream.of(Column.TIME, Column.DATE, Column.STEP).anyMatch(options.columns()::containsKey);
    Predicate<List<String>> dated =
        cells -> cells.stream().anyMatch(whenStated ? stated::contains : WHEN::contains);
    Predicate<List<String>> measured =
        cells ->
            cells.stream()
                .anyMatch(c -> c.equals("sensor") || c.equals("_value") || names.indexOf(c) >= 0);
    return Table.of(
        file,
        "a column 'time' or 'step' and a column per sensor",
        List.of(
            dated.and(measured),
            measured.and(cells -> Table.isUnnamed(cells.get(0))),
            dated,
            measured));
  }

  private int stated(Column role) {
    String name = options.columns().get(role);
    return name == null ? -1 : table.required(Spelling.fold(name));
  }

  /** A sensor may itself be called "date" or "step". */
  private int free(String... usual) {
    return table.optional(
        Arrays.stream(usual).filter(it -> names.indexOf(it) < 0).toArray(String[]::new));
  }

  private int usualWhen() {
    int[] named = WHEN.stream().mapToInt(this::free).filter(it -> it >= 0).sorted().toArray();
    if (named.length > 1) {
      throw table.problem(
          "columns %d and %d both give 'time'; choose one with --column time=NAME"
              .formatted(named[0] + 1, named[1] + 1));
    }
    return IntStream.concat(
            Arrays.stream(named),
            IntStream.of(table.column(WHEN.toArray(String[]::new)), table.labelColumn()))
        .filter(it -> it >= 0)
        .findFirst()
        .orElseThrow(
            () ->
                table.problem(
                    "the header has no column 'time' or 'step'; name it with --column time=NAME or"
                        + " step=NAME"));
  }

  private int sensorColumn() {
    if (options.columns().containsKey(Column.SENSOR)) {
      return stated(Column.SENSOR);
    }
    int usual =
        names.indexOf("sensor") >= 0 && table.column("value") < 0 ? -1 : table.optional("sensor");
    return usual < 0 && free("_value") >= 0 ? free("_field") : usual;
  }

  private int valueColumn() {
    int column =
        options.columns().containsKey(Column.VALUE)
            ? stated(Column.VALUE)
            : table.optional("value", "reading", "_value");
    if (column < 0) {
      throw table.problem("the header has no column 'value'; name it with --column value=NAME");
    }
    return column;
  }

  /** A logger numbers its records, and InfluxDB describes its tables. */
  private boolean isBookkeeping(int column) {
    String name = Spelling.fold(table.name(column));
    boolean known =
        table.name(column).equals("RECORD")
            || (table.column("_time") >= 0 && Arrays.asList(INFLUX).contains(name));
    return known && names.indexOf(table.name(column)) < 0;
  }

  private int[] narrow(int value, int[] others) {
    for (int column : others) {
      if (!options.skipUnknown()) {
        throw table.problem(
            "unknown column %s: the long form has only time or step, sensor and value; --skip-unknown passes over it%s"
                .formatted(
                    Names.quote(table.name(column)),
                    sensor == free("_field")
                        ? ", and --column sensor=NAME takes the sensors from it"
                        : ""));
      }
      skipped.add(table.name(column));
    }
    return new int[] {value};
  }

  private int[] wide(int[] candidates) {
    Map<Integer, Integer> columns = new LinkedHashMap<>();
    boolean anyKnown = Arrays.stream(candidates).anyMatch(it -> names.indexOf(table.name(it)) >= 0);
    for (int column : candidates) {
      String name = table.name(column);
      int found;
      try {
        found = skipped.find(names, name);
      } catch (BadInputException e) {
        throw table.problem(
            e.getMessage()
                + (anyKnown
                    ? ""
                    : ". If each row is one reading, pass --column sensor=NAME --column"
                        + " value=NAME"));
      }
      Integer earlier = found < 0 ? null : columns.put(found, column);
      if (earlier != null) {
        throw table.problem(
            "sensor %s appears twice, in columns %d and %d"
                .formatted(Names.quote(name), earlier + 1, column + 1));
      }
    }
    if (columns.isEmpty()) {
      throw table.problem("the header names no sensor");
    }
    return columns.values().stream().mapToInt(Integer::intValue).toArray();
  }
}
