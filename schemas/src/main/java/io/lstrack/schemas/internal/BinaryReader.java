package io.lstrack.schemas.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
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
  private final ByteBuffer bytes;

  private BinaryReader(ByteBuffer bytes) {
    this.bytes = bytes;
  }

  /** Fills in the schema's fields from the bytes that run from the offset to the very end. */
  static void read(Schema schema, byte[] bytes, int offset, IndexedRecord record) {
    ByteBuffer buffer = ByteBuffer.wrap(bytes).position(offset).order(ByteOrder.LITTLE_ENDIAN);
    new BinaryReader(buffer).fill(schema, record);
    require(!buffer.hasRemaining());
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
    long branch = whole();
    require(branch == 0 || branch == 1);
    return branch == 0;
  }

  private Object value(Schema schema) {
    return switch (schema.getType()) {
      case DOUBLE -> (Object) bytes.getDouble();
      case LONG -> schema.getLogicalType() == null ? whole() : Instant.ofEpochMilli(whole());
      case INT -> (Object) Math.toIntExact(whole());
      case BOOLEAN -> (Object) flag();
      case STRING -> text();
      case BYTES -> binary();
      case ENUM ->
          RecordType.DATA.createEnum(schema.getEnumSymbols().get(Math.toIntExact(whole())), schema);
      case MAP -> map(schema.getValueType());
      case ARRAY -> list(schema.getElementType());
      case RECORD -> fill(schema, (IndexedRecord) RecordType.DATA.newRecord(null, schema));
      default -> throw new IllegalArgumentException("no record of ours holds " + schema);
    };
  }

  private Map<String, @Nullable Object> map(Schema values) {
    int size = count();
    Map<String, @Nullable Object> map = new LinkedHashMap<>(size + size / 3 + 1);
    // Nearly all of a record is a map of numbers, so the schema is asked once and not per entry.
    boolean optional = values.getType() == Schema.Type.UNION;
    Schema present = optional ? values.getTypes().get(1) : values;
    boolean numbers = present.getType() == Schema.Type.DOUBLE;
    for (int i = 0; i < size; i++) {
      String key = text();
      if (optional && isNull()) {
        map.put(key, null);
      } else {
        map.put(key, numbers ? bytes.getDouble() : value(present));
      }
    }
    require(size == 0 || count() == 0);
    return map;
  }

  private List<@Nullable Object> list(Schema items) {
    int size = count();
    List<@Nullable Object> list = new ArrayList<>(size);
    for (int i = 0; i < size; i++) {
      list.add(nullable(items));
    }
    require(size == 0 || count() == 0);
    return list;
  }

  private boolean flag() {
    byte flag = bytes.get();
    require(flag == 0 || flag == 1);
    return flag == 1;
  }

  private String text() {
    int length = count();
    int start = bytes.position();
    bytes.position(start + length);
    return new String(bytes.array(), bytes.arrayOffset() + start, length, UTF_8);
  }

  private ByteBuffer binary() {
    byte[] content = new byte[count()];
    bytes.get(content);
    return ByteBuffer.wrap(content);
  }

  /** A number of things that take at least a byte each, so a false one cannot fill the heap. */
  private int count() {
    long count = whole();
    require(count >= 0 && count <= bytes.remaining());
    return (int) count;
  }

  /** Seven bits per byte, lowest first, and the sign in the lowest bit. */
  private long whole() {
    long bits = 0;
    for (int shift = 0; ; shift += 7) {
      byte next = bytes.get();
      bits |= (next & 0x7FL) << shift;
      if (next >= 0) {
        // A padded number is not plain, and neither is one with more than 64 bits.
        require(shift == 0 || (next != 0 && (shift < 63 || (shift == 63 && next == 1))));
        return (bits >>> 1) ^ -(bits & 1);
      }
    }
  }

  private static void require(boolean plain) {
    if (!plain) {
      throw new IllegalArgumentException("not plain binary Avro");
    }
  }
}
