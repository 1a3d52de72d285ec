package io.lstrack.schemas;

import io.lstrack.schemas.internal.SchemaValueReader;

/**
 * Reads rejects in Avro or JSON, for {@code value.deserializer}. {@link TrackerSerdes} lists the
 * settings.
 */
public final class RejectDeserializer extends RecordDeserializer<Reject> {

  /** Creates a deserializer, which reads only JSON until it is configured with a registry. */
  public RejectDeserializer() {
    super(config -> new SchemaValueReader<>(Reject::new, config));
  }
}
