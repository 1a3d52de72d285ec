package io.lstrack.schemas;

import java.util.HashMap;
import java.util.Map;
import org.apache.kafka.common.serialization.Deserializer;
import org.apache.kafka.common.serialization.Serde;
import org.apache.kafka.common.serialization.Serdes;
import org.apache.kafka.common.serialization.Serializer;

/**
 * Serdes for the values on a tracker's topics. They are thread-safe, and each reads both Avro and
 * JSON; they differ only in what they write.
 *
 * <p>The configuration takes Confluent's names, from {@code schema.registry.url} on. The URL {@code
 * mock://scope} names an in-memory registry for tests, and JSON needs no registry. Besides:
 *
 * <ul>
 *   <li>{@code lstrack.avro.serializer} and {@code lstrack.avro.deserializer} name classes, such as
 *       Confluent's, that take over the Avro.
 *   <li>{@code lstrack.format=json} makes a serializer that is named in client properties write
 *       JSON.
 * </ul>
 *
 * <p>Bad bytes throw {@link org.apache.kafka.common.errors.SerializationException}. A registry that
 * cannot answer throws {@link RegistryUnavailableException}.
 */
public final class TrackerSerdes {
  private TrackerSerdes() {}

  /** Observations, written as Avro. */
  public static Serde<Observation> observations(Map<String, ?> config) {
    return serde(new ObservationSerializer(), new ObservationDeserializer(), "avro", config);
  }

  /** Estimates, written as Avro. */
  public static Serde<Estimate> estimates(Map<String, ?> config) {
    return serde(new EstimateSerializer(), new EstimateDeserializer(), "avro", config);
  }

  /** Rejects, written as Avro. */
  public static Serde<Reject> rejects(Map<String, ?> config) {
    return serde(new RejectSerializer(), new RejectDeserializer(), "avro", config);
  }

  /** Observations, written as JSON. */
  public static Serde<Observation> jsonObservations(Map<String, ?> config) {
    return serde(new ObservationSerializer(), new ObservationDeserializer(), "json", config);
  }

  /** Estimates, written as JSON. */
  public static Serde<Estimate> jsonEstimates(Map<String, ?> config) {
    return serde(new EstimateSerializer(), new EstimateDeserializer(), "json", config);
  }

  /** Rejects, written as JSON. */
  public static Serde<Reject> jsonRejects(Map<String, ?> config) {
    return serde(new RejectSerializer(), new RejectDeserializer(), "json", config);
  }

  private static <T> Serde<T> serde(
      Serializer<T> serializer,
      Deserializer<T> deserializer,
      String format,
      Map<String, ?> config) {
    Map<String, Object> all = new HashMap<>(config);
    all.put(RecordSerializer.FORMAT, format);
    Serde<T> serde = Serdes.serdeFrom(serializer, deserializer);
    serde.configure(all, false);
    return serde;
  }
}
