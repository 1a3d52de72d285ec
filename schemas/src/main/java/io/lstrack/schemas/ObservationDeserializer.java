package io.lstrack.schemas;

/**
 * Reads observations in Avro or JSON as the tracker does, for {@code value.deserializer}. {@link
 * TrackerSerdes} lists the settings.
 */
public final class ObservationDeserializer extends RecordDeserializer<Observation> {

  /** Creates a deserializer, which reads only JSON until it is configured with a registry. */
  public ObservationDeserializer() {
    super(ObservationValueReader::new);
  }
}
