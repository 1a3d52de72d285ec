package io.lstrack.schemas.internal;

import java.nio.BufferUnderflowException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.apache.avro.Schema;
import org.apache.kafka.common.errors.SerializationException;
import org.jspecify.annotations.Nullable;

/** Reads binary Avro of any schema into the plain values of a {@link Documents.Document}. */
final class AvroTree {
  private final AvroInput in;
  private final DocumentLimits limits = new DocumentLimits();

  private AvroTree(Envelopes.Payload payload) {
    in = new AvroInput(payload.bytes(), payload.offset());
  }

  static @Nullable Object read(Envelopes.Payload payload) {
    AvroTree tree = new AvroTree(payload);
    Object root;
    try {
      root = tree.value(payload.writer());
    } catch (DocumentLimits.ExceededException e) {
      throw e;
    } catch (BufferUnderflowException e) {
      throw new SerializationException("not valid Avro: it is shorter than it claims", e);
    } catch (RuntimeException e) {
      throw new SerializationException("not valid Avro: its bytes do not fit its schema", e);
    }
    if (!tree.in.isAtEnd()) {
      throw new SerializationException("not valid Avro: more bytes follow its end");
    }
    return root;
  }

  private @Nullable Object value(Schema schema) {
    return switch (schema.getType()) {
      case NULL -> null;
      case UNION -> value(schema.getTypes().get(Math.toIntExact(in.whole())));
      case DOUBLE -> (Object) in.number();
      case FLOAT -> (Object) (double) in.shortNumber();
      case INT, LONG -> whole(schema, in.whole());
      case BOOLEAN -> (Object) in.flag();
      case STRING -> in.text();
      case ENUM -> schema.getEnumSymbols().get(Math.toIntExact(in.whole()));
      case BYTES -> binary(schema, in.binary(in.count()));
      case FIXED -> binary(schema, in.binary(schema.getFixedSize()));
      case RECORD ->
          ConnectJson.VARIABLE_SCALE.equals(schema.getFullName()) ? scaled() : record(schema);
      case MAP -> map(schema.getValueType());
      case ARRAY -> list(schema.getElementType());
    };
  }

  private static Object whole(Schema schema, long number) {
    String meaning = AvroTimes.meaningOf(schema);
    return meaning == null ? (Object) number : AvroTimes.valueOf(number, meaning);
  }

  private static Object binary(Schema schema, byte[] bytes) {
    return "decimal".equals(schema.getProp("logicalType"))
        ? ConnectJson.decimal(
            bytes, schema.getObjectProp("scale") instanceof Integer scale ? scale : 0)
        : "bytes";
  }

  private Object scaled() {
    int scale = Math.toIntExact(in.whole());
    return ConnectJson.decimal(in.binary(in.count()), scale);
  }

  private Map<String, @Nullable Object> record(Schema schema) {
    limits.enter();
    limits.count(schema.getFields().size());
    Map<String, @Nullable Object> fields = new LinkedHashMap<>();
    schema.getFields().forEach(field -> fields.put(field.name(), value(field.schema())));
    limits.leave();
    return fields;
  }

  private Map<String, @Nullable Object> map(Schema values) {
    limits.enter();
    int size = block();
    Map<String, @Nullable Object> map = new LinkedHashMap<>(size + size / 3 + 1);
    // Nearly all of an observation is a map of numbers, so the schema is asked once.
    Schema[] branches = values.isUnion() ? values.getTypes().toArray(Schema[]::new) : null;
    for (; size > 0; size = block()) {
      for (int i = 0; i < size; i++) {
        String key = in.text();
        Schema type = branches == null ? values : branches[Math.toIntExact(in.whole())];
        map.put(key, type.getType() == Schema.Type.DOUBLE ? (Object) in.number() : value(type));
      }
    }
    limits.leave();
    return map;
  }

  private List<@Nullable Object> list(Schema items) {
    limits.enter();
    List<@Nullable Object> list = new ArrayList<>();
    for (int size = block(); size > 0; size = block()) {
      for (int i = 0; i < size; i++) {
        list.add(value(items));
      }
    }
    limits.leave();
    return list;
  }

  /** The number of items in the next block. If it is written as negative, their size follows. */
  private int block() {
    long count = in.whole();
    if (count < 0) {
      in.whole();
    }
    long size = Math.absExact(count);
    limits.count(size);
    return (int) size;
  }
}
