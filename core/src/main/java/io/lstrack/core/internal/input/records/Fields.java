package io.lstrack.core.internal.input.records;

import io.lstrack.core.BadInputException;
import io.lstrack.core.FileOptions.EpochUnit;
import io.lstrack.core.internal.input.text.Numbers;
import io.lstrack.core.internal.input.text.Spelling;
import io.lstrack.core.internal.input.text.Times;
import java.math.BigDecimal;
import java.time.Instant;
import java.util.Collections;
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
      } else {
        return ABSENT;
      }
    }
    return value;
  }

  /** The records in a value, which is one of them or an array. */
  static List<?> records(@Nullable Object root) {
    return root instanceof List<?> items ? items : Collections.singletonList(root);
  }

  @SuppressWarnings("unchecked") // JSON and Avro have no other keys.
  static Map<String, ?> object(@Nullable Object value, String what) {
    if (!(value instanceof Map<?, ?> fields)) {
      throw new BadInputException(what + " must be an object");
    }
    return (Map<String, ?>) fields;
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
    return value == ABSENT ? "" : Spelling.clean(String.valueOf(value));
  }

  private static @Nullable Object unwrapped(@Nullable Object value) {
    return value instanceof Map<?, ?> union
            && union.size() == 1
            && BRANCHES.containsAll(union.keySet())
        ? union.values().iterator().next()
        : value;
  }
}
