package io.lstrack.schemas;

import io.lstrack.schemas.internal.Causes;
import io.lstrack.schemas.internal.ForbiddenException;
import io.lstrack.schemas.internal.RecordType;
import io.lstrack.schemas.internal.ReleasedSchema;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.IntStream;
import org.apache.avro.Schema;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.errors.SerializationException;
import org.apache.kafka.common.header.Headers;
import org.apache.kafka.common.header.internals.RecordHeaders;
import org.apache.kafka.common.serialization.Serializer;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Writes estimates under the newest schema that the registry takes: the current one, or that of an
 * earlier release. The first estimate that is written to a topic settles which, so no later one
 * waits for the registry.
 */
final class FallbackSerializer implements Serializer<Estimate> {
  private static final Logger LOG = LoggerFactory.getLogger(FallbackSerializer.class);
  private static final Schema CURRENT = Estimate.getClassSchema();
  private static final List<Schema> RELEASED = ReleasedSchema.allOf(CURRENT);
  private static final Estimate DEFAULTS = new Estimate();
  private static final List<Integer> LATER_FIELDS =
      IntStream.range(ReleasedSchema.FIRST_ESTIMATE_FIELDS, CURRENT.getFields().size())
          .boxed()
          .toList();

  /**
   * How a topic's estimates are written.
   *
   * @param unproven the later fields that no estimate has yet shown to get through
   */
  private record Version(Schema schema, Set<Integer> unproven) {}

  private final RecordType<Estimate> type;
  private final Serializer<Estimate> avro;
  private final Map<String, Version> versionByTopic = new ConcurrentHashMap<>();

  /** Wraps a serializer that writes each record with that record's own schema. */
  FallbackSerializer(RecordType<Estimate> type, Serializer<Estimate> avro) {
    this.type = type;
    this.avro = avro;
  }

  @Override
  public byte[] serialize(String topic, Estimate estimate) {
    return serialize(topic, new RecordHeaders(), estimate);
  }

  @Override
  public byte[] serialize(String topic, Headers headers, Estimate estimate) {
    Version version = versionByTopic.get(topic);
    byte[] bytes =
        version == null
            ? writeFirst(topic, headers, estimate)
            : write(topic, headers, estimate, version.schema);
    noteDroppedFields(topic, estimate, bytes);
    return bytes;
  }

  private byte[] writeFirst(String topic, Headers headers, Estimate estimate) {
    // A faulty record must fail here, and not be taken for a refusal of its schema.
    type.encode(new byte[0], estimate);
    List<KafkaException> refusals = new ArrayList<>();
    for (int age = 0; age <= RELEASED.size(); age++) {
      Schema schema = age == 0 ? CURRENT : RELEASED.get(age - 1);
      try {
        byte[] bytes = write(topic, headers, estimate, schema);
        settle(topic, schema, refusals);
        return bytes;
      } catch (SerializationException e) {
        refusals.add(e);
      } catch (RegistryUnavailableException e) {
        if (!ForbiddenException.caused(e)) {
          throw e;
        }
        refusals.add(e);
      }
    }
    // A missing right is worth waiting for. Otherwise the user is asked for the current schema.
    KafkaException refusal =
        refusals.stream()
            .filter(RegistryUnavailableException.class::isInstance)
            .findFirst()
            .orElse(refusals.get(0));
    refusals.remove(refusal);
    refusals.forEach(refusal::addSuppressed);
    throw refusal;
  }

  private void settle(String topic, Schema schema, List<KafkaException> refusals) {
    Set<Integer> unproven = ConcurrentHashMap.newKeySet();
    if (refusals.isEmpty()) {
      unproven.addAll(LATER_FIELDS);
    }
    boolean isFirst = versionByTopic.putIfAbsent(topic, new Version(schema, unproven)) == null;
    if (isFirst && !refusals.isEmpty()) {
      log(topic, schema.getFields().size(), Causes.of(refusals.get(0)));
    }
  }

  private byte[] write(String topic, Headers headers, Estimate estimate, Schema schema) {
    boolean isCurrent = schema.getFields().size() == CURRENT.getFields().size();
    return avro.serialize(
        topic, headers, isCurrent ? estimate : new ReleasedEstimate(estimate, schema));
  }

  /**
   * With use.latest.version or use.schema.id, Confluent's serializer writes with the registered
   * schema, and drops the fields that it lacks without a word. So the first estimate that uses a
   * later field is written once more without it, to see whether that makes a difference.
   */
  private void noteDroppedFields(String topic, Estimate estimate, byte[] bytes) {
    Set<Integer> unproven = Objects.requireNonNull(versionByTopic.get(topic)).unproven;
    for (int field : LATER_FIELDS) {
      if (Objects.equals(estimate.get(field), DEFAULTS.get(field)) || !unproven.remove(field)) {
        continue;
      }
      Estimate without = new Estimate();
      IntStream.range(0, CURRENT.getFields().size())
          .forEach(it -> without.put(it, (it == field ? DEFAULTS : estimate).get(it)));
      if (Arrays.equals(bytes, avro.serialize(topic, new RecordHeaders(), without))) {
        unproven.clear();
        log(topic, field, "the serializer leaves them out");
        return;
      }
    }
  }

  private static void log(String topic, int lostField, String cause) {
    LOG.warn(
        "Estimates on {} have the schema of an earlier release, so later fields such as {} cannot"
            + " be sent until the current Estimate.avsc is registered and this process is"
            + " restarted. Cause: {}",
        topic,
        CURRENT.getFields().get(lostField).name(),
        cause);
  }

  @Override
  public void close() {
    avro.close();
  }
}
