package io.lstrack.schemas.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.lstrack.schemas.Estimate;
import io.lstrack.schemas.Observation;
import io.lstrack.schemas.Reject;
import java.nio.ByteBuffer;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Stream;
import org.apache.avro.Schema;
import org.apache.avro.generic.IndexedRecord;
import org.apache.avro.specific.SpecificRecordBase;
import org.apache.kafka.common.errors.SerializationException;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Compares our writer and reader with Avro's. Records follow the schemas, so new fields count. */
class BinaryFormTest {
  private static final byte[] HEADER = {0, 0, 0, 1, 2};
  private static final List<String> LETTERS =
      List.of("a", "Z", "7", "\0", "é", "水", "😀", "\uD800");
  private static final double[] EDGES = {-0.0, Double.NaN, Double.NEGATIVE_INFINITY, 4.9e-324};

  private final Random random = new Random(12);

  static Stream<RecordType<?>> types() {
    return Stream.of(
        new RecordType<>(Observation::new),
        new RecordType<>(Estimate::new),
        new RecordType<>(Reject::new));
  }

  @ParameterizedTest
  @MethodSource("types")
  <T extends SpecificRecordBase> void bytesAndRecordsAreAvrosOwn(RecordType<T> type) {
    Schema schema = type.empty().getSchema();
    RecordType.Reader<T> avro = type.avroReader(type.published(type.empty()));
    for (int i = 0; i < 2_000; i++) {
      T record = filled(type.empty());
      byte[] expected = type.encodeWithAvro(HEADER, record);
      T read = type.empty();

      BinaryReader.read(schema, expected, HEADER.length, read);

      assertThat(BinaryWriter.write(HEADER, record)).isEqualTo(expected);
      T reference = avro.read(expected, HEADER.length);
      assertThat(read).hasToString(reference.toString());
      // The bytes also show every bit of a NaN.
      assertThat(type.encodeWithAvro(HEADER, read))
          .isEqualTo(type.encodeWithAvro(HEADER, reference));
    }
  }

  @ParameterizedTest
  @MethodSource("types")
  <T extends SpecificRecordBase> void damagedBytesEndAsTheyDoInAvro(RecordType<T> type) {
    for (Schema writer : type.versions()) {
      RecordType.Reader<T> ours = type.reader(writer);
      RecordType.Reader<T> avro = type.avroReader(writer);
      for (int i = 0; i < 3_000; i++) {
        byte[] good = type.encodeWithAvro(new byte[0], filled(type.empty()));
        byte[] bytes = Arrays.copyOf(good, good.length + 1 - random.nextInt(3));
        for (int hits = random.nextInt(3); hits > 0; hits--) {
          bytes[random.nextInt(bytes.length)] = (byte) random.nextInt();
        }

        assertThat(outcome(type, ours, bytes)).isEqualTo(outcome(type, avro, bytes));
      }
    }
  }

  @Test
  void aMapInSeveralBlocksIsRead() {
    RecordType<Observation> type = new RecordType<>(Observation::new);
    // By Avro's specification: time 1; a block of one, a = null; a block of -1 in 3 bytes, b =
    // null.
    byte[] bytes = HexFormat.of().parseHex("02" + "02026100" + "0106026200" + "00");

    assertThat(type.reader(Observation.getClassSchema()).read(bytes, 0).getValues())
        .containsOnlyKeys("a", "b");
  }

  @Test
  void aNullIsNamed() {
    RecordType<Estimate> type = new RecordType<>(Estimate::new);
    Estimate estimate = filled(new Estimate());
    estimate.setMissing(null);

    assertThatThrownBy(() -> type.encode(HEADER, estimate))
        .isInstanceOf(SerializationException.class)
        .hasMessageContaining("missing");
  }

  private static <T extends SpecificRecordBase> String outcome(
      RecordType<T> type, RecordType.Reader<T> reader, byte[] bytes) {
    try {
      return HexFormat.of().formatHex(type.encodeWithAvro(HEADER, reader.read(bytes, 0)));
    } catch (SerializationException e) {
      // The JVM drops the message of an exception that it throws often.
      return "refused for " + e.getCause().getClass();
    }
  }

  private <T extends IndexedRecord> T filled(T record) {
    record.getSchema().getFields().forEach(field -> record.put(field.pos(), any(field.schema())));
    return record;
  }

  private @Nullable Object any(Schema schema) {
    long whole = random.nextLong() >> random.nextInt(64);
    return switch (schema.getType()) {
      case NULL -> null;
      case UNION -> any(oneOf(schema.getTypes()));
      case DOUBLE ->
          (Object)
              (random.nextInt(4) == 0
                  ? EDGES[random.nextInt(EDGES.length)]
                  : Double.longBitsToDouble(random.nextLong()));
      case LONG -> schema.getLogicalType() == null ? whole : Instant.ofEpochMilli(whole);
      case INT -> (Object) (int) whole;
      case BOOLEAN -> (Object) random.nextBoolean();
      case STRING -> text();
      case BYTES -> ByteBuffer.wrap(new byte[] {1, (byte) whole, 3}, 1, random.nextInt(3));
      case ENUM -> RecordType.DATA.createEnum(oneOf(schema.getEnumSymbols()), schema);
      case RECORD -> filled((IndexedRecord) RecordType.DATA.newRecord(null, schema));
      case ARRAY -> {
        List<@Nullable Object> list = new ArrayList<>();
        for (int left = size(); left > 0; left--) {
          list.add(any(schema.getElementType()));
        }
        yield list;
      }
      case MAP -> {
        Map<String, @Nullable Object> map = new LinkedHashMap<>();
        for (int left = size(); left > 0; left--) {
          map.put(text(), any(schema.getValueType()));
        }
        yield map;
      }
      default -> throw new AssertionError("teach this test and the binary form " + schema);
    };
  }

  private String text() {
    StringBuilder text = new StringBuilder();
    for (int left = size(); left > 0; left--) {
      text.append(oneOf(LETTERS));
    }
    return text.toString();
  }

  /** Mostly small, and sometimes too large for a count of one byte. */
  private int size() {
    return random.nextInt(random.nextInt(20) == 0 ? 150 : 4);
  }

  private <T> T oneOf(List<T> choices) {
    return choices.get(random.nextInt(choices.size()));
  }
}
