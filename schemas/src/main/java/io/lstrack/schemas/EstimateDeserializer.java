package io.lstrack.schemas;

/**
 * Reads estimates in Avro or JSON, for {@code value.deserializer}. {@link TrackerSerdes} lists the
 * settings.
 */
public final class EstimateDeserializer extends RecordDeserializer<Estimate> {

  /** Creates a deserializer, which reads only JSON until it is configured with a registry. */
  public EstimateDeserializer() {
    super(Estimate::new);
  }
}
