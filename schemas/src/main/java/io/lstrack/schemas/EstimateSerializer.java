package io.lstrack.schemas;

/** Writes estimates, for {@code value.serializer}. {@link TrackerSerdes} lists the settings. */
public final class EstimateSerializer extends RecordSerializer<Estimate> {

  /** Creates a serializer that is ready once it has been configured. */
  public EstimateSerializer() {
    super(Estimate::new);
  }
}
