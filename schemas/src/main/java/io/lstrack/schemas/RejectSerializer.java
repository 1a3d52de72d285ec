package io.lstrack.schemas;

/** Writes rejects, for {@code value.serializer}. {@link TrackerSerdes} lists the settings. */
public final class RejectSerializer extends RecordSerializer<Reject> {

  /** Creates a serializer that is ready once it has been configured. */
  public RejectSerializer() {
    super(Reject::new);
  }
}
