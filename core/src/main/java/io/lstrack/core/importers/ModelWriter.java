package io.lstrack.core.importers;

import static java.util.stream.Collectors.joining;
import static java.util.stream.Collectors.toSet;

import io.lstrack.core.Model;
import io.lstrack.core.ModelColumns.Role;
import io.lstrack.core.Sensor;
import io.lstrack.core.internal.input.text.Spelling;
import io.lstrack.core.internal.input.text.Spreadsheets;
import io.lstrack.core.internal.support.Names;
import java.io.IOException;
import java.io.Writer;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;

/** Writes a model as CSV: in the wide form, unless it is large and sparse. */
final class ModelWriter {
  private static final int MAX_READABLE_COLUMNS = 30;

  private final Model model;

  /** The header's name for each role that some sensor needs. */
  private final Map<Role, String> roles = new EnumMap<>(Role.class);

  ModelWriter(Model model) {
    this.model = model;
    Set<String> unknowns = model.unknowns().stream().map(Spelling::fold).collect(toSet());
    for (Role role : Role.values()) {
      String name = Spelling.of(role);
      boolean taken = unknowns.contains(name);
      while (unknowns.contains(name)) {
        name += "_";
      }
      boolean used = model.sensors().stream().anyMatch(sensor -> !cell(sensor, role).isEmpty());
      // An unknown called min is read as one only if another column has that role.
      if (used || (taken && !isOptIn(role))) {
        roles.put(role, name);
      }
    }
  }

  /** The line that {@code tracker.yaml} needs to read the file, or nothing if it needs none. */
  String columnsKey() {
    String stated =
        roles.entrySet().stream()
            .filter(role -> isOptIn(role.getKey()) || role.getValue().endsWith("_"))
            .map(role -> Spelling.of(role.getKey()) + ": " + role.getValue())
            .collect(joining(", "));
    return stated.isEmpty() ? "" : "model-columns: {" + stated + "}\n";
  }

  boolean isWide() {
    long columns = model.unknowns().size();
    long entries = model.sensors().stream().mapToLong(s -> s.coefficients().size()).sum();
    return columns <= MAX_READABLE_COLUMNS || 4 * entries > columns * model.sensors().size();
  }

  void write(Writer out) throws IOException {
    if (isWide()) {
      writeWide(out);
    } else {
      writeLong(out);
    }
  }

  private void writeWide(Writer out) throws IOException {
    printHeader(out, model.unknowns());
    for (Sensor sensor : model.sensors()) {
      print(
          out,
          sensor,
          model.unknowns().stream()
              .map(unknown -> number(sensor.coefficients().getOrDefault(unknown, 0.0)))
              .toList());
    }
  }

  /** A sensor or an unknown without any coefficient gets a zero, or it would not be in the file. */
  private void writeLong(Writer out) throws IOException {
    printHeader(out, List.of("unknown", "coefficient"));
    Set<String> unmeasured = new HashSet<>(model.unknowns());
    model.sensors().forEach(sensor -> sensor.coefficients().keySet().forEach(unmeasured::remove));
    for (Sensor sensor : model.sensors()) {
      Map<String, Double> row = new TreeMap<>(Names.ORDER);
      row.putAll(sensor.coefficients());
      unmeasured.forEach(unknown -> row.put(unknown, 0.0));
      unmeasured.clear();
      if (row.isEmpty()) {
        row.put(model.unknowns().get(0), 0.0);
      }
      for (Map.Entry<String, Double> entry : row.entrySet()) {
        print(out, sensor, List.of(entry.getKey(), number(entry.getValue())));
      }
    }
  }

  private void printHeader(Writer out, List<String> rest) throws IOException {
    out.write(String.join(",", roles.values()) + "," + String.join(",", rest) + "\n");
  }

  private void print(Writer out, Sensor sensor, List<String> rest) throws IOException {
    List<String> cells = new ArrayList<>();
    roles.keySet().forEach(role -> cells.add(cell(sensor, role)));
    cells.addAll(rest);
    out.write(String.join(",", cells) + "\n");
  }

  /** Whether no column has this role unless {@code model-columns} says so. */
  private static boolean isOptIn(Role role) {
    return role == Role.CONSTANT || role == Role.OFFSET || role == Role.GROUP;
  }

  private static String cell(Sensor sensor, Role role) {
    return switch (role) {
      case SENSOR -> Spreadsheets.cell(sensor.name());
      case AGENT -> Spreadsheets.cell(sensor.agent());
      case SIGMA -> number(sensor.sigma());
      case MIN -> sensor.min() == Double.NEGATIVE_INFINITY ? "" : number(sensor.min());
      case MAX -> sensor.max() == Double.POSITIVE_INFINITY ? "" : number(sensor.max());
      case CONSTANT -> sensor.constant() == null ? "" : number(sensor.constant());
      case OFFSET -> sensor.offset() == 0 ? "" : number(sensor.offset());
      case GROUP -> sensor.group().isEmpty() ? "" : Spreadsheets.cell(sensor.group());
    };
  }

  private static String number(double value) {
    String text = Double.toString(value);
    return text.endsWith(".0") ? text.substring(0, text.length() - 2) : text;
  }
}
