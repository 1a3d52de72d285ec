package io.lstrack.core.internal.support;

import io.lstrack.core.BadInputException;
import io.lstrack.core.Sensor;
import java.util.HashMap;
import java.util.Map;

/**
 * Checks that each group belongs to one agent. An agent tests its groups from its own residuals, so
 * it cannot test one that has rows elsewhere.
 */
public final class GroupOwners {
  /** The first row of each outermost group. All groups within it then have the same agent. */
  private final Map<String, Sensor> firstRows = new HashMap<>();

  /** Refuses a row whose group, at any level, has an earlier row of another agent. */
  public void add(Sensor sensor) {
    if (sensor.group().isEmpty()) {
      return;
    }
    String outermost = outermost(sensor.group());
    Sensor first = firstRows.putIfAbsent(outermost, sensor);
    if (first != null && !first.agent().equals(sensor.agent())) {
      throw new BadInputException(
          "group %s spans two agents: sensor %s belongs to %s, and sensor %s to %s; give a group's rows to one agent, or split the group"
              .formatted(
                  Names.quote(first.group().equals(sensor.group()) ? sensor.group() : outermost),
                  Names.quote(first.name()),
                  Names.quote(first.agent()),
                  Names.quote(sensor.name()),
                  Names.quote(sensor.agent())));
    }
  }

  /** The part of a group's name before the first slash. */
  public static String outermost(String group) {
    int slash = group.indexOf('/');
    return slash < 0 ? group : group.substring(0, slash);
  }
}
