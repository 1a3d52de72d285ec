package io.lstrack.core.internal.input.records;

import io.lstrack.core.BadInputException;
import io.lstrack.core.FileOptions.EpochUnit;
import io.lstrack.core.internal.input.text.Numbers;
import io.lstrack.core.internal.input.text.Spelling;
import io.lstrack.core.internal.input.text.Times;
import java.math.BigDecimal;
import java.time.Instant;
import java.util.Arrays;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Reads the fields of a parsed record. What does not fit throws a {@link BadInputException}. */
final class Fields {
  /** What a path that leads nowhere gives. */
  static final Object ABSENT = new Object();

  /** Avro's JSON wraps each value of a union in an object that names its type. */
  private static final Set<String> BRANCHES = Set.of("double", "float", "int", "long", "string");

  /** No name, number or time is longer, and some of the parsers take quadratic time. */
  private static final int MAX_TEXT_LENGTH = 1_000;

  private Fields() {}

  /** The value at a JSON Pointer. */
  static @Nullable Object at(@Nullable Object root, String pointer) {
    Object value = root;
    String[] steps = pointer.split("/", -1);
    for (int i = 1; i < steps.length; i++) {
      String step = steps[i].replace("~1", "/").replace("~0", "~");
      if (value instanceof Map<?, ?> fields && fields.containsKey(step)) {
        value = fields.get(step);
      } else if (value instanceof List<?> items
          && step.matches("\\d{1,9}")
          && Integer.parseInt(step) < items.size()) {
        value = items.get(Integer.parseInt(step));
      } else if (value instanceof List<?> items
          && asMap(items) instanceof Map<?, ?> fields
          && fields.containsKey(step)) {
        value = fields.get(step);
      } else {
        return ABSENT;
      }
    }
    return value;
  }

  /**
   * The records in a value, which is one of them or an array. Connect wraps them in {@code payload}
   * and Telegraf in {@code metrics}.
   *
   * @param path to be followed in each record. If it names the wrapper itself, the wrapper stays.
   * @param bare whether a record may be a bare number, and not only an object
   */
  static List<?> records(@Nullable Object root, String path, boolean bare) {
    Object content = root;
    if (root instanceof Map<?, ?> wrapper && wrapper.size() == 1) {
      String name = String.valueOf(wrapper.keySet().iterator().next());
      Object inner = wrapper.get(name);
      boolean wraps =
          name.equals("payload")
              ? bare || inner instanceof Map || inner instanceof List
              : name.equals("metrics") && inner instanceof List;
      if (wraps && !(path + "/").startsWith("/" + name + "/")) {
        content = inner;
      }
    }
    return content instanceof List<?> items ? items : Collections.singletonList(content);
  }

  @SuppressWarnings("unchecked") // JSON and Avro have no other keys.
  static Map<String, ?> object(@Nullable Object value, String what) {
    if (!((value instanceof List<?> items ? asMap(items) : value) instanceof Map<?, ?> fields)) {
      throw new BadInputException(what + " must be an object");
    }
    return (Map<String, ?>) fields;
  }

  /**
   * The map that an array stands for, or else the array. Connect writes a map whose keys are not
   * plain strings as pairs: {@code [key, value]} in JSON, and records of these two fields in Avro.
   */
  private static Object asMap(List<?> items) {
    Map<String, @Nullable Object> map = new LinkedHashMap<>();
    for (Object item : items) {
      List<?> pair =
          item instanceof Map<?, ?> entry && entry.keySet().equals(Set.of("key", "value"))
              ? Arrays.asList(entry.get("key"), entry.get("value"))
              : item instanceof List<?> list ? list : List.of();
      if (pair.size() != 2) {
        return items;
      }
      String key = text(pair.get(0));
      map.put(key, map.containsKey(key) ? "a key that appears twice" : pair.get(1));
    }
    return map;
  }

  static @Nullable Double number(@Nullable Object field) {
    Object value = unwrapped(field);
    if (value == null) {
      return null;
    }
    return value instanceof Number number ? number.doubleValue() : Numbers.inRecord(text(value));
  }

  /**
   * Reads a time.
   *
   * @param unit gives that of a plain number; null to tell it from its size
   */
  static Instant time(
      @Nullable Object field, String what, Function<Object, @Nullable EpochUnit> unit) {
    Object value = unwrapped(field);
    if (value == null || value == ABSENT) {
      throw new BadInputException("it has no " + what);
    }
    try {
      return value instanceof Instant time
          ? time
          : Times.inRecord(text(value), value instanceof String, unit.apply(value));
    } catch (BadInputException e) {
      throw new BadInputException(what + ": " + e.getMessage(), e);
    }
  }

  /** A value as a person would write it: 17 and not 17.0. */
  static String text(@Nullable Object field) {
    Object value = unwrapped(field);
    if (value instanceof Double number && Double.isFinite(number)) {
      return BigDecimal.valueOf(number).stripTrailingZeros().toPlainString();
    }
    if (value instanceof Map || value instanceof List) {
      return value instanceof Map ? "{...}" : "[...]";
    }
    String text = value == ABSENT ? "" : Spelling.trim(String.valueOf(value));
    return text.length() > MAX_TEXT_LENGTH
        ? text.substring(0, MAX_TEXT_LENGTH) + "..."
        : Spelling.clean(text);
  }

  private static @Nullable Object unwrapped(@Nullable Object value) {
    return value instanceof Map<?, ?> union
            && union.size() == 1
            && BRANCHES.containsAll(union.keySet())
        ? union.values().iterator().next()
        : value;
  }
}
