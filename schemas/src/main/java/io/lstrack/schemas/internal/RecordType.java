package io.lstrack.schemas.internal;

import java.io.ByteArrayOutputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.avro.Schema;
import org.apache.avro.SchemaNormalization;
import org.apache.avro.data.TimeConversions;
import org.apache.avro.io.BinaryDecoder;
import org.apache.avro.io.DatumReader;
import org.apache.avro.io.Decoder;
import org.apache.avro.io.DecoderFactory;
import org.apache.avro.io.Encoder;
import org.apache.avro.io.EncoderFactory;
import org.apache.avro.specific.SpecificData;
import org.apache.avro.specific.SpecificDatumReader;
import org.apache.avro.specific.SpecificDatumWriter;
import org.apache.avro.specific.SpecificRecordBase;
import org.apache.kafka.common.errors.SerializationException;
import org.jspecify.annotations.Nullable;

/**
 * One of the generated record classes, with its schemas and its binary form. Our own short writer
 * and reader take the common case. Avro's take the rest, and name what is wrong.
 *
 * @param <T> the generated class
 */
public final class RecordType<T extends SpecificRecordBase> {
  static final SpecificData DATA = new OrderedData();

  private final Supplier<T> empty;
  private final Schema generated;
  private final Schema published;

  /** Decodes the binary Avro that runs from the offset to the very end. */
  interface Reader<T> {
    T read(byte[] bytes, int offset);
  }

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
   * A record's schema as its file has it. The generated class's copy carries {@code
   * avro.java.string}, with which a registry would take it for another schema.
   */
  Schema published(T record) {
    int fields = record.getSchema().getFields().size();
    boolean isCurrent = fields == published.getFields().size();
    return isCurrent ? published : ReleasedSchema.firstFields(published, fields);
  }

  /** The header, and then the record as binary Avro under the schema that the record gives. */
  public byte[] encode(byte[] header, T record) {
    try {
      return BinaryWriter.write(header, record);
    } catch (RuntimeException unusual) {
      return encodeWithAvro(header, record);
    }
  }

  byte[] encodeWithAvro(byte[] header, T record) {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream(512);
    bytes.writeBytes(header);
    try {
      Encoder encoder = EncoderFactory.get().binaryEncoder(bytes, null);
      new SpecificDatumWriter<T>(record.getSchema(), DATA).write(record, encoder);
      encoder.flush();
    } catch (IOException | RuntimeException e) {
      throw new SerializationException("cannot write the " + name() + ": " + Causes.of(e), e);
    }
    return bytes.toByteArray();
  }

  /** Reads what was written with this schema. */
  Reader<T> reader(Schema writer) {
    Reader<T> avro = avroReader(writer);
    for (Schema ours : versions()) {
      if (sameLayout(writer, ours) && timeUnit(writer) == ChronoUnit.MILLIS) {
        return (bytes, offset) -> {
          try {
            T record = empty();
            BinaryReader.read(ours, bytes, offset, record);
            return record;
          } catch (RuntimeException unusual) {
            return avro.read(bytes, offset);
          }
        };
      }
    }
    return avro;
  }

  /** The current schema, and those of earlier releases. */
  List<Schema> versions() {
    return Stream.concat(Stream.of(generated), ReleasedSchema.allOf(generated).stream()).toList();
  }

  Reader<T> avroReader(Schema writer) {
    ChronoUnit unit = timeUnit(writer);
    DatumReader<T> resolving = new SpecificDatumReader<>(writer, generated, DATA);
    DatumReader<T> reader = unit == ChronoUnit.MILLIS ? resolving : new InUnit<>(resolving, unit);
    return (bytes, offset) -> decode(reader, bytes, offset);
  }

  /** Whether the schemas have the same names and types in the same order, and so the same bytes. */
  static boolean sameLayout(Schema a, Schema b) {
    return SchemaNormalization.toParsingForm(a).equals(SchemaNormalization.toParsingForm(b));
  }

  private T decode(DatumReader<T> reader, byte[] bytes, int offset) {
    BinaryDecoder decoder =
        DecoderFactory.get().binaryDecoder(bytes, offset, bytes.length - offset, null);
    try {
      T record = reader.read(empty(), decoder);
      if (!decoder.isEnd()) {
        throw new IOException("more bytes follow its end");
      }
      return record;
    } catch (IOException | RuntimeException | StackOverflowError e) {
      String cause = e instanceof EOFException ? "it is shorter than it claims" : Causes.of(e);
      throw new SerializationException("not a valid Avro " + name() + ": " + cause, e);
    }
  }

  private static ChronoUnit timeUnit(Schema writer) {
    Set<String> meanings =
        branches(writer)
            .filter(it -> it.getType() == Schema.Type.RECORD && it.getField("time") != null)
            .flatMap(record -> branches(record.getField("time").schema()))
            .filter(branch -> branch.getType() != Schema.Type.NULL)
            .map(it -> Objects.requireNonNullElse(AvroTimes.meaningOf(it), "timestamp-millis"))
            .collect(Collectors.toCollection(TreeSet::new));
    String meaning = String.join(" or ", meanings);
    ChronoUnit unit = meanings.isEmpty() ? ChronoUnit.MILLIS : AvroTimes.unitOf(meaning);
    if (unit == null) {
      throw new SerializationException(
          "the writer's schema gives time as "
              + Causes.excerpt(meaning)
              + ", which is no time stamp");
    }
    return unit;
  }

  private static Stream<Schema> branches(Schema schema) {
    return schema.isUnion() ? schema.getTypes().stream() : Stream.of(schema);
  }

  /**
   * Avro resolves a long whatever its unit, so it takes a finer time for milliseconds. This mends
   * that.
   */
  private record InUnit<T extends SpecificRecordBase>(DatumReader<T> resolving, ChronoUnit unit)
      implements DatumReader<T> {
    @Override
    public T read(T reuse, Decoder in) throws IOException {
      T record = resolving.read(reuse, in);
      if (record.get("time") instanceof Instant misread) {
        record.put("time", Instant.EPOCH.plus(misread.toEpochMilli(), unit));
      }
      return record;
    }

    @Override
    public void setSchema(Schema writer) {
      resolving.setSchema(writer);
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
