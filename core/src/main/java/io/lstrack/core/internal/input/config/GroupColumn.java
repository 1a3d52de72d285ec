package io.lstrack.core.internal.input.config;

import io.lstrack.core.BadInputException;
import io.lstrack.core.Sensor;
import io.lstrack.core.internal.input.text.Numbers;
import io.lstrack.core.internal.input.text.Spelling;
import io.lstrack.core.internal.support.GroupOwners;
import io.lstrack.core.internal.support.Names;
import java.util.HashMap;
import java.util.Map;

/**
 * Reads and checks the groups that a model file names. A slip here changes no estimate of healthy
 * readings, so nobody would notice it until a fault is blamed on the wrong rows.
 */
final class GroupColumn {
  private final GroupOwners owners = new GroupOwners();
  private final Map<String, String> byFoldedName = new HashMap<>();

  /** Whether a cell names no group. Rows that all say NA must not become one. */
  static boolean isBlank(String cell) {
    return Numbers.isMissing(cell) || cell.equals("-");
  }

  /** Refuses a group that spans agents, and another spelling of an earlier one, at any level. */
  void add(Sensor sensor) {
    String group = sensor.group();
    for (int end = group.length(); end > 0; end = group.lastIndexOf('/', end - 1)) {
      String name = group.substring(0, end);
      String earlier = byFoldedName.putIfAbsent(Spelling.fold(name), name);
      if (earlier != null && !earlier.equals(name)) {
        throw new BadInputException(
            "group %s is spelled %s above".formatted(Names.quote(name), Names.quote(earlier)));
      }
    }
    owners.add(sensor.name(), sensor.agent(), group);
  }
}
