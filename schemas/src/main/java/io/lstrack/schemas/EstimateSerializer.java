package io.lstrack.schemas;

import io.lstrack.schemas.internal.RecordType;
import org.apache.kafka.common.serialization.Serializer;

/** Writes estimates, for {@code value.serializer}. {@link TrackerSerdes} lists the settings. */
public final class EstimateSerializer extends RecordSerializer<Estimate> {

  /** Creates a serializer that is ready once it has been configured. */
  public EstimateSerializer() {
    super(Estimate::new);
  }

  @Override
  Serializer<Estimate> wrapAvro(RecordType<Estimate> type, Serializer<Estimate> avro) {
    return new FallbackSerializer(type, avro);
  }
}
