package io.lstrack.core.internal.support;

import io.lstrack.core.BadInputException;
import java.util.HashMap;
import java.util.Map;

/**
 * Checks that each group is small, and belongs to one agent. An agent tests its groups from its own
 * residuals, so it cannot test one that has rows elsewhere.
 */
public final class GroupOwners {
  /** The first row of each outermost group. All groups within it then have the same agent. */
  private final Map<String, Row> firstRows = new HashMap<>();

  private final Map<String, Integer> sizes = new HashMap<>();

  private record Row(String name, String agent, String group) {}

  /** Refuses a row whose group, at any level, is full or has an earlier row of another agent. */
  public void add(String sensor, String agent, String group) {
    if (group.isEmpty()) {
      return;
    }
    String outermost = outermost(group);
    Limits.check(
        "rows in group " + Names.quote(outermost),
        sizes.merge(outermost, 1, Integer::sum),
        Limits.GROUP_ROWS);
    Row first = firstRows.putIfAbsent(outermost, new Row(sensor, agent, group));
    if (first != null && !first.agent().equals(agent)) {
      throw new BadInputException(
          "group %s spans two agents: sensor %s belongs to %s, and sensor %s to %s; give a group's rows to one agent, or split the group"
              .formatted(
                  Names.quote(first.group().equals(group) ? group : outermost),
                  Names.quote(first.name()),
                  Names.quote(first.agent()),
                  Names.quote(sensor),
                  Names.quote(agent)));
    }
  }

  /** The part of a group's name before the first slash. */
  public static String outermost(String group) {
    int slash = group.indexOf('/');
    return slash < 0 ? group : group.substring(0, slash);
  }
}
