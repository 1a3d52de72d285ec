package io.lstrack.core.internal.input.config;

import io.lstrack.core.BadInputException;
import io.lstrack.core.FileOptions;
import io.lstrack.core.FileOptions.DecimalMark;
import io.lstrack.core.Model;
import io.lstrack.core.ModelColumns;
import io.lstrack.core.ModelColumns.Role;
import io.lstrack.core.Sensor;
import io.lstrack.core.internal.input.text.AgentNames;
import io.lstrack.core.internal.input.text.NameIndex;
import io.lstrack.core.internal.input.text.Numbers;
import io.lstrack.core.internal.input.text.Spelling;
import io.lstrack.core.internal.input.text.Table;
import io.lstrack.core.internal.input.text.Table.Cells;
import io.lstrack.core.internal.input.text.TextFile;
import io.lstrack.core.internal.support.Limits;
import io.lstrack.core.internal.support.Names;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Reads a model in wide or long form. Only non-zero coefficients are kept. */
public final class ModelFile {
  /** What people call a column of uncertainties, or of the rows' numbers. */
  private static final Pattern HARDLY_AN_UNKNOWN =
      Pattern.compile(
          "(?i:sd|std|st(d|andard)?["
              + " ._-]?(dev(iation)?|err(or)?)|sigmas|variance|weights?|uncertainty|index|row|id)|\\.\\.\\.1");

  /** What R and pandas call the labels of rows that they have read, to the left of all else. */
  private static final Pattern ROW_LABELS = Pattern.compile("X(\\.\\d+)?|level_\\d+");

  private final Table table;
  private final ModelHeader header;
  private final int sensorColumn;
  private final int[] coefficientColumns;
  private final Numbers numbers;
  private final List<String> stated;
  private final NameIndex statedNames;

  /** Each unknown's name by itself, so that all rows share one copy of it. */
  private final Map<String, String> unknowns = new LinkedHashMap<>();

  private final AgentNames agents = new AgentNames();
  private final GroupColumn groups = new GroupColumn();
  private final Map<String, Draft> drafts = new LinkedHashMap<>();

  /** A sensor as its first line gives it, and the coefficients that later lines bring. */
  private record Draft(long line, Sensor sensor, Map<String, Double> coefficients) {}

  /**
   * Reads the header.
   *
   * @param markAdvice how the user can state the decimal mark
   * @param stated all unknowns in their order, or none to take them from the file
   */
  ModelFile(
      TextFile file,
      ModelColumns columns,
      @Nullable DecimalMark mark,
      String markAdvice,
      List<String> stated) {
    header = new ModelHeader(file, columns);
    table = header.table();
    this.stated = stated;
    statedNames = new NameIndex(stated);
    stated.forEach(unknown -> unknowns.put(unknown, unknown));
    sensorColumn = header.column(Role.SENSOR);
    coefficientColumns = header.coefficientColumns();
    numbers = Numbers.in(table, mark, markAdvice, header.numericColumns());
  }

  /** Reads a model that no tracker's file names. */
  public static Model read(Path csv, FileOptions options, ModelColumns columns) {
    String advice = "name it in the FileOptions";
    try (TextFile text = new TextFile(csv, options.encoding(), advice)) {
      return new ModelFile(text, columns, options.decimalMark(), advice, List.of()).read();
    }
  }

  /** Whether the file names every unknown, and not only those that its own rows measure. */
  boolean isWide() {
    return header.unknownColumn() < 0;
  }

  /** A warning for each column that is taken as an unknown, though its name says otherwise. */
  List<String> doubts() {
    return Arrays.stream(coefficientColumns)
        .filter(column -> isWide() && stated.isEmpty())
        .filter(
            column ->
                HARDLY_AN_UNKNOWN.matcher(table.name(column)).matches()
                    || (column <= Math.max(0, sensorColumn)
                        && ROW_LABELS.matcher(table.name(column)).matches()))
        .mapToObj(
            column ->
                table.note(
                    "column %s is taken as an unknown. If it is none, give it a role in model-columns, such as sigma or ignore; if it is, state 'unknowns'"
                        .formatted(Names.quote(table.name(column)))))
        .toList();
  }

  Model read() {
    if (isWide()) {
      readUnknownsInHeader();
    }
    table.forEach(bytes -> {}, isWide() ? this::readWide : this::readLong);
    if (drafts.isEmpty()) {
      throw table.problem("there are no sensors below the header");
    }
    List<String> order = new ArrayList<>(unknowns.keySet());
    if (stated.isEmpty() && !isWide()) {
      order.sort(Names.ORDER);
    }
    try {
      return new Model(order, drafts.values().stream().map(this::finish).toList());
    } catch (BadInputException e) {
      throw table.problem(String.valueOf(e.getMessage()));
    }
  }

  private void readUnknownsInHeader() {
    if (coefficientColumns.length == 0) {
      throw table.problem("the header names no unknown");
    }
    Set<String> seen = new HashSet<>();
    try {
      for (int column : coefficientColumns) {
        if (!seen.add(unknown(table.name(column)))) {
          throw new BadInputException(
              "unknown " + Names.quote(table.name(column)) + " appears twice");
        }
      }
    } catch (BadInputException e) {
      throw table.problem(String.valueOf(e.getMessage()));
    }
  }

  private void readWide(Cells row) {
    Draft earlier = drafts.get(row.get(sensorColumn));
    if (earlier != null) {
      throw new BadInputException(
          "sensor %s appears twice, first on line %d"
              .formatted(Names.quote(row.get(sensorColumn)), earlier.line()));
    }
    Map<String, Double> coefficients = new HashMap<>();
    for (int column : coefficientColumns) {
      if (!row.get(column).equals("0")) {
        coefficients.put(unknown(table.name(column)), wideCoefficient(row, column));
      }
    }
    add(new Draft(row.line(), sensor(row, coefficients), Map.of()));
  }

  /** A fault in the very first row may well be a column of notes. */
  private double wideCoefficient(Cells row, int column) {
    try {
      return table.parse(row, column, numbers::finite);
    } catch (BadInputException e) {
      String cell = row.get(column);
      if (drafts.isEmpty() && (cell.isEmpty() || cell.chars().anyMatch(Character::isLetter))) {
        throw new BadInputException(
            e.getMessage() + "; if the column is not an unknown, name it in model-columns", e);
      }
      throw e;
    }
  }

  private void readLong(Cells row) {
    Draft draft = drafts.get(row.get(sensorColumn));
    if (draft == null) {
      draft = new Draft(row.line(), sensor(row, Map.of()), new HashMap<>());
      add(draft);
    }
    Sensor first = draft.sensor();
    String unknown = unknown(row.get(header.unknownColumn()));
    double coefficient = table.parse(row, coefficientColumns[0], numbers::finite);
    // Building this line's sensor also checks its coefficient against sigma.
    Sensor again = sensor(row, Map.of(unknown, coefficient));
    requireSame(draft, Role.AGENT, again.agent().equals(first.agent()));
    requireSame(draft, Role.SIGMA, again.sigma() == first.sigma());
    requireSame(draft, Role.MIN, again.min() == first.min());
    requireSame(draft, Role.MAX, again.max() == first.max());
    requireSame(draft, Role.CONSTANT, Objects.equals(again.constant(), first.constant()));
    requireSame(draft, Role.OFFSET, again.offset() == first.offset());
    requireSame(draft, Role.GROUP, again.group().equals(first.group()));
    if (draft.coefficients().put(unknown, coefficient) != null) {
      throw new BadInputException(
          "sensor %s has a second coefficient for %s"
              .formatted(Names.quote(first.name()), Names.quote(unknown)));
    }
  }

  private static void requireSame(Draft draft, Role role, boolean same) {
    if (!same) {
      throw new BadInputException(
          "sensor %s has another %s on line %d"
              .formatted(Names.quote(draft.sensor().name()), Spelling.of(role), draft.line()));
    }
  }

  /** In the long form, a sensor's later lines may leave empty what its first has said. */
  private Sensor sensor(Cells row, Map<String, Double> coefficients) {
    Draft draft = drafts.get(row.get(sensorColumn));
    Sensor first = draft == null ? null : draft.sensor();
    String agent = row.get(header.column(Role.AGENT));
    Double earlier = first == null ? null : first.constant();
    double constant = optional(row, Role.CONSTANT, earlier == null ? Double.NaN : earlier);
    return new Sensor(
        row.get(sensorColumn),
        first != null && agent.isEmpty() ? first.agent() : agent,
        sigma(row, first == null ? 1 : first.sigma()),
        optional(row, Role.MIN, first == null ? Double.NEGATIVE_INFINITY : first.min()),
        optional(row, Role.MAX, first == null ? Double.POSITIVE_INFINITY : first.max()),
        coefficients,
        Double.isNaN(constant) ? null : constant,
        optional(row, Role.OFFSET, first == null ? 0 : first.offset()),
        group(row, first == null ? "" : first.group()));
  }

  private String group(Cells row, String otherwise) {
    String cell = row.get(header.column(Role.GROUP));
    return GroupColumn.isBlank(cell) ? otherwise : cell;
  }

  /** A NaN here comes from a calculation that failed, and must not pass for the default. */
  private double sigma(Cells row, double otherwise) {
    int column = header.column(Role.SIGMA);
    return row.get(column).isEmpty() ? otherwise : table.parse(row, column, numbers::finite);
  }

  private double optional(Cells row, Role role, double otherwise) {
    double value = table.parse(row, header.column(role), numbers::orMissing);
    return Double.isNaN(value) ? otherwise : value;
  }

  private String unknown(String name) {
    String known = unknowns.get(name);
    if (known != null) {
      return known;
    }
    Names.check("unknown", name);
    if (!stated.isEmpty()) {
      return stated.get(statedNames.find(name, "%s is not among the tracker's unknowns"));
    }
    unknowns.put(name, name);
    Limits.check("unknowns", unknowns.size(), Limits.UNKNOWNS);
    return name;
  }

  private void add(Draft draft) {
    drafts.put(draft.sensor().name(), draft);
    agents.add(draft.sensor().agent());
    groups.add(draft.sensor());
    Limits.check("sensors", drafts.size(), Limits.SENSORS);
  }

  private Sensor finish(Draft draft) {
    Sensor s = draft.sensor();
    return isWide()
        ? s
        : new Sensor(
            s.name(),
            s.agent(),
            s.sigma(),
            s.min(),
            s.max(),
            draft.coefficients(),
            s.constant(),
            s.offset(),
            s.group());
  }
}
