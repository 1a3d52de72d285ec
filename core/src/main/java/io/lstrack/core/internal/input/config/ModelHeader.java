package io.lstrack.core.internal.input.config;

import io.lstrack.core.ModelColumns;
import io.lstrack.core.ModelColumns.Role;
import io.lstrack.core.internal.input.text.Spelling;
import io.lstrack.core.internal.input.text.Table;
import io.lstrack.core.internal.input.text.TextFile;
import io.lstrack.core.internal.support.Names;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/**
 * Finds what each column of a model file is for. The stated names choose first, then the usual
 * ones, and the columns that are left are the unknowns. A column that the file lacks is -1.
 */
final class ModelHeader {
  private static final String KEY = "model-columns";

  private final Table table;
  private final Map<Role, Integer> roles = new EnumMap<>(Role.class);

  /** The use of each column that has one so far. */
  private final Map<Integer, String> uses = new HashMap<>();

  private final int unknownColumn;
  private final int[] coefficientColumns;

  ModelHeader(TextFile file, ModelColumns stated) {
    table = find(file, stated);
    stated
        .names()
        .forEach((role, name) -> roles.put(role, only(claim(name, Spelling.of(role)), name)));
    stated.ignored().stream().distinct().forEach(name -> claim(name, "ignore"));
    for (Role role : List.of(Role.SENSOR, Role.AGENT, Role.SIGMA, Role.MIN, Role.MAX)) {
      roles.computeIfAbsent(role, unstated -> claimUsual(Spelling.of(role)));
    }
    roles.compute(
        Role.SENSOR,
        (role, column) -> column != null && column >= 0 ? column : table.labelColumn());
    require(column(Role.SENSOR), "sensor");
    require(column(Role.AGENT), "agent");
    unknownColumn = claimUsual("unknown");
    int coefficient = claimUsual("coefficient");
    int[] others = unclaimed().toArray();
    if (unknownColumn < 0 && coefficient < 0) {
      coefficientColumns = others;
      return;
    }
    require(unknownColumn, "unknown");
    require(coefficient, "coefficient");
    if (others.length > 0) {
      throw table.problem(
          "unknown column %s: the long form has only sensor, agent, sigma, min, max, unknown and coefficient, and the columns that %s names"
              .formatted(Names.quote(table.name(others[0])), KEY));
    }
    coefficientColumns = new int[] {coefficient};
  }

  Table table() {
    return table;
  }

  int column(Role role) {
    return roles.getOrDefault(role, -1);
  }

  /** The column that names the unknown, or -1 in the wide form. */
  int unknownColumn() {
    return unknownColumn;
  }

  /** One for each unknown in the wide form, and a single one in the long form. */
  int[] coefficientColumns() {
    return coefficientColumns.clone();
  }

  /** The columns that hold numbers, and so can show the file's decimal mark. */
  int[] numericColumns() {
    IntStream settings =
        List.of(Role.SIGMA, Role.MIN, Role.MAX, Role.CONSTANT, Role.OFFSET).stream()
            .mapToInt(this::column);
    return IntStream.concat(settings, IntStream.of(coefficientColumns)).toArray();
  }

  private static Table find(TextFile file, ModelColumns stated) {
    String sensor = stated.names().getOrDefault(Role.SENSOR, "sensor");
    String agent = stated.names().getOrDefault(Role.AGENT, "agent");
    List<String> both = List.of(Spelling.fold(sensor), Spelling.fold(agent));
    return Table.of(
        file,
        "the columns %s and %s".formatted(Names.quote(sensor), Names.quote(agent)),
        List.of(
            cells -> cells.containsAll(both), cells -> both.stream().anyMatch(cells::contains)));
  }

  /** Takes the columns of a stated name: those spelled just so, or else in another letter case. */
  private int[] claim(String name, String use) {
    int[] all = table.columnsBut();
    int[] exact = IntStream.of(all).filter(column -> table.name(column).equals(name)).toArray();
    int[] columns = exact.length > 0 ? exact : named(name, IntStream.of(all));
    if (columns.length == 0) {
      List<String> names = IntStream.of(all).mapToObj(table::name).toList();
      throw table.problem(
          "the header has no column %s, which %s names under '%s'%s"
              .formatted(Names.quote(name), KEY, use, Spelling.suggestion(name, names)));
    }
    for (int column : columns) {
      String earlier = uses.put(column, use);
      if (earlier != null && !earlier.equals(use)) {
        throw table.problem(
            "%s names the column %s under both '%s' and '%s'"
                .formatted(KEY, Names.quote(table.name(column)), earlier, use));
      }
    }
    return columns;
  }

  private int claimUsual(String name) {
    int column = only(named(name, unclaimed()), name);
    if (column >= 0) {
      uses.put(column, name);
    }
    return column;
  }

  private IntStream unclaimed() {
    return IntStream.of(table.columnsBut()).filter(column -> !uses.containsKey(column));
  }

  private int[] named(String name, IntStream columns) {
    String folded = Spelling.fold(name);
    return columns.filter(column -> Spelling.fold(table.name(column)).equals(folded)).toArray();
  }

  private int only(int[] columns, String name) {
    if (columns.length > 1) {
      throw table.problem(
          "columns %d and %d both give %s"
              .formatted(columns[0] + 1, columns[1] + 1, Names.quote(name)));
    }
    return columns.length == 0 ? -1 : columns[0];
  }

  private void require(int column, String name) {
    if (column < 0) {
      boolean hasRole = name.equals("sensor") || name.equals("agent");
      throw table.problem(
          "the header has no column "
              + Names.quote(name)
              + (hasRole ? "; " + KEY + " can name another" : ""));
    }
  }
}
