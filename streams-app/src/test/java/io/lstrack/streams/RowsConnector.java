package io.lstrack.streams;

import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Date;
import java.util.List;
import java.util.Map;
import org.apache.kafka.common.config.ConfigDef;
import org.apache.kafka.connect.connector.Task;
import org.apache.kafka.connect.data.Decimal;
import org.apache.kafka.connect.data.Schema;
import org.apache.kafka.connect.data.SchemaBuilder;
import org.apache.kafka.connect.data.Struct;
import org.apache.kafka.connect.data.Timestamp;
import org.apache.kafka.connect.source.SourceConnector;
import org.apache.kafka.connect.source.SourceRecord;
import org.apache.kafka.connect.source.SourceTask;

/**
 * Hands Kafka Connect rows with the types that a JDBC connector and Debezium give them. Each of
 * three tables has two rows: m1 reads 20.25, and m2 is NULL in a column with {@code DEFAULT 0}. The
 * tables' times are the midnights of three days in a row, from the property {@code day} on.
 */
public final class RowsConnector extends SourceConnector {
  /** Six rows, and a delete with its tombstone. */
  static final int RECORDS = 8;

  private Map<String, String> settings;

  @Override
  public void start(Map<String, String> settings) {
    this.settings = settings;
  }

  @Override
  public Class<? extends Task> taskClass() {
    return Rows.class;
  }

  @Override
  public List<Map<String, String>> taskConfigs(int most) {
    return List.of(settings);
  }

  @Override
  public void stop() {}

  @Override
  public ConfigDef config() {
    return new ConfigDef();
  }

  @Override
  public String version() {
    return "1";
  }

  /** Gives all rows in its first poll. */
  public static final class Rows extends SourceTask {
    private static final long DAY_MS = 86_400_000;
    private static final Schema READING =
        Decimal.builder(2).optional().defaultValue(new BigDecimal("0.00")).build();
    private static final Schema MICROS =
        SchemaBuilder.int64().name("io.debezium.time.MicroTimestamp").build();
    private static final Schema DAYS = SchemaBuilder.int32().name("io.debezium.time.Date").build();

    private final List<SourceRecord> records = new ArrayList<>();

    @Override
    public void start(Map<String, String> settings) {
      int day = Integer.parseInt(settings.get("day"));
      for (BigDecimal value : Arrays.asList(new BigDecimal("20.25"), null)) {
        Struct jdbc = row("taken_at", Timestamp.SCHEMA, new Date(day * DAY_MS), "kw", value);
        Struct reading = row("taken_at", MICROS, (day + 1) * DAY_MS * 1_000, "kw", value);
        Struct daily = row("day", DAYS, day + 2, "kwh", value);
        add("jdbc-readings", jdbc);
        add("plant.public.readings", change("c", "after", reading));
        add("plant.public.daily", change("r", "after", daily));
        if (value != null) {
          add("plant.public.readings", change("d", "before", reading));
          add("plant.public.readings", null);
        }
      }
    }

    private static Struct row(
        String timeColumn, Schema timeType, Object time, String column, BigDecimal value) {
      Schema schema =
          SchemaBuilder.struct()
              .optional()
              .field(timeColumn, timeType)
              .field("meter", Schema.STRING_SCHEMA)
              .field(column, READING)
              .build();
      return new Struct(schema)
          .put(timeColumn, time)
          .put("meter", value == null ? "m2" : "m1")
          .put(column, value);
    }

    private static Struct change(String operation, String side, Struct row) {
      Schema envelope =
          SchemaBuilder.struct()
              .field("before", row.schema())
              .field("after", row.schema())
              .field("op", Schema.STRING_SCHEMA)
              .build();
      return new Struct(envelope).put(side, row).put("op", operation);
    }

    private void add(String topic, Struct value) {
      records.add(
          new SourceRecord(
              Map.of(), Map.of(), topic, value == null ? null : value.schema(), value));
    }

    @Override
    public List<SourceRecord> poll() throws InterruptedException {
      if (records.isEmpty()) {
        Thread.sleep(100);
      }
      List<SourceRecord> next = List.copyOf(records);
      records.clear();
      return next;
    }

    @Override
    public void stop() {}

    @Override
    public String version() {
      return "1";
    }
  }
}
