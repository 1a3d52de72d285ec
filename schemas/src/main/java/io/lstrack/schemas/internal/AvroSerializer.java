package io.lstrack.schemas.internal;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.UnaryOperator;
import org.apache.avro.Schema;
import org.apache.avro.SchemaNormalization;
import org.apache.avro.io.DatumWriter;
import org.apache.avro.io.Encoder;
import org.apache.avro.io.EncoderFactory;
import org.apache.avro.specific.SpecificRecordBase;
import org.apache.kafka.common.config.ConfigException;
import org.apache.kafka.common.errors.SerializationException;
import org.apache.kafka.common.serialization.Serializer;
import org.jspecify.annotations.Nullable;

/**
 * Writes Confluent's wire format: a zero byte, the schema's id in four bytes, then binary Avro.
 *
 * @param <T> the generated class
 */
public final class AvroSerializer<T extends SpecificRecordBase> implements Serializer<T> {
  static final int HEADER_BYTES = 5;

  private final Schema schema;
  private final DatumWriter<T> writer;
  private final @Nullable Registry registry;
  private final UnaryOperator<String> subjectOfTopic;
  private final boolean registers;
  private final boolean usesLatest;
  private final int fixedId;
  private final Map<String, byte[]> headerByTopic = new ConcurrentHashMap<>();

  /** Reads the settings. The registry is first asked when a topic gets its first record. */
  public AvroSerializer(RecordType<T> type, Settings settings) {
    schema = type.published();
    writer = type.writer();
    registry = Registry.of(settings).orElse(null);
    subjectOfTopic = naming(settings, schema.getFullName());
    registers = settings.flag("auto.register.schemas", true);
    usesLatest = settings.flag("use.latest.version", false);
    fixedId = settings.number("use.schema.id", -1);
  }

  @Override
  public byte[] serialize(String topic, T record) {
    byte[] header = headerByTopic.computeIfAbsent(topic, this::header);
    ByteArrayOutputStream bytes = new ByteArrayOutputStream(512);
    bytes.writeBytes(header);
    try {
      Encoder encoder = EncoderFactory.get().binaryEncoder(bytes, null);
      writer.write(record, encoder);
      encoder.flush();
    } catch (IOException | RuntimeException e) {
      throw new SerializationException(
          "cannot write the " + schema.getName() + ": " + Causes.of(e), e);
    }
    return bytes.toByteArray();
  }

  private byte[] header(String topic) {
    if (registry == null) {
      throw new SerializationException("writing Avro needs schema.registry.url; JSON does not");
    }
    int id = id(registry, subjectOfTopic.apply(topic));
    return ByteBuffer.allocate(HEADER_BYTES).putInt(1, id).array();
  }

  private int id(Registry registry, String subject) {
    if (registers) {
      return registry.register(subject, schema);
    }
    if (fixedId < 0 && !usesLatest) {
      return registry.lookUp(subject, schema);
    }
    int id = fixedId < 0 ? registry.latest(subject) : fixedId;
    // Readers would decode our bytes with that schema, so it must have the same layout.
    String layout = SchemaNormalization.toParsingForm(registry.schema(id));
    if (!layout.equals(SchemaNormalization.toParsingForm(schema))) {
      throw new SerializationException(
          "schema id %d has other fields than %s.avsc; unset use.latest.version and use.schema.id"
              .formatted(id, schema.getName()));
    }
    return id;
  }

  private static UnaryOperator<String> naming(Settings settings, String record) {
    String key = "value.subject.name.strategy";
    String strategy = settings.text(key).orElse("TopicNameStrategy");
    return switch (strategy.substring(strategy.lastIndexOf('.') + 1)) {
      case "TopicNameStrategy" -> topic -> topic + "-value";
      case "RecordNameStrategy" -> topic -> record;
      case "TopicRecordNameStrategy" -> topic -> topic + "-" + record;
      default ->
          throw new ConfigException(
              key,
              strategy,
              "use TopicNameStrategy, RecordNameStrategy or TopicRecordNameStrategy");
    };
  }
}
