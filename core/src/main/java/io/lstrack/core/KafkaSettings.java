package io.lstrack.core;

import static io.lstrack.core.internal.SettingException.require;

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
 */
public record KafkaSettings(
    int partitions,
    int replication,
    Duration retention,
    Format format,
    Map<String, String> properties) {

  /** What holds when nothing is set. */
  public static final KafkaSettings DEFAULTS =
      new KafkaSettings(3, -1, Duration.ofDays(7), Format.AVRO, Map.of());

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

  /** The same settings with another number of partitions. */
  public KafkaSettings withPartitions(int count) {
    return new KafkaSettings(count, replication, retention, format, properties);
  }

  /** The same settings with another format. */
  public KafkaSettings withFormat(Format other) {
    return new KafkaSettings(partitions, replication, retention, other, properties);
  }

  /** Leaves out the properties' values, which may be secrets. */
  @Override
  public String toString() {
    return "KafkaSettings[partitions=%d, replication=%d, retention=%s, format=%s, properties=%s]"
        .formatted(partitions, replication, retention, format, new TreeSet<>(properties.keySet()));
  }
}
