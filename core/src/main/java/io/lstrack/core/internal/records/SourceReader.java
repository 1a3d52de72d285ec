package io.lstrack.core.internal.records;

import static java.nio.charset.StandardCharsets.UTF_8;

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
  public Harvest read(Parsed record, Predicate<String> known) {
    Harvest harvest = new Harvest(timeline);
    for (Object item : Fields.records(record.value())) {
      for (SourceTopic source : sources) {
        boolean good =
            source.quality() == null
                || source.good().contains(Fields.text(Fields.at(item, source.quality())));
        Map<String, @Nullable Object> own = new LinkedHashMap<>();
        values(source, item, record.key())
            .forEach(
                (sensor, value) -> {
                  if (known.test(sensor)) {
                    own.put(sensor, good ? value : null);
                  } else {
                    harvest.ignore(sensor);
                  }
                });
        if (!own.isEmpty()) {
          harvest.add(time(source, item, record), own);
        }
      }
    }
    return harvest.finish();
  }

  private static Map<String, ?> values(
      SourceTopic source, @Nullable Object item, byte @Nullable [] key) {
    Object value = Fields.at(item, source.value());
    if (source.sensor() == null) {
      return value == null || value == Fields.ABSENT
          ? Map.of()
          : Fields.object(value, source.value());
    }
    Object sensor =
        source.sensor().equals(SourceTopic.KEY) ? textOf(key) : Fields.at(item, source.sensor());
    return sensor == null || sensor == Fields.ABSENT || value == Fields.ABSENT
        ? Map.of()
        : Collections.singletonMap(Fields.text(sensor), value);
  }

  /** A key is text, or a string of JSON. */
  private static @Nullable String textOf(byte @Nullable [] key) {
    return key == null ? null : new String(key, UTF_8).replaceFirst("^\"(.*)\"$", "$1");
  }

  private static Instant time(SourceTopic source, @Nullable Object item, Parsed record) {
    return source.time().equals(SourceTopic.RECORD)
        ? Instant.ofEpochMilli(record.timestamp())
        : Fields.time(Fields.at(item, source.time()), source.time(), any -> source.epochUnit());
  }
}
