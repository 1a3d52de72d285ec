package io.lstrack.streams.internal;

import io.lstrack.core.AgentEstimate;
import io.lstrack.core.AgentEstimate.Diagnostics;
import io.lstrack.core.KafkaSettings.Format;
import io.lstrack.schemas.Estimate;
import io.lstrack.schemas.Observation;
import io.lstrack.schemas.RegistryUnavailableException;
import io.lstrack.schemas.Reject;
import io.lstrack.schemas.Status;
import io.lstrack.schemas.Suspect;
import io.lstrack.schemas.TrackerSerdes;
import java.util.Map;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import org.apache.kafka.common.errors.InterruptException;
import org.apache.kafka.common.serialization.Serde;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Reads and writes the users' records, and waits for as long as the registry is down. */
public final class Records implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(Records.class);

  private final Serde<Observation> observations;
  private final Serde<Estimate> estimates;
  private final Serde<Reject> rejects;

  private final CountDownLatch closed = new CountDownLatch(1);

  Records(Format format, Map<String, ?> client) {
    boolean json = format == Format.JSON;
    observations =
        json ? TrackerSerdes.jsonObservations(client) : TrackerSerdes.observations(client);
    estimates = json ? TrackerSerdes.jsonEstimates(client) : TrackerSerdes.estimates(client);
    rejects = json ? TrackerSerdes.jsonRejects(client) : TrackerSerdes.rejects(client);
  }

  /** The record for an estimate. */
  public static Estimate toRecord(AgentEstimate estimate, String life) {
    Diagnostics diagnostics = estimate.diagnostics();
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
        life);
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

  Observation decode(String topic, byte[] bytes) {
    return patiently(() -> observations.deserializer().deserialize(topic, bytes));
  }

  byte[] encode(String topic, AgentEstimate estimate, String life) {
    Estimate record = toRecord(estimate, life);
    return patiently(() -> estimates.serializer().serialize(topic, record));
  }

  byte[] encode(String topic, Reject reject) {
    return patiently(() -> rejects.serializer().serialize(topic, reject));
  }

  private <T> T patiently(Supplier<T> call) {
    for (int failures = 0; ; failures++) {
      try {
        return call.get();
      } catch (RegistryUnavailableException e) {
        if (failures % 30 == 0) {
          LOG.warn("Waiting for the registry: {}", e.getMessage());
        }
        if (closesWithinASecond()) {
          throw e;
        }
      }
    }
  }

  private boolean closesWithinASecond() {
    try {
      return closed.await(1, TimeUnit.SECONDS);
    } catch (InterruptedException e) {
      throw new InterruptException(e);
    }
  }

  /** Ends any wait. The record that was waiting is not committed, so it will come again. */
  @Override
  public void close() {
    closed.countDown();
  }
}
