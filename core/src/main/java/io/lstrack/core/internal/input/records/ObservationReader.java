package io.lstrack.core.internal.input.records;

import io.lstrack.core.BadInputException;
import io.lstrack.core.FileOptions.EpochUnit;
import io.lstrack.core.Timeline;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * Reads records that are shaped like an observation, or like a row of a readings file.
 *
 * @param stated the unit of times that are plain numbers, if it is known
 */
record ObservationReader(Timeline timeline, @Nullable EpochUnit stated) implements RecordReader {
  private static final List<String> WHEN = List.of("time", "timestamp", "datetime", "date");
  private static final double NEAR_MS = Duration.ofDays(1).toMillis();

  /** As milliseconds this is in the year 5138, and as microseconds in 1973. */
  private static final double TOO_LARGE_FOR_MS = 1e14;

  @Override
  public RecordReadings read(Parsed record, Predicate<String> known) {
    RecordReadings found = new RecordReadings(timeline);
    found.readEach(
        Fields.records(record.value(), "", false),
        item -> {
          Map<String, ?> fields = Fields.object(item, "an observation");
          String when = WHEN.stream().filter(fields::containsKey).findFirst().orElse("time");
          Map<String, ?> values = values(fields, when, known);
          found.add(
              Fields.time(fields.get(when), '"' + when + '"', it -> unitOf(it, record)), values);
        });
    return found.finish();
  }

  private static Map<String, ?> values(
      Map<String, ?> fields, String when, Predicate<String> known) {
    if (fields.containsKey("values")) {
      return Fields.object(fields.get("values"), "\"values\"");
    }
    Map<String, @Nullable Object> values = new LinkedHashMap<>();
    String value = fields.containsKey("value") ? "value" : "reading";
    if (fields.containsKey("sensor") && fields.containsKey(value)) {
      values.put(Fields.text(fields.get("sensor")), fields.get(value));
    } else if (fields.keySet().stream().anyMatch(name -> !name.equals(when) && known.test(name))) {
      values.putAll(fields);
      values.remove(when);
    } else {
      throw new BadInputException(
          "it has no \"values\", and names no sensor; the key 'sources' reads other shapes");
    }
    return values;
  }

  /**
   * A plain Avro number is in milliseconds, unless another unit puts it near its arrival, or it is
   * too large for that and shows its unit by its size.
   */
  private @Nullable EpochUnit unitOf(Object time, Parsed record) {
    if (stated != null || !record.isAvro() || !(time instanceof Long count)) {
      return stated;
    }
    double millis = count * 1e3;
    for (EpochUnit unit : List.of(EpochUnit.S, EpochUnit.MS, EpochUnit.US, EpochUnit.NS)) {
      if (Math.abs(millis - record.timestamp()) < NEAR_MS && record.timestamp() > 2 * NEAR_MS) {
        return unit;
      }
      millis /= 1e3;
    }
    return Math.abs((double) count) < TOO_LARGE_FOR_MS ? EpochUnit.MS : null;
  }
}
