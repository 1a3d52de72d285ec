package io.lstrack.schemas.internal;

import java.math.BigDecimal;
import java.math.BigInteger;
import java.time.DateTimeException;
import java.util.Base64;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.apache.kafka.common.errors.SerializationException;
import org.jspecify.annotations.Nullable;

/**
 * Kafka Connect's JSON has a {@code schema} beside its {@code payload}. Only that tells a date from
 * a count of seconds, and a decimal in Base64 from text.
 */
final class ConnectJson {
  /** Debezium's decimal for a column without a scale: a struct of that scale and the bytes. */
  static final String VARIABLE_SCALE = "io.debezium.data.VariableScaleDecimal";

  private static final String DECIMAL = "org.apache.kafka.connect.data.Decimal";

  private ConnectJson() {}

  /** Applies the schema of such a record, and leaves only its payload. Others stay as they are. */
  static @Nullable Object typed(@Nullable Object root) {
    if (root instanceof Map<?, ?> record
        && record.size() == 2
        && record.containsKey("payload")
        && record.get("schema") instanceof Map<?, ?> schema) {
      try {
        return Collections.singletonMap("payload", typed(schema, record.get("payload")));
      } catch (IllegalArgumentException | ArithmeticException | DateTimeException e) {
        throw new SerializationException("its payload does not fit its schema", e);
      }
    }
    return root;
  }

  private static @Nullable Object typed(@Nullable Object type, @Nullable Object value) {
    if (!(type instanceof Map<?, ?> schema)) {
      return value;
    }
    Object name = schema.get("name");
    if (value instanceof Map<?, ?> fields) {
      return VARIABLE_SCALE.equals(name)
          ? decimal(fields.get("value"), fields.get("scale"))
          : object(schema, fields);
    } else if (value instanceof List<?> items) {
      return items.stream().map(item -> typed(schema.get("items"), item)).toList();
    } else if (DECIMAL.equals(name)) {
      return value instanceof String && schema.get("parameters") instanceof Map<?, ?> parameters
          ? decimal(value, parameters.get("scale"))
          : value;
    }
    return name instanceof String meaning
            && value instanceof Number number
            && String.valueOf(schema.get("type")).startsWith("int")
        ? AvroTimes.valueOf(number.longValue(), meaning)
        : value;
  }

  /** A struct has a type for each field, and a map one for all its values. */
  private static Map<Object, @Nullable Object> object(Map<?, ?> schema, Map<?, ?> fields) {
    Map<@Nullable Object, Object> types = new HashMap<>();
    if (schema.get("fields") instanceof List<?> declared) {
      for (Object type : declared) {
        if (type instanceof Map<?, ?> field) {
          types.put(field.get("field"), field);
        }
      }
    }
    Map<Object, @Nullable Object> typed = new LinkedHashMap<>();
    fields.forEach(
        (name, value) ->
            typed.put(
                name, typed(types.isEmpty() ? schema.get("values") : types.get(name), value)));
    return typed;
  }

  private static BigDecimal decimal(@Nullable Object base64, @Nullable Object scale) {
    return new BigDecimal(
        new BigInteger(Base64.getDecoder().decode(base64 instanceof String text ? text : "")),
        new BigDecimal(String.valueOf(scale)).intValueExact());
  }
}
