package io.lstrack.schemas;

/** Writes observations, for {@code value.serializer}. {@link TrackerSerdes} lists the settings. */
public final class ObservationSerializer extends RecordSerializer<Observation> {

  /** Creates a serializer that is ready once it has been configured. */
  public ObservationSerializer() {
    super(Observation::new);
  }
}
