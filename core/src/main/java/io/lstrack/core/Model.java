package io.lstrack.core;

import io.lstrack.core.internal.input.config.ModelFile;
import io.lstrack.core.internal.support.GroupOwners;
import io.lstrack.core.internal.support.Limits;
import io.lstrack.core.internal.support.Names;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;

/**
 * The weighted linear model {@code A x = b}: a column per unknown and a row per sensor.
 *
 * @param unknowns the columns, in the order in which they are cut into portions
 * @param sensors the rows, sorted by agent and name, so that their order changes no bit of a result
 */
public record Model(List<String> unknowns, List<Sensor> sensors) {

  /** Checks the model and sorts its sensors. */
  public Model {
    unknowns = List.copyOf(unknowns);
    sensors =
        sensors.stream()
            .sorted(
                Comparator.comparing(Sensor::agent, Names.ORDER)
                    .thenComparing(Sensor::name, Names.ORDER))
            .toList();
    unknowns.forEach(unknown -> Names.check("unknown", unknown));
    Set<String> columns = distinct("unknown", unknowns, Limits.UNKNOWNS);
    distinct("sensor", sensors.stream().map(Sensor::name).toList(), Limits.SENSORS);
    distinct("agent", sensors.stream().map(Sensor::agent).distinct().toList(), Limits.AGENTS);
    GroupOwners groups = new GroupOwners();
    for (Sensor sensor : sensors) {
      groups.add(sensor.name(), sensor.agent(), sensor.group());
      for (String unknown : sensor.coefficients().keySet()) {
        if (!columns.contains(unknown)) {
          throw new BadInputException(
              "sensor %s measures %s, which is not among the unknowns"
                  .formatted(Names.quote(sensor.name()), Names.quote(unknown)));
        }
      }
    }
  }

  /**
   * Reads a model file in wide or long form.
   *
   * @throws BadInputException with the file, the line and the cause, if it is at fault
   */
  public static Model load(Path csv) {
    return load(csv, FileOptions.DEFAULTS);
  }

  /** Reads a model file whose encoding or decimal mark has to be stated. */
  public static Model load(Path csv, FileOptions options) {
    return load(csv, options, ModelColumns.DEFAULTS);
  }

  /** Reads a model file with constants, offsets, groups, or columns to ignore or to rename. */
  public static Model load(Path csv, FileOptions options, ModelColumns columns) {
    return ModelFile.read(csv, options, columns);
  }

  /**
   * The model of a matrix {@code A}. Counted from 1, row i is the sensor {@code s<i>} and column j
   * the unknown {@code x<j>}.
   *
   * @param sigmas the standard deviation of each row's readings
   * @param agents the agent that owns each row
   */
  public static Model of(double[][] matrix, double[] sigmas, List<String> agents) {
    if (sigmas.length != matrix.length || agents.size() != matrix.length) {
      throw new BadInputException(
          "the matrix has %d rows, but there are %d sigmas and %d agents: give one of each per row"
              .formatted(matrix.length, sigmas.length, agents.size()));
    }
    int width = matrix.length == 0 ? 0 : matrix[0].length;
    List<String> unknowns = IntStream.rangeClosed(1, width).mapToObj(j -> "x" + j).toList();
    List<Sensor> sensors = new ArrayList<>();
    for (int i = 0; i < matrix.length; i++) {
      if (matrix[i].length != width) {
        throw new BadInputException(
            "row %d of the matrix has %d entries, but the first has %d"
                .formatted(i + 1, matrix[i].length, width));
      }
      sensors.add(
          new Sensor("s" + (i + 1), agents.get(i), sigmas[i], Names.zip(unknowns, matrix[i])));
    }
    return new Model(unknowns, sensors);
  }

  /** The agents that own a sensor, sorted by name. */
  public List<String> agents() {
    return sensors.stream().map(Sensor::agent).distinct().toList();
  }

  private static Set<String> distinct(String kind, List<String> names, int limit) {
    if (names.isEmpty()) {
      throw new BadInputException("the model has no " + kind + "s");
    }
    if (names.size() > limit) {
      throw new BadInputException(
          "the model has %d %ss; the limit is %d".formatted(names.size(), kind, limit));
    }
    Set<String> seen = new HashSet<>();
    for (String name : names) {
      if (!seen.add(name)) {
        throw new BadInputException(kind + " " + Names.quote(name) + " appears twice");
      }
    }
    return seen;
  }
}
