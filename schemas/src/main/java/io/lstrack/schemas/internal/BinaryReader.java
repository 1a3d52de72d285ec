package io.lstrack.schemas.internal;

import static io.lstrack.schemas.internal.AvroInput.require;

import java.nio.ByteBuffer;
import java.time.Instant;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.apache.avro.Schema;
import org.apache.avro.generic.IndexedRecord;
import org.jspecify.annotations.Nullable;

/**
 * Reads binary Avro that was written with our own schema, so that nothing needs resolving. It takes
 * only the plain form, with each map or array in one block. Anything else throws, and is left to
 * Avro's own reader, which is several times slower.
 */
final class BinaryReader {
  private final AvroInput in;

  private BinaryReader(AvroInput in) {
    this.in = in;
  }

  /** Fills in the schema's fields from the bytes that run from the offset to the very end. */
  static void read(Schema schema, byte[] bytes, int offset, IndexedRecord record) {
    AvroInput in = new AvroInput(bytes, offset);
    new BinaryReader(in).fill(schema, record);
    require(in.isAtEnd());
  }

  private IndexedRecord fill(Schema schema, IndexedRecord record) {
    for (Schema.Field field : schema.getFields()) {
      record.put(field.pos(), nullable(field.schema()));
    }
    return record;
  }

  private @Nullable Object nullable(Schema schema) {
    if (schema.getType() != Schema.Type.UNION) {
      return value(schema);
    }
    return isNull() ? null : value(schema.getTypes().get(1));
  }

  /** Every union of ours is null and then one other type. */
  private boolean isNull() {
    long branch = in.whole();
    require(branch == 0 || branch == 1);
    return branch == 0;
  }

  private Object value(Schema schema) {
    return switch (schema.getType()) {
      case DOUBLE -> (Object) in.number();
      case LONG -> schema.getLogicalType() == null ? in.whole() : Instant.ofEpochMilli(in.whole());
      case INT -> (Object) Math.toIntExact(in.whole());
      case BOOLEAN -> (Object) in.flag();
      case STRING -> in.text();
      case BYTES -> ByteBuffer.wrap(in.binary(in.count()));
      case ENUM ->
          RecordType.DATA.createEnum(
              schema.getEnumSymbols().get(Math.toIntExact(in.whole())), schema);
      case MAP -> map(schema.getValueType());
      case ARRAY -> list(schema.getElementType());
      case RECORD -> fill(schema, (IndexedRecord) RecordType.DATA.newRecord(null, schema));
      default -> throw new IllegalArgumentException("no record of ours holds " + schema);
    };
  }

  private Map<String, @Nullable Object> map(Schema values) {
    int size = in.count();
    Map<String, @Nullable Object> map = new LinkedHashMap<>(size + size / 3 + 1);
    // Nearly all of a record is a map of numbers, so the schema is asked once and not per entry.
    boolean optional = values.getType() == Schema.Type.UNION;
    Schema present = optional ? values.getTypes().get(1) : values;
    boolean numbers = present.getType() == Schema.Type.DOUBLE;
    for (int i = 0; i < size; i++) {
      String key = in.text();
      if (optional && isNull()) {
        map.put(key, null);
      } else {
        map.put(key, numbers ? in.number() : value(present));
      }
    }
    require(size == 0 || in.count() == 0);
    return map;
  }

  private List<@Nullable Object> list(Schema items) {
    int size = in.count();
    List<@Nullable Object> list = new ArrayList<>(size);
    for (int i = 0; i < size; i++) {
      list.add(nullable(items));
    }
    require(size == 0 || in.count() == 0);
    return list;
  }
}
