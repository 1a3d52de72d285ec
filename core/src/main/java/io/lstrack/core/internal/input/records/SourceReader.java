package io.lstrack.core.internal.input.records;

import io.lstrack.core.BadInputException;
import io.lstrack.core.SourceTopic;
import io.lstrack.core.Timeline;
import java.time.Instant;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * Reads records by the paths of a topic's entries in {@code sources}. Such a topic serves others
 * too, so a record without a reading for the site is no fault.
 */
record SourceReader(Timeline timeline, List<SourceTopic> sources) implements RecordReader {
  @Override
  public boolean needsKey() {
    return sources.stream().anyMatch(it -> SourceTopic.KEY.equals(it.sensor()));
  }

  @Override
  public RecordReadings read(Parsed record, Predicate<String> known) {
    RecordReadings found = new RecordReadings(timeline);
    if (record.value() == null) {
      return found;
    }
    for (Object item : Fields.records(record.value())) {
      for (SourceTopic source : sources) {
        Map<String, @Nullable Object> own = new LinkedHashMap<>();
        values(source, item, record.key())
            .forEach(
                (sensor, value) -> {
                  if (known.test(sensor)) {
                    own.put(sensor, value);
                  } else {
                    found.ignore(sensor);
                  }
                });
        if (!own.isEmpty()) {
          if (!isGood(source, item)) {
            own.replaceAll((sensor, value) -> null);
          }
          found.add(time(source, item, record), own);
        }
      }
    }
    return found.finish();
  }

  private static Map<String, ?> values(
      SourceTopic source, @Nullable Object item, @Nullable Object key) {
    Object value = Fields.at(item, source.value());
    if (source.sensor() == null) {
      return value == null || value == Fields.ABSENT
          ? Map.of()
          : Fields.object(value, source.value());
    }
    Object sensor =
        source.sensor().equals(SourceTopic.KEY) ? nameIn(key) : Fields.at(item, source.sensor());
    return sensor == null || sensor == Fields.ABSENT || value == Fields.ABSENT
        ? Map.of()
        : Collections.singletonMap(Fields.text(sensor), value);
  }

  /** Connect wraps a key in a payload, and Debezium in a struct of the table's key columns. */
  private static @Nullable Object nameIn(@Nullable Object key) {
    return key instanceof Map<?, ?> fields && fields.size() == 1
        ? nameIn(fields.values().iterator().next())
        : key;
  }

  private static boolean isGood(SourceTopic source, @Nullable Object item) {
    if (source.quality() == null) {
      return true;
    }
    Object quality = Fields.at(item, source.quality());
    if (quality == Fields.ABSENT) {
      throw new BadInputException("it has no " + source.quality());
    }
    return source.good().contains(Fields.text(quality));
  }

  private static Instant time(SourceTopic source, @Nullable Object item, Parsed record) {
    return source.time().equals(SourceTopic.RECORD)
        ? Instant.ofEpochMilli(record.timestamp())
        : Fields.time(Fields.at(item, source.time()), source.time(), any -> source.epochUnit());
  }
}
