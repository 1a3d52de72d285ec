package io.lstrack.core.internal.input.records;

import io.lstrack.core.Site;
import io.lstrack.core.SourceTopic;
import io.lstrack.core.Timeline;
import io.lstrack.core.Tracker;
import java.util.List;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** Finds the readings in the records of one topic. */
public sealed interface RecordReader permits ObservationReader, SourceReader {
  /**
   * A record.
   *
   * @param key in the same form as the value; null unless the reader needs it
   * @param value as maps, lists, strings, numbers and instants
   * @param timestamp Kafka's, in epoch milliseconds
   */
  record Parsed(@Nullable Object key, @Nullable Object value, boolean isAvro, long timestamp) {}

  /** For the site's observations topic, or for one of its sources. */
  static RecordReader of(Tracker tracker, Site site, String topic) {
    return topic.equals(site.observationsTopic())
        ? new ObservationReader(tracker.timeline(), tracker.epochUnit().orElse(null))
        : new SourceReader(
            tracker.timeline(),
            tracker.sources().stream()
                .filter(it -> it.topic().equals(topic) && it.site().equals(site.name()))
                .toList());
  }

  /** For one source alone, without the other entries of its topic. */
  static RecordReader of(Timeline timeline, SourceTopic source) {
    return new SourceReader(timeline, List.of(source));
  }

  /** For an observations topic whose times show their own unit. */
  static RecordReader ofObservations(Timeline timeline) {
    return new ObservationReader(timeline, null);
  }

  /** The topics among a site's sources, each once. */
  static List<String> sourceTopics(Tracker tracker, Site site) {
    return tracker.sources().stream()
        .filter(it -> it.site().equals(site.name()))
        .map(SourceTopic::topic)
        .distinct()
        .toList();
  }

  /** Whether records' keys name sensors. Other keys may hold anything, and are not read. */
  default boolean needsKey() {
    return false;
  }

  /**
   * Reads a record.
   *
   * @param known tells the site's sensors
   * @throws io.lstrack.core.BadInputException if none of it can be used
   */
  RecordReadings read(Parsed record, Predicate<String> known);
}
