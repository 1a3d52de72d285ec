package io.lstrack.schemas.internal;

import io.lstrack.schemas.RegistryUnavailableException;
import java.nio.ByteBuffer;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.UnaryOperator;
import org.apache.avro.Schema;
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

  /** The versions of a schema differ in their number of fields. */
  private record Destination(String topic, int fields) {}

  private final RecordType<T> type;
  private final @Nullable Registry registry;
  private final UnaryOperator<String> subjectOfTopic;
  private final boolean registers;
  private final boolean usesLatest;
  private final int fixedId;
  private final Map<Destination, byte[]> headers = new ConcurrentHashMap<>();

  /** Reads the settings. The registry is first asked when a topic gets its first record. */
  public AvroSerializer(RecordType<T> type, Settings settings) {
    this.type = type;
    registry = Registry.of(settings).orElse(null);
    subjectOfTopic = naming(settings, type.empty().getSchema().getFullName());
    registers = settings.flag("auto.register.schemas", true);
    usesLatest = settings.flag("use.latest.version", false);
    fixedId = settings.number("use.schema.id", -1);
  }

  @Override
  public byte[] serialize(String topic, T record) {
    Destination destination = new Destination(topic, record.getSchema().getFields().size());
    byte[] header = headers.get(destination);
    if (header == null) {
      header =
          headers.computeIfAbsent(destination, unused -> header(topic, type.published(record)));
    }
    return type.encode(header, record);
  }

  private byte[] header(String topic, Schema schema) {
    if (registry == null) {
      throw new SerializationException("writing Avro needs schema.registry.url; JSON does not");
    }
    int id = id(registry, subjectOfTopic.apply(topic), schema);
    return ByteBuffer.allocate(HEADER_BYTES).putInt(1, id).array();
  }

  private int id(Registry registry, String subject, Schema schema) {
    if (registers) {
      return register(registry, subject, schema);
    }
    if (fixedId < 0 && !usesLatest) {
      return registry.lookUp(subject, schema);
    }
    int id = fixedId < 0 ? registry.latest(subject) : fixedId;
    // Readers would decode our bytes with that schema, so it must have the same layout.
    if (!RecordType.sameLayout(registry.schema(id, subject), schema)) {
      throw new SerializationException(
          "schema id %d has other fields than %s.avsc; unset use.latest.version and use.schema.id"
              .formatted(id, schema.getName()));
    }
    return id;
  }

  /** A user who may not register schemas can still use one that is there. */
  private static int register(Registry registry, String subject, Schema schema) {
    try {
      return registry.register(subject, schema);
    } catch (RegistryUnavailableException e) {
      if (!ForbiddenException.caused(e)) {
        throw e;
      }
      try {
        return registry.lookUp(subject, schema);
      } catch (SerializationException absent) {
        throw e;
      }
    }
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
