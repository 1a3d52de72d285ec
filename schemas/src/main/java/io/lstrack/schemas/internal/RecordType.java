package io.lstrack.schemas.internal;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.LinkedHashMap;
import java.util.Objects;
import java.util.function.Supplier;
import org.apache.avro.Schema;
import org.apache.avro.data.TimeConversions;
import org.apache.avro.io.DatumReader;
import org.apache.avro.io.DatumWriter;
import org.apache.avro.specific.SpecificData;
import org.apache.avro.specific.SpecificDatumReader;
import org.apache.avro.specific.SpecificDatumWriter;
import org.apache.avro.specific.SpecificRecordBase;
import org.apache.kafka.common.errors.SerializationException;
import org.jspecify.annotations.Nullable;

/**
 * One of the generated record classes, with its schemas.
 *
 * @param <T> the generated class
 */
public final class RecordType<T extends SpecificRecordBase> {
  static final SpecificData DATA = new OrderedData();

  private final Supplier<T> empty;
  private final Schema generated;
  private final Schema published;

  /** Describes the class that has this constructor. */
  public RecordType(Supplier<T> empty) {
    this.empty = empty;
    T sample = empty.get();
    generated = sample.getSchema();
    try (InputStream file = sample.getClass().getResourceAsStream(name() + ".avsc")) {
      published = new Schema.Parser().parse(Objects.requireNonNull(file));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  String name() {
    return generated.getName();
  }

  T empty() {
    return empty.get();
  }

  /**
   * The schema as its file has it. The generated class's copy carries {@code avro.java.string},
   * with which a registry would take it for another schema.
   */
  Schema published() {
    return published;
  }

  DatumWriter<T> writer() {
    return new SpecificDatumWriter<>(generated, DATA);
  }

  DatumReader<T> reader(Schema writer) {
    // Avro resolves longs whatever their unit, so microseconds would pass as milliseconds.
    Schema.Field time = writer.getType() == Schema.Type.RECORD ? writer.getField("time") : null;
    if (time != null) {
      requireMilliseconds(time.schema());
    }
    return new SpecificDatumReader<>(writer, generated, DATA);
  }

  private static void requireMilliseconds(Schema time) {
    if (time.isUnion()) {
      time.getTypes().forEach(RecordType::requireMilliseconds);
    }
    String unit = time.getProp("logicalType");
    if (unit != null && !unit.equals("timestamp-millis")) {
      throw new SerializationException(
          "the writer's schema gives time as " + Causes.excerpt(unit) + ", not timestamp-millis");
    }
  }

  /** Keeps a map's entries in the order in which they were written. */
  private static final class OrderedData extends SpecificData {
    OrderedData() {
      super(RecordType.class.getClassLoader());
      addLogicalTypeConversion(new TimeConversions.TimestampMillisConversion());
      // The fast reader makes its own maps.
      setFastReaderEnabled(false);
    }

    @Override
    public Object newMap(@Nullable Object old, int size) {
      return new LinkedHashMap<>(size + size / 3 + 1);
    }
  }
}
