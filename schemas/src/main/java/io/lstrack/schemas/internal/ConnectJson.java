package io.lstrack.schemas.internal;

import java.math.BigDecimal;
import java.math.BigInteger;
import java.time.DateTimeException;
import java.util.Arrays;
import java.util.Base64;
import java.util.Collections;
import java.util.HashMap;
import java.util.IdentityHashMap;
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

  /** The types of each struct's fields by name, since an array may hold many structs of a type. */
  private final IdentityHashMap<Object, Map<@Nullable Object, Object>> structs =
      new IdentityHashMap<>();

  private ConnectJson() {}

  /**
   * Applies the schema of such a record, and leaves only its payload. Connect writes a null schema
   * for data that has none. Other records stay as they are.
   */
  static @Nullable Object typed(@Nullable Object root) {
    if (root instanceof Map<?, ?> record
        && record.size() == 2
        && record.containsKey("payload")
        && record.containsKey("schema")
        && (record.get("schema") == null || record.get("schema") instanceof Map)) {
      try {
        return Collections.singletonMap(
            "payload", new ConnectJson().typed(record.get("schema"), record.get("payload")));
      } catch (IllegalArgumentException | ArithmeticException | DateTimeException e) {
        throw new SerializationException("its payload does not fit its schema", e);
      }
    }
    return root;
  }

  private @Nullable Object typed(@Nullable Object type, @Nullable Object value) {
    if (!(type instanceof Map<?, ?> schema)) {
      return value;
    }
    Object name = schema.get("name");
    if (value instanceof Map<?, ?> fields) {
      return VARIABLE_SCALE.equals(name)
          ? decimal(fields.get("value"), fields.get("scale"))
          : object(schema, fields);
    } else if (value instanceof List<?> items) {
      return items.stream().map(item -> item(schema, item)).toList();
    } else if (DECIMAL.equals(name)) {
      return value instanceof String && schema.get("parameters") instanceof Map<?, ?> parameters
          ? decimal(value, parameters.get("scale"))
          : value;
    }
    return name instanceof String meaning
            && AvroTimes.isTime(meaning)
            && value instanceof Number number
        ? AvroTimes.valueOf(number.longValue(), meaning)
        : value;
  }

  /** A map whose keys are not strings is written as an array of pairs. */
  private @Nullable Object item(Map<?, ?> schema, @Nullable Object item) {
    return "map".equals(schema.get("type")) && item instanceof List<?> pair && pair.size() == 2
        ? Arrays.asList(
            typed(schema.get("keys"), pair.get(0)), typed(schema.get("values"), pair.get(1)))
        : typed(schema.get("items"), item);
  }

  /** A struct has a type for each field, and a map one for all its values. */
  private Map<Object, @Nullable Object> object(Map<?, ?> schema, Map<?, ?> fields) {
    Map<@Nullable Object, Object> types =
        structs.computeIfAbsent(schema, unused -> typesOfFields(schema));
    Map<Object, @Nullable Object> typed = new LinkedHashMap<>();
    fields.forEach(
        (name, value) ->
            typed.put(
                name, typed(types.isEmpty() ? schema.get("values") : types.get(name), value)));
    return typed;
  }

  private static Map<@Nullable Object, Object> typesOfFields(Map<?, ?> schema) {
    Map<@Nullable Object, Object> types = new HashMap<>();
    if (schema.get("fields") instanceof List<?> declared) {
      for (Object type : declared) {
        if (type instanceof Map<?, ?> field && field.get("field") instanceof String name) {
          types.put(name, field);
        }
      }
    }
    return types;
  }

  private static Object decimal(@Nullable Object base64, @Nullable Object scale) {
    return decimal(
        Base64.getDecoder().decode(base64 instanceof String text ? text : ""),
        scale instanceof Double number
            ? BigDecimal.valueOf(number).intValueExact()
            : Integer.parseInt(scale instanceof String text && text.length() < 12 ? text : ""));
  }

  /** A decimal as Connect and Avro write it, or text that is no number if it is far too long. */
  static Object decimal(byte[] unscaled, int scale) {
    return unscaled.length > DocumentLimits.MAX_DECIMAL_BYTES
        ? "a decimal of " + unscaled.length + " bytes"
        : new BigDecimal(new BigInteger(unscaled), scale);
  }
}
