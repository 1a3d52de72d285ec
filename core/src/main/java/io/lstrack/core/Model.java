package io.lstrack.core;

import io.lstrack.core.internal.Limits;
import io.lstrack.core.internal.Names;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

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
    for (Sensor sensor : sensors) {
      for (String unknown : sensor.coefficients().keySet()) {
        if (!columns.contains(unknown)) {
          throw new BadInputException(
              "sensor %s measures %s, which is not among the unknowns"
                  .formatted(Names.quote(sensor.name()), Names.quote(unknown)));
        }
      }
    }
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
