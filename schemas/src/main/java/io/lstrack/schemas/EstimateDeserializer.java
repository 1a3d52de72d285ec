package io.lstrack.schemas;

import io.lstrack.schemas.internal.SchemaValueReader;

/**
 * Reads estimates in Avro or JSON, for {@code value.deserializer}. {@link TrackerSerdes} lists the
 * settings.
 */
public final class EstimateDeserializer extends RecordDeserializer<Estimate> {

  /** Creates a deserializer, which reads only JSON until it is configured with a registry. */
  public EstimateDeserializer() {
    super(config -> new SchemaValueReader<>(Estimate::new, config));
  }
}
