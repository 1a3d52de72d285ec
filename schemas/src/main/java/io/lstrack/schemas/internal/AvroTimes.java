package io.lstrack.schemas.internal;

import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.Map;
import java.util.Set;
import org.apache.avro.Schema;
import org.jspecify.annotations.Nullable;

/** The ways in which a schema declares that a whole number is a time since 1970. */
final class AvroTimes {
  /** Times without a zone count as UTC. Kafka Connect and Debezium name their types apart. */
  private static final Map<String, ChronoUnit> UNITS =
      Map.ofEntries(
          Map.entry("date", ChronoUnit.DAYS),
          Map.entry("timestamp-millis", ChronoUnit.MILLIS),
          Map.entry("timestamp-micros", ChronoUnit.MICROS),
          Map.entry("timestamp-nanos", ChronoUnit.NANOS),
          Map.entry("local-timestamp-millis", ChronoUnit.MILLIS),
          Map.entry("local-timestamp-micros", ChronoUnit.MICROS),
          Map.entry("local-timestamp-nanos", ChronoUnit.NANOS),
          Map.entry("org.apache.kafka.connect.data.Date", ChronoUnit.DAYS),
          Map.entry("org.apache.kafka.connect.data.Timestamp", ChronoUnit.MILLIS),
          Map.entry("io.debezium.time.Date", ChronoUnit.DAYS),
          Map.entry("io.debezium.time.Timestamp", ChronoUnit.MILLIS),
          Map.entry("io.debezium.time.MicroTimestamp", ChronoUnit.MICROS),
          Map.entry("io.debezium.time.NanoTimestamp", ChronoUnit.NANOS));

  /** These count from midnight, and must not pass for a count from 1970. */
  private static final Set<String> TIMES_OF_DAY =
      Set.of(
          "time-millis",
          "time-micros",
          "org.apache.kafka.connect.data.Time",
          "io.debezium.time.Time",
          "io.debezium.time.MicroTime",
          "io.debezium.time.NanoTime");

  private AvroTimes() {}

  /**
   * The kind of time that the schema declares; null for a plain number. Avro's specification says
   * to ignore a logical type that a reader does not know.
   */
  static @Nullable String meaningOf(Schema number) {
    String logical = number.getProp("logicalType");
    if (isTime(logical)) {
      return logical;
    }
    String connect = number.getProp("connect.name");
    return isTime(connect) ? connect : null;
  }

  /** Whether a type's name is that of a point in time, or of a time of day. */
  static boolean isTime(@Nullable String name) {
    return name != null && (UNITS.containsKey(name) || TIMES_OF_DAY.contains(name));
  }

  /**
   * A number with a declared meaning: an instant, or text that passes for no time and no reading.
   */
  static Object valueOf(long number, String meaning) {
    ChronoUnit unit = unitOf(meaning);
    return unit != null ? Instant.EPOCH.plus(number, unit) : number + " as " + meaning;
  }

  /** Null for anything that is no point in time, such as a time of day. */
  static @Nullable ChronoUnit unitOf(String meaning) {
    return UNITS.get(meaning);
  }
}
