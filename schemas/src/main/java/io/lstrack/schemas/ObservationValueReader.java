package io.lstrack.schemas;

import io.lstrack.core.BadInputException;
import io.lstrack.core.Rejection;
import io.lstrack.core.Timeline;
import io.lstrack.core.internal.input.records.RecordReader;
import io.lstrack.core.internal.input.records.RecordReadings;
import io.lstrack.core.internal.support.Names;
import io.lstrack.schemas.internal.Documents;
import io.lstrack.schemas.internal.ValueReader;
import java.util.Map;
import org.apache.kafka.common.errors.SerializationException;
import org.apache.kafka.common.header.Headers;

/**
 * Reads observations with the tracker's own parser. An {@link Observation} has one time and no room
 * for rejects, so it refuses a record of which the tracker would use only a part, or several steps.
 */
final class ObservationValueReader implements ValueReader<Observation> {
  /** Items within a millisecond make one observation, as its schema has no finer time. */
  private static final RecordReader READER = RecordReader.ofObservations(Timeline.hertz(1_000));

  private final Documents documents;

  ObservationValueReader(Map<String, ?> config) {
    documents = new Documents(config);
  }

  @Override
  public Observation read(String topic, Headers headers, byte[] bytes) {
    Documents.Document value = documents.read(topic, headers, bytes);
    // Kafka shows a deserializer no time stamp, so the present stands in for the record's arrival.
    RecordReader.Parsed record =
        new RecordReader.Parsed(null, value.root(), value.isAvro(), System.currentTimeMillis());
    try {
      return whole(READER.read(record, anySensor -> true));
    } catch (BadInputException e) {
      throw new SerializationException("not a valid Observation: " + e.getMessage(), e);
    }
  }

  private static Observation whole(RecordReadings found) {
    if (found.fault() != null) {
      throw new BadInputException("some of its items cannot be read: " + found.fault());
    }
    if (!found.rejected().isEmpty()) {
      Rejection first = found.rejected().get(0);
      throw new BadInputException(Names.quote(first.sensor()) + ": " + first.detail());
    }
    if (found.observed().size() != 1) {
      throw new BadInputException("it has readings for " + found.observed().size() + " times");
    }
    // The setter would round the time to the millisecond.
    Observation observation = new Observation();
    observation.put("time", found.observed().get(0).time());
    observation.put("values", found.observed().get(0).values());
    return observation;
  }

  @Override
  public void close() {
    documents.close();
  }
}
