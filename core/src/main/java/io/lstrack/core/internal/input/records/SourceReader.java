package io.lstrack.core.internal.input.records;

import io.lstrack.core.BadInputException;
import io.lstrack.core.SourceTopic;
import io.lstrack.core.Timeline;
import java.time.Instant;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiConsumer;
import java.util.function.Predicate;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * Reads records by the paths of a topic's entries in {@code sources}. Such a topic serves others
 * too, so a record without a reading for the site is no fault.
 */
final class SourceReader implements RecordReader {
  private final Timeline timeline;
  private final List<Entry> entries;

  private record Entry(SourceTopic source, SensorTemplate sensor) {}

  SourceReader(Timeline timeline, List<SourceTopic> sources) {
    this.timeline = timeline;
    entries = sources.stream().map(it -> new Entry(it, new SensorTemplate(it.sensor()))).toList();
  }

  @Override
  public boolean needsKey() {
    return entries.stream().anyMatch(it -> it.sensor.needsKey());
  }

  @Override
  public RecordReadings read(Parsed record, Predicate<String> known) {
    RecordReadings found = new RecordReadings(timeline);
    if (record.value() == null) {
      return found;
    }
    String key = nameIn(record.key());
    for (Entry entry : entries) {
      SourceTopic source = entry.source;
      found.readEach(
          Fields.records(record.value(), source.value(), !entry.sensor.isByField()),
          item -> {
            Map<String, @Nullable Object> own = new LinkedHashMap<>();
            forEachReading(
                entry,
                item,
                key,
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
          });
    }
    return found.finish();
  }

  private static void forEachReading(
      Entry entry,
      @Nullable Object item,
      @Nullable String key,
      BiConsumer<String, @Nullable Object> reading) {
    Object value = Fields.at(item, entry.source.value());
    UnaryOperator<String> nameOfField = entry.sensor.fill(item, key);
    if (value == Fields.ABSENT || nameOfField == null) {
      return;
    }
    if (!entry.sensor.isByField()) {
      reading.accept(nameOfField.apply(""), value);
    } else if (value != null) {
      Fields.object(value, entry.source.value())
          .forEach((field, number) -> reading.accept(nameOfField.apply(field), number));
    }
  }

  /** Connect wraps a key in a payload, and Debezium in a struct of the table's key columns. */
  private static @Nullable String nameIn(@Nullable Object key) {
    if (key instanceof Map<?, ?> fields && fields.size() == 1) {
      return nameIn(fields.values().iterator().next());
    }
    return key == null ? null : Fields.text(key);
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
