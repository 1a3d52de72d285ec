package io.lstrack.core;

import static io.lstrack.core.internal.input.SettingException.require;

import java.time.Duration;
import java.util.Map;
import java.util.TreeSet;

/**
 * The {@code kafka} section of a tracker's settings.
 *
 * @param partitions the most partitions per topic; a site never has more than it has agents
 * @param replication the replication factor of new topics, or -1 for the broker's default
 * @param retention how long observations, estimates and rejects are kept
 * @param format how estimates and rejects are written
 * @param properties for the Kafka clients, Kafka Streams and the registry client
 * @param retentionStated whether the retention also applies to topics that exist already
 */
public record KafkaSettings(
    int partitions,
    int replication,
    Duration retention,
    Format format,
    Map<String, String> properties,
    boolean retentionStated) {

  private static final Duration DEFAULT_RETENTION = Duration.ofDays(7);

  /** What holds when nothing is set. */
  public static final KafkaSettings DEFAULTS =
      new KafkaSettings(3, -1, DEFAULT_RETENTION, Format.AVRO, Map.of());

  /** A record's encoding. */
  public enum Format {
    /** Avro in Confluent's wire format. */
    AVRO,
    /** Plain JSON, which needs no registry. */
    JSON
  }

  /** Checks the settings. */
  public KafkaSettings {
    require(partitions >= 1, "kafka.partitions", "must be at least 1");
    require(
        replication == -1 || (replication >= 1 && replication <= Short.MAX_VALUE),
        "kafka.replication",
        "must be at least 1");
    require(retention.toMillis() > 0, "kafka.retention", "must be positive");
    properties = Map.copyOf(properties);
  }

  /** Settings whose retention counts as stated unless it is the default. */
  public KafkaSettings(
      int partitions,
      int replication,
      Duration retention,
      Format format,
      Map<String, String> properties) {
    this(
        partitions,
        replication,
        retention,
        format,
        properties,
        !retention.equals(DEFAULT_RETENTION));
  }

  /** The same settings with a stated retention. */
  public KafkaSettings withRetention(Duration stated) {
    return new KafkaSettings(partitions, replication, stated, format, properties, true);
  }

  /** The same settings with another number of partitions. */
  public KafkaSettings withPartitions(int count) {
    return new KafkaSettings(count, replication, retention, format, properties, retentionStated);
  }

  /** The same settings with another format. */
  public KafkaSettings withFormat(Format other) {
    return new KafkaSettings(
        partitions, replication, retention, other, properties, retentionStated);
  }

  /** Leaves out the properties' values, which may be secrets. */
  @Override
  public String toString() {
    return "KafkaSettings[partitions=%d, replication=%d, retention=%s, format=%s, properties=%s]"
        .formatted(partitions, replication, retention, format, new TreeSet<>(properties.keySet()));
  }
}
