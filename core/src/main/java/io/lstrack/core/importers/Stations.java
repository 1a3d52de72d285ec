package io.lstrack.core.importers;

import io.lstrack.core.BadInputException;
import io.lstrack.core.FileOptions.DecimalMark;
import io.lstrack.core.internal.input.text.AgentNames;
import io.lstrack.core.internal.input.text.Numbers;
import io.lstrack.core.internal.input.text.Table;
import io.lstrack.core.internal.input.text.Table.Cells;
import io.lstrack.core.internal.input.text.TextFile;
import io.lstrack.core.internal.support.Limits;
import io.lstrack.core.internal.support.Names;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** A list of stations with their coordinates. */
final class Stations {
  /**
   * The columns that may name a station, the preferred first: a list often has both a code and a
   * name.
   */
  private static final String[] NAME = {
    "sensor", "station_id", "station id", "id", "code", "station", "name"
  };

  private static final String[] LONGITUDE = {"longitude", "lon", "long", "lng"};
  private static final String[] LATITUDE = {"latitude", "lat"};
  private static final String[] X = {"x", "east", "easting"};
  private static final String[] Y = {"y", "north", "northing"};
  private static final String[] HEIGHT = {"altitude", "alt", "elevation", "elev", "height", "z"};

  private final Table table;
  private final boolean inDegrees;
  private final int nameColumn;
  private final int xColumn;
  private final int yColumn;
  private final int heightColumn;
  private final int agentColumn;
  private final int sigmaColumn;
  private final Numbers numbers;
  private final List<Station> all = new ArrayList<>();
  private final AgentNames agents = new AgentNames();
  private final Map<String, Long> lines = new HashMap<>();

  /**
   * A station. What the list does not give is empty or 0.
   *
   * @param x the longitude, or the distance east
   * @param y the latitude, or the distance north
   */
  record Station(String name, String agent, double sigma, double x, double y, double height) {}

  private Stations(Table table, @Nullable DecimalMark mark) {
    this.table = table;
    inDegrees = table.column(LATITUDE) >= 0 || table.column(LONGITUDE) >= 0;
    String name =
        Arrays.stream(NAME).filter(n -> table.column(n) >= 0).findFirst().orElse("station");
    nameColumn =
        table.column(name) < 0 && table.labelColumn() >= 0
            ? table.labelColumn()
            : table.required(name);
    xColumn = table.required(inDegrees ? LONGITUDE : X);
    yColumn = table.required(inDegrees ? LATITUDE : Y);
    heightColumn = table.optional(HEIGHT);
    agentColumn = table.optional("agent");
    sigmaColumn = table.optional("sigma");
    numbers =
        Numbers.in(
            table,
            mark,
            "pass --decimal-mark point or comma",
            xColumn,
            yColumn,
            heightColumn,
            sigmaColumn);
  }

  static Stations read(TextFile file, @Nullable DecimalMark mark) {
    Predicate<List<String>> placed = has(LATITUDE).and(has(LONGITUDE)).or(has(X).and(has(Y)));
    Table table =
        Table.of(
            file,
            "the columns station, latitude and longitude (or x and y)",
            List.of(placed, has(NAME)));
    Stations stations = new Stations(table, mark);
    table.forEach(bytes -> {}, stations::add);
    if (stations.all.isEmpty()) {
      throw table.problem("there are no stations below the header");
    }
    stations.all.sort(Comparator.comparing(Station::name, Names.ORDER));
    return stations;
  }

  /** Sorted by name. */
  List<Station> all() {
    return all;
  }

  boolean inDegrees() {
    return inDegrees;
  }

  /** The names of the columns that were not used. */
  List<String> ignored() {
    return IntStream.of(
            table.columnsBut(nameColumn, xColumn, yColumn, heightColumn, agentColumn, sigmaColumn))
        .mapToObj(table::name)
        .toList();
  }

  private static Predicate<List<String>> has(String[] names) {
    return cells -> Arrays.stream(names).anyMatch(cells::contains);
  }

  private void add(Cells row) {
    String name = row.get(nameColumn);
    Names.check("station", name);
    Long earlier = lines.put(name, row.line());
    if (earlier != null) {
      throw new BadInputException(
          "station %s appears twice, first on line %d".formatted(Names.quote(name), earlier));
    }
    if (agentColumn >= 0) {
      agents.add(row.get(agentColumn));
    }
    all.add(
        new Station(
            name,
            row.get(agentColumn),
            table.parse(row, sigmaColumn, this::sigma),
            table.parse(row, xColumn, cell -> coordinate(cell, 360, "EW")),
            table.parse(row, yColumn, cell -> coordinate(cell, 90, "NS")),
            heightColumn < 0 ? 0 : table.parse(row, heightColumn, numbers::finite)));
    Limits.check("sensors (stations)", all.size(), Limits.SENSORS);
  }

  private double sigma(String cell) {
    double sigma = cell.isEmpty() ? 1 : numbers.finite(cell);
    if (sigma <= 0) {
      throw new BadInputException("sigma must be positive, not " + Names.quote(cell));
    }
    return sigma;
  }

  private double coordinate(String cell, int maxDegrees, String sides) {
    double value =
        inDegrees && !Numbers.isNumber(cell) ? Angles.degrees(cell, sides) : numbers.finite(cell);
    if (inDegrees && Math.abs(value) > maxDegrees) {
      throw new BadInputException(
          "%s is not from -%d to %d degrees".formatted(Names.quote(cell), maxDegrees, maxDegrees));
    }
    return value;
  }
}
