package io.lstrack.schemas;

import io.lstrack.schemas.internal.AvroSerializer;
import io.lstrack.schemas.internal.Delegates;
import io.lstrack.schemas.internal.JsonWriter;
import io.lstrack.schemas.internal.RecordType;
import io.lstrack.schemas.internal.Settings;
import java.util.Map;
import java.util.function.Supplier;
import org.apache.avro.specific.SpecificRecordBase;
import org.apache.kafka.common.header.Headers;
import org.apache.kafka.common.header.internals.RecordHeaders;
import org.apache.kafka.common.serialization.Serializer;
import org.jspecify.annotations.Nullable;

/** Writes one kind of record in the configured format. */
abstract class RecordSerializer<T extends SpecificRecordBase> implements Serializer<T> {
  static final String FORMAT = "lstrack.format";

  private final RecordType<T> type;
  private Serializer<T> format;

  RecordSerializer(Supplier<T> empty) {
    type = new RecordType<>(empty);
    format = new AvroSerializer<>(type, new Settings(Map.of()));
  }

  @Override
  public void configure(Map<String, ?> config, boolean isKey) {
    Settings settings = new Settings(config);
    if (settings.choice(FORMAT, "avro", "json").equals("json")) {
      format = (topic, record) -> JsonWriter.write(record);
    } else {
      format =
          wrapAvro(
              type,
              Delegates.<T>serializer(config)
                  .orElseGet(() -> new AvroSerializer<>(type, settings)));
    }
  }

  /** Lets a kind of record add to the serializer that writes its Avro. */
  Serializer<T> wrapAvro(RecordType<T> type, Serializer<T> avro) {
    return avro;
  }

  @Override
  public byte @Nullable [] serialize(String topic, @Nullable T record) {
    return serialize(topic, new RecordHeaders(), record);
  }

  @Override
  public byte @Nullable [] serialize(String topic, Headers headers, @Nullable T record) {
    return record == null ? null : format.serialize(topic, headers, record);
  }

  @Override
  public void close() {
    format.close();
  }
}
