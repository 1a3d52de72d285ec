package io.lstrack.schemas.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.time.Instant;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.apache.avro.Schema;
import org.apache.avro.generic.IndexedRecord;
import org.apache.avro.io.BinaryData;
import org.apache.kafka.common.utils.Utils;
import org.jspecify.annotations.Nullable;

/**
 * Writes our records as binary Avro, straight into an array. The bytes are those of Avro's own
 * writer, which is several times slower. A value of an unexpected class throws, and is left to it.
 */
final class BinaryWriter {
  private static final VarHandle DOUBLES =
      MethodHandles.byteArrayViewVarHandle(double[].class, ByteOrder.LITTLE_ENDIAN);
  private static final int MAX_LONG_BYTES = 10;
  private static final int USUAL_ENTRY_BYTES = 20;

  private byte[] bytes;
  private int size;

  private BinaryWriter(byte[] header) {
    bytes = Arrays.copyOf(header, 128);
    size = header.length;
  }

  /** A short header, and then the record under its own schema. */
  static byte[] write(byte[] header, IndexedRecord record) {
    BinaryWriter writer = new BinaryWriter(header);
    writer.fields(record.getSchema(), record);
    return Arrays.copyOf(writer.bytes, writer.size);
  }

  private void fields(Schema schema, IndexedRecord record) {
    for (Schema.Field field : schema.getFields()) {
      nullable(field.schema(), record.get(field.pos()));
    }
  }

  private void nullable(Schema schema, @Nullable Object value) {
    if (schema.getType() != Schema.Type.UNION) {
      value(schema, Objects.requireNonNull(value));
    } else if (value == null) {
      // Every union of ours is null and then one other type.
      whole(0);
    } else {
      whole(1);
      value(schema.getTypes().get(1), value);
    }
  }

  private void value(Schema schema, Object value) {
    switch (schema.getType()) {
      case DOUBLE -> number((Double) value);
      case LONG -> whole(value instanceof Instant time ? time.toEpochMilli() : (Long) value);
      case INT -> whole((Integer) value);
      // The byte 1 is how a whole number of -1 is written.
      case BOOLEAN -> whole((Boolean) value ? -1 : 0);
      case STRING -> text((String) value);
      case BYTES -> counted(Utils.toArray((ByteBuffer) value));
      case ENUM -> whole(schema.getEnumOrdinal(((Enum<?>) value).name()));
      case MAP -> map(schema.getValueType(), (Map<?, ?>) value);
      case ARRAY -> list(schema.getElementType(), (List<?>) value);
      case RECORD -> fields(schema, (IndexedRecord) value);
      default -> throw new IllegalArgumentException("no record of ours holds " + schema);
    }
  }

  private void map(Schema values, Map<?, ?> map) {
    if (!map.isEmpty()) {
      reserve(map.size() * USUAL_ENTRY_BYTES);
      whole(map.size());
      boolean numbers = values.getType() == Schema.Type.DOUBLE;
      map.forEach(
          (key, value) -> {
            text((String) key);
            if (numbers) {
              number((Double) value);
            } else {
              nullable(values, value);
            }
          });
    }
    whole(0);
  }

  private void list(Schema items, List<?> list) {
    if (!list.isEmpty()) {
      whole(list.size());
      list.forEach(item -> nullable(items, item));
    }
    whole(0);
  }

  private void text(String text) {
    // Names are nearly always ASCII, which needs no array of its own.
    int start = size;
    whole(text.length());
    reserve(text.length());
    int allBits = 0;
    for (int i = 0; i < text.length(); i++) {
      allBits |= text.charAt(i);
      bytes[size + i] = (byte) text.charAt(i);
    }
    size += text.length();
    if (allBits > Byte.MAX_VALUE) {
      size = start;
      counted(text.getBytes(UTF_8));
    }
  }

  private void counted(byte[] content) {
    whole(content.length);
    reserve(content.length);
    System.arraycopy(content, 0, bytes, size, content.length);
    size += content.length;
  }

  private void whole(long value) {
    reserve(MAX_LONG_BYTES);
    size += BinaryData.encodeLong(value, bytes, size);
  }

  private void number(double value) {
    reserve(Double.BYTES);
    DOUBLES.set(bytes, size, value);
    size += Double.BYTES;
  }

  private void reserve(int more) {
    if (more > bytes.length - size) {
      bytes = Arrays.copyOf(bytes, 2 * bytes.length + more);
    }
  }
}
