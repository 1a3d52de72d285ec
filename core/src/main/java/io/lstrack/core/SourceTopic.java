package io.lstrack.core;

import static io.lstrack.core.internal.input.SettingException.require;

import io.lstrack.core.FileOptions.EpochUnit;
import io.lstrack.core.internal.support.Names;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * An entry of {@code sources}: a topic that already holds readings, and where in its records they
 * are. Paths are JSON Pointers, into JSON and Avro alike. Start from {@link #ofValues} or {@link
 * #ofOneValue}.
 *
 * @param site the one that reads it; empty if the tracker has no sites
 * @param time a path, or {@link #RECORD}
 * @param sensor a path, {@link #KEY} or a {@linkplain #withSensor template}; null if a record has
 *     many readings under their sensors' names
 * @param value the path of the reading, or that of an object with many readings
 * @param quality a path; null if all readings are good
 * @param good the qualities, as text, of readings that count. Any other reading counts as null.
 * @param epochUnit that of a time that is a plain number; null to tell it from its size
 */
public record SourceTopic(
    String topic,
    String site,
    String time,
    @Nullable String sensor,
    String value,
    @Nullable String quality,
    List<String> good,
    @Nullable EpochUnit epochUnit) {
  /** In place of the time's path: the record's time stamp. */
  public static final String RECORD = "record";

  /** In place of the sensor's path: the record's key. */
  public static final String KEY = "key";

  /** In a template for the sensor: the name of each field of the object with the readings. */
  public static final String FIELD = "{field}";

  /** Checks the paths. */
  public SourceTopic {
    require(
        topic.matches("[\\w.-]{1,249}"),
        "sources",
        Names.quote(topic) + " cannot be a topic's name");
    requirePath("time", time, RECORD);
    if (sensor != null && !sensor.startsWith("/") && sensor.contains("{")) {
      require(
          !sensor.replaceAll("\\{(/[^{}]*|key|field)}", "").matches("(?s).*[{}].*"),
          "sources",
          "the braces in sensor must hold a path, key or field, as in {/tags/name}.{field}");
    } else {
      requirePath("sensor", sensor, KEY);
    }
    requirePath(sensor == null || sensor.contains(FIELD) ? "values" : "value", value, null);
    requirePath("quality", quality, null);
    require(
        (quality == null) == good.isEmpty(), "sources", "state both quality and good, or neither");
    good = List.copyOf(good);
  }

  /** A topic with many readings in a record, under their sensors' names. */
  public static SourceTopic ofValues(String topic, String time, String values) {
    return new SourceTopic(topic, "", time, null, values, null, List.of(), null);
  }

  /** A topic with one reading in a record. */
  public static SourceTopic ofOneValue(String topic, String time, String sensor, String value) {
    return new SourceTopic(topic, "", time, sensor, value, null, List.of(), null);
  }

  /** The same, read by this site. */
  public SourceTopic withSite(String site) {
    return new SourceTopic(topic, site, time, sensor, value, quality, good, epochUnit);
  }

  /**
   * The same with sensors named by a template. Its braces hold a path, {@code key} or {@code
   * field}. After {@link #ofValues} it must hold {@link #FIELD}, as {@code {/tags/name}.{field}}
   * does.
   */
  public SourceTopic withSensor(String template) {
    require(
        template.contains(FIELD) == (sensor == null || sensor.contains(FIELD)),
        "sources",
        "sensor must hold {field} if a record has many values, and only then");
    return new SourceTopic(topic, site, time, template, value, quality, good, epochUnit);
  }

  /** The same with only those readings counted whose quality is one of these. */
  public SourceTopic withQuality(String quality, List<String> good) {
    return new SourceTopic(topic, site, time, sensor, value, quality, good, epochUnit);
  }

  /** The same with the unit of times stated. */
  public SourceTopic withEpochUnit(EpochUnit epochUnit) {
    return new SourceTopic(topic, site, time, sensor, value, quality, good, epochUnit);
  }

  private static void requirePath(String key, @Nullable String path, @Nullable String word) {
    require(
        path == null || path.isEmpty() || path.startsWith("/") || path.equals(word),
        "sources",
        "%s must be a path that starts with a slash, such as /%s%s"
            .formatted(key, path, word == null ? "" : ", or the word " + word));
  }
}
