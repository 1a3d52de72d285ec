package io.lstrack.cli.internal.init;

import io.lstrack.core.BadInputException;
import io.lstrack.core.Model;
import io.lstrack.core.Sensor;
import io.lstrack.core.Timeline;
import io.lstrack.core.Tracker;
import io.lstrack.core.internal.Names;
import io.lstrack.core.internal.files.Spreadsheets;
import java.io.IOException;
import java.io.Writer;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.OptionalInt;
import java.util.Set;
import java.util.TreeMap;

/**
 * What an importer makes of its file.
 *
 * @param links the graph's pairs, or none for the default graph
 * @param notes what the sensors and unknowns mean, for the top of {@code tracker.yaml}
 */
record Starter(Model model, List<List<String>> links, List<String> notes) {
  private static final int MOST_COLUMNS_TO_READ = 30;

  /**
   * The number of agents that was asked for, or else the usual one, for so many things to share.
   */
  static int agents(OptionalInt asked, int usual, int count, String things) {
    if (asked.orElse(0) > count) {
      throw new BadInputException(
          "--agents %d is more than the number of %s, %d"
              .formatted(asked.getAsInt(), things, count));
    }
    return asked.orElse(Math.min(usual, count));
  }

  /** Refuses now whatever loading the written files would refuse. */
  void check(String name, Timeline timeline) {
    Tracker.Builder builder = Tracker.builder(name, model, timeline);
    (links.isEmpty() ? builder : builder.graph(links)).build();
  }

  String yaml(String name, String period) {
    StringBuilder yaml = new StringBuilder();
    notes.forEach(note -> yaml.append("# ").append(note).append('\n'));
    yaml.append("name: %s\nmodel: model.csv\nperiod: %s\n".formatted(name, period));
    if (!links.isEmpty()) {
      yaml.append("graph:\n");
      links.forEach(link -> yaml.append("  - [").append(String.join(", ", link)).append("]\n"));
    }
    return yaml.toString();
  }

  /** Writes the wide form, unless the model is large and sparse. */
  void writeModel(Writer out) throws IOException {
    long columns = model.unknowns().size();
    long entries = model.sensors().stream().mapToLong(s -> s.coefficients().size()).sum();
    if (columns <= MOST_COLUMNS_TO_READ || 4 * entries > columns * model.sensors().size()) {
      writeWide(out);
    } else {
      writeLong(out);
    }
  }

  private void writeWide(Writer out) throws IOException {
    List<String> header = new ArrayList<>(List.of("sensor", "agent", "sigma"));
    header.addAll(model.unknowns());
    out.write(String.join(",", header) + "\n");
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
    out.write("sensor,agent,sigma,unknown,coefficient\n");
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

  private static void print(Writer out, Sensor sensor, List<String> rest) throws IOException {
    List<String> cells = new ArrayList<>();
    cells.add(Spreadsheets.cell(sensor.name()));
    cells.add(Spreadsheets.cell(sensor.agent()));
    cells.add(number(sensor.sigma()));
    cells.addAll(rest);
    out.write(String.join(",", cells) + "\n");
  }

  private static String number(double value) {
    String text = Double.toString(value);
    return text.endsWith(".0") ? text.substring(0, text.length() - 2) : text;
  }
}
