package io.lstrack.core;

import java.util.Collections;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;

/**
 * Which columns of a model file are not unknowns, as the key {@code model-columns} says it. Start
 * from {@link #DEFAULTS}.
 *
 * @param names the column for each role that is stated
 * @param ignored the columns that are not read
 */
public record ModelColumns(Map<Role, String> names, List<String> ignored) {

  /** The usual names, and no constants, offsets or groups. */
  public static final ModelColumns DEFAULTS = new ModelColumns(Map.of(), List.of());

  /**
   * What a column gives of a {@link Sensor}. Unless it is stated, a role goes to the column of its
   * own name; {@link #CONSTANT}, {@link #OFFSET} and {@link #GROUP} then go to none.
   */
  public enum Role {
    SENSOR,
    AGENT,
    SIGMA,
    MIN,
    MAX,
    CONSTANT,
    OFFSET,
    GROUP
  }

  /** Copies the names. */
  public ModelColumns {
    Map<Role, String> ordered = new EnumMap<>(Role.class);
    ordered.putAll(names);
    names = Collections.unmodifiableMap(ordered);
    ignored = List.copyOf(ignored);
  }

  /** The same with a role given to a column. */
  public ModelColumns with(Role role, String column) {
    Map<Role, String> all = new EnumMap<>(Role.class);
    all.putAll(names);
    all.put(role, column);
    return new ModelColumns(all, ignored);
  }

  /** The same with these as the columns that are not read. */
  public ModelColumns withIgnored(List<String> columns) {
    return new ModelColumns(names, columns);
  }
}
