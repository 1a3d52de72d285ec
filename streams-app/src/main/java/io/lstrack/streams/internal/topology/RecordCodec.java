package io.lstrack.streams.internal.topology;

import io.lstrack.core.AgentEstimate;
import io.lstrack.core.AgentEstimate.Diagnostics;
import io.lstrack.core.KafkaSettings.Format;
import io.lstrack.core.internal.input.records.RecordReader;
import io.lstrack.schemas.Estimate;
import io.lstrack.schemas.Observation;
import io.lstrack.schemas.RegistryUnavailableException;
import io.lstrack.schemas.Reject;
import io.lstrack.schemas.Status;
import io.lstrack.schemas.Suspect;
import io.lstrack.schemas.TrackerSerdes;
import io.lstrack.schemas.internal.Documents;
import io.lstrack.schemas.internal.Documents.Document;
import io.lstrack.streams.internal.metrics.Stalls;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.errors.InterruptException;
import org.apache.kafka.common.errors.SerializationException;
import org.apache.kafka.common.header.Headers;
import org.apache.kafka.common.header.internals.RecordHeaders;
import org.apache.kafka.common.serialization.Serde;
import org.apache.kafka.common.utils.Utils;
import org.apache.kafka.streams.processor.api.Record;

/** Reads and writes the users' records, and waits for as long as the registry is down. */
public final class RecordCodec implements AutoCloseable {

  private final Serde<Observation> observations;
  private final Serde<Estimate> estimates;
  private final Serde<Reject> rejects;

  private final Format format;
  private final Documents documents;
  private final Stalls stalls;
  private final CountDownLatch stopping = new CountDownLatch(1);

  /** A record's value, and the headers that its serializer has set, such as the schema's id. */
  record Encoded(byte[] value, Headers headers) {}

  RecordCodec(Format format, Map<String, ?> client, Stalls stalls) {
    this.format = format;
    this.stalls = stalls;
    documents = new Documents(client);
    boolean json = format == Format.JSON;
    observations =
        json ? TrackerSerdes.jsonObservations(client) : TrackerSerdes.observations(client);
    estimates = json ? TrackerSerdes.jsonEstimates(client) : TrackerSerdes.estimates(client);
    rejects = json ? TrackerSerdes.jsonRejects(client) : TrackerSerdes.rejects(client);
  }

  /** The record for an estimate. */
  public static Estimate toRecord(AgentEstimate estimate, String life) {
    Diagnostics diagnostics = estimate.diagnostics();
    AgentEstimate.Verdict verdict = estimate.verdict();
    return new Estimate(
        estimate.agent(),
        estimate.step(),
        estimate.time(),
        switch (estimate.status()) {
          case COMPLETE -> Status.complete;
          case PARTIAL -> Status.partial;
          case UNDETERMINED -> Status.undetermined;
          case TRACKING -> Status.tracking;
        },
        estimate.values(),
        estimate.missing(),
        diagnostics.disagreement(),
        diagnostics.residual(),
        diagnostics.suspects().entrySet().stream()
            .map(suspect -> new Suspect(suspect.getKey(), suspect.getValue()))
            .toList(),
        diagnostics.uncheckable(),
        diagnostics.standardErrors(),
        life,
        estimate.warnings(),
        estimate.absentSites(),
        estimate.revision(),
        verdict == null ? null : verdict.chiSquared(),
        verdict == null ? null : verdict.degreesOfFreedom(),
        verdict == null ? null : verdict.consistent(),
        verdict == null ? List.of() : verdict.removed(),
        estimate.undetermined(),
        estimate.held(),
        verdict == null ? List.of() : verdict.doubted());
  }

  public Serde<Observation> observations() {
    return observations;
  }

  public Serde<Estimate> estimates() {
    return estimates;
  }

  public Serde<Reject> rejects() {
    return rejects;
  }

  RecordReader.Parsed parse(String topic, Record<byte[], byte[]> record, RecordReader reader) {
    return retrying(() -> parse(documents, topic, record, reader));
  }

  static RecordReader.Parsed parse(
      Documents documents, String topic, Record<byte[], byte[]> record, RecordReader reader) {
    Document value =
        record.value() == null
            ? new Document(null, false)
            : documents.read(topic, record.headers(), record.value());
    Object key =
        reader.needsKey() && value.root() != null && record.key() != null
            ? documents.readKey(topic, record.headers(), record.key())
            : null;
    return new RecordReader.Parsed(key, value.root(), value.isAvro(), record.timestamp());
  }

  /** A consumer's record as a processor would get it. */
  static Record<byte[], byte[]> asProcessed(ConsumerRecord<byte[], byte[]> record) {
    return new Record<>(
        record.key(), record.value(), Math.max(0, record.timestamp()), record.headers());
  }

  Encoded encode(String topic, AgentEstimate estimate, String life) {
    return encode(topic, estimates, OversizedLists.cut(toRecord(estimate, life), format));
  }

  Encoded encode(String topic, Reject reject) {
    return encode(topic, rejects, reject);
  }

  private <T> Encoded encode(String topic, Serde<T> serde, T record) {
    return retrying(
        () -> {
          Headers headers = new RecordHeaders();
          return new Encoded(serde.serializer().serialize(topic, headers, record), headers);
        });
  }

  private <T> T retrying(Supplier<T> call) {
    boolean waited = false;
    try {
      while (true) {
        try {
          return call.get();
        } catch (RegistryUnavailableException e) {
          waited = true;
          stalls.waiting(call, Stalls.Cause.REGISTRY, () -> String.valueOf(e.getMessage()));
          if (stopsWithinASecond()) {
            throw e;
          }
        }
      }
    } catch (SerializationException e) {
      // A plugged-in serde that has been closed must not get a good record rejected.
      throw stopping.getCount() > 0 ? e : new KafkaException("the tracker is stopping", e);
    } finally {
      if (waited) {
        stalls.done(call);
      }
    }
  }

  private boolean stopsWithinASecond() {
    try {
      return stopping.await(1, TimeUnit.SECONDS);
    } catch (InterruptedException e) {
      throw new InterruptException(e);
    }
  }

  /**
   * Ends any wait for the registry. The record that was waiting is not committed, so it will come
   * again.
   */
  public void stopWaiting() {
    stopping.countDown();
  }

  @Override
  public void close() {
    stopWaiting();
    Stream.<AutoCloseable>of(observations, estimates, rejects, documents)
        .forEach(serde -> Utils.closeQuietly(serde, "serde"));
  }
}
