package io.lstrack.core.internal.input.records;

import io.lstrack.core.SourceTopic;
import java.util.ArrayList;
import java.util.List;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * Names the sensors of a source, by a template such as {@code {/tags/name}.{field}}. A plain path
 * or {@code key} is a template of that one placeholder, and no sensor at all means {@code {field}}.
 */
final class SensorTemplate {
  private static final String FIELD = "field";

  /** Literal text stands at the even places, and the content of the braces at the odd ones. */
  private final List<String> parts;

  private final boolean byField;

  /** Takes the {@link SourceTopic#sensor} of an entry, which has checked the braces. */
  SensorTemplate(@Nullable String sensor) {
    if (sensor == null || sensor.startsWith("/") || !sensor.contains("{")) {
      parts = List.of("", sensor == null ? FIELD : sensor, "");
    } else {
      parts = List.of(sensor.split("[{}]", -1));
    }
    byField = has(FIELD);
  }

  /** Whether a record has an object of readings, and not a single one. */
  boolean isByField() {
    return byField;
  }

  boolean needsKey() {
    return has(SourceTopic.KEY);
  }

  /** Turns a field's name into its sensor's. It is null if the record lacks a part of the name. */
  @Nullable UnaryOperator<String> fill(@Nullable Object record, @Nullable String key) {
    if (byField && parts.equals(List.of("", FIELD, ""))) {
      return UnaryOperator.identity();
    }
    List<String> aroundField = new ArrayList<>();
    StringBuilder text = new StringBuilder(parts.get(0));
    for (int i = 1; i < parts.size(); i += 2) {
      String placeholder = parts.get(i);
      if (placeholder.equals(FIELD)) {
        aroundField.add(text.toString());
        text.setLength(0);
      } else {
        Object part = placeholder.equals(SourceTopic.KEY) ? key : Fields.at(record, placeholder);
        if (part == null || part == Fields.ABSENT) {
          return null;
        }
        text.append(Fields.text(part));
      }
      text.append(parts.get(i + 1));
    }
    aroundField.add(text.toString());
    return field -> String.join(field, aroundField);
  }

  private boolean has(String placeholder) {
    for (int i = 1; i < parts.size(); i += 2) {
      if (parts.get(i).equals(placeholder)) {
        return true;
      }
    }
    return false;
  }
}
