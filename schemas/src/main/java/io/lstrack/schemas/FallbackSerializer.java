package io.lstrack.schemas;

import io.lstrack.schemas.internal.Causes;
import io.lstrack.schemas.internal.ForbiddenException;
import io.lstrack.schemas.internal.RecordType;
import java.util.Arrays;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.errors.SerializationException;
import org.apache.kafka.common.header.Headers;
import org.apache.kafka.common.header.internals.RecordHeaders;
import org.apache.kafka.common.serialization.Serializer;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Writes estimates under the released schema where the registry does not take the current one. The
 * first estimate that is written to a topic settles which, so no later one waits for the registry.
 */
final class FallbackSerializer implements Serializer<Estimate> {
  private static final Logger LOG = LoggerFactory.getLogger(FallbackSerializer.class);

  private enum Version {
    /**
     * The current schema was taken, but no estimate has shown that its later fields get through.
     */
    ACCEPTED,
    CURRENT,
    RELEASED
  }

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
    if (version == null) {
      return writeFirst(topic, headers, estimate);
    }
    if (version == Version.RELEASED) {
      return writeReleased(topic, headers, estimate);
    }
    return writeCurrent(topic, headers, estimate, version);
  }

  private byte[] writeFirst(String topic, Headers headers, Estimate estimate) {
    // A faulty record must fail here, and not be taken for a refusal of its schema.
    type.encode(new byte[0], estimate);
    KafkaException refusal;
    try {
      byte[] bytes = writeCurrent(topic, headers, estimate, Version.ACCEPTED);
      versionByTopic.putIfAbsent(topic, Version.ACCEPTED);
      return bytes;
    } catch (SerializationException e) {
      refusal = e;
    } catch (RegistryUnavailableException e) {
      if (!ForbiddenException.caused(e)) {
        throw e;
      }
      refusal = e;
    }
    try {
      byte[] bytes = writeReleased(topic, headers, estimate);
      noteReleased(topic, Causes.of(refusal));
      return bytes;
    } catch (SerializationException e) {
      // Neither is there, and the current schema is the one to ask the user for.
      refusal.addSuppressed(e);
      throw refusal;
    }
  }

  private byte[] writeCurrent(String topic, Headers headers, Estimate estimate, Version version) {
    byte[] bytes = avro.serialize(topic, headers, estimate);
    if (version == Version.ACCEPTED && ReleasedEstimate.usesLaterFields(estimate)) {
      // With use.latest.version or use.schema.id, Confluent's serializer writes with the
      // registered schema, and drops the fields that it lacks without a word.
      Estimate without = ReleasedEstimate.copy(estimate, new Estimate());
      boolean dropped = Arrays.equals(bytes, avro.serialize(topic, new RecordHeaders(), without));
      if (versionByTopic.put(topic, Version.CURRENT) != Version.CURRENT && dropped) {
        log(topic, "the serializer leaves them out");
      }
    }
    return bytes;
  }

  private byte[] writeReleased(String topic, Headers headers, Estimate estimate) {
    return avro.serialize(topic, headers, ReleasedEstimate.copy(estimate, new ReleasedEstimate()));
  }

  private void noteReleased(String topic, String cause) {
    if (versionByTopic.putIfAbsent(topic, Version.RELEASED) == null) {
      log(topic, cause);
    }
  }

  private static void log(String topic, String cause) {
    LOG.warn(
        "Estimates on {} have the schema of release 0.1.0, so later fields such as warnings"
            + " cannot be sent until the current Estimate.avsc is registered and this process is"
            + " restarted. Cause: {}",
        topic,
        cause);
  }

  @Override
  public void close() {
    avro.close();
  }
}
