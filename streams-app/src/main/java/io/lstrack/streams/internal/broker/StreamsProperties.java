package io.lstrack.streams.internal.broker;

import io.lstrack.core.Site;
import io.lstrack.core.Tracker;
import io.lstrack.core.internal.input.config.ClientProperties;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Properties;
import java.util.stream.Stream;
import org.apache.kafka.common.config.ConfigDef;
import org.apache.kafka.streams.errors.LogAndFailProcessingExceptionHandler;
import org.jspecify.annotations.Nullable;

/**
 * The properties for Kafka Streams: lstrack's defaults, then the user's, then those that the
 * tracker requires.
 */
public final class StreamsProperties {
  /**
   * All agents stall for this long when an instance dies. It is the lowest session time-out that
   * brokers allow by default.
   */
  private static final Duration SESSION_TIMEOUT = Duration.ofSeconds(6);

  private static final String NO_GAPS = "recovery needs every write to land, in order";
  private static final String NO_SKIPS = "a skipped record would corrupt the agents' state";

  private final Map<String, Object> given;
  private final Map<String, Object> all = new HashMap<>();
  private final List<String> overrides = new ArrayList<>();

  public StreamsProperties(Tracker tracker, Site site, ClientProperties client) {
    given = client.all();
    setDefaults(tracker);
    all.putAll(given);
    if (usesStreamsProtocol()) {
      // Kafka Streams then makes its own consumer, so only a count can bound what a poll holds.
      all.putIfAbsent("max.poll.records", 32);
    }
    require(
        "application.id",
        site.applicationId(),
        "the group, the changelogs and the ACLs are named after the tracker");
    require(
        "processing.guarantee",
        "at_least_once",
        "transactions would cost a commit in every exchange");
    require("producer.acks", "all", NO_GAPS);
    require("producer.enable.idempotence", true, NO_GAPS);
    require("producer.delivery.timeout.ms", Integer.MAX_VALUE, NO_GAPS);
    require("main.consumer.auto.offset.reset", "earliest", "no observation may be passed over");
    require("processing.exception.handler", LogAndFailProcessingExceptionHandler.class, NO_SKIPS);
    require("production.exception.handler", OversizedRejectHandler.class, NO_SKIPS);
    require(
        "lstrack.format",
        tracker.kafka().format().name().toLowerCase(Locale.ROOT),
        "the tracker's kafka.format decides");
  }

  /** For a topology that may hold the user's nodes too. */
  public Properties shared() {
    Properties properties = new Properties();
    properties.putAll(all);
    return properties;
  }

  /** For a topology in which every task has one input, as the tracker's tasks have. */
  public Properties singleInput() {
    Properties properties = shared();
    // By default a task waits for all its inputs, to merge them by time stamp, which is slow. Only
    // the tracker's own tasks can do without it: a user's join would give other results.
    properties.putIfAbsent("max.task.idle.ms", -1);
    // A request takes one batch per partition, and a run of steps fills several of Kafka's default
    // size. A user's own partitions, or a smaller buffer, might not leave room for larger ones.
    if (given.keySet().stream().noneMatch(key -> key.endsWith("buffer.memory"))) {
      properties.putIfAbsent("batch.size", 256 * 1024);
    }
    return properties;
  }

  /** How long a dead instance stays a member of the group. */
  public Duration sessionTimeout() {
    if (usesStreamsProtocol()) {
      // Under this protocol the brokers set it, and this is their default.
      return Duration.ofSeconds(45);
    }
    Object ms =
        Stream.of("main.consumer.", "consumer.", "")
            .map(prefix -> all.get(prefix + "session.timeout.ms"))
            .filter(Objects::nonNull)
            .findFirst()
            .orElseThrow();
    return Duration.ofMillis(
        (Integer) ConfigDef.parseType("session.timeout.ms", ms, ConfigDef.Type.INT));
  }

  /** A sentence for each of the user's properties that was replaced. */
  public List<String> overrides() {
    return List.copyOf(overrides);
  }

  private boolean usesStreamsProtocol() {
    return String.valueOf(all.get("group.protocol")).strip().equalsIgnoreCase("streams");
  }

  private void setDefaults(Tracker tracker) {
    all.put("replication.factor", tracker.kafka().replication());
    // Every cycle is a trip through the broker, so nothing may wait for a batch to fill.
    all.put("linger.ms", 0);
    all.put("poll.ms", Math.min(100, Clients.tickIntervalMs(tracker)));
    // A partition that Streams resumes is not fetched until the fetch under way has returned.
    all.put("fetch.max.wait.ms", 50);
    // Records that are written while a request is in flight then share the next one, in order.
    all.put("max.in.flight.requests.per.connection", 1);
    all.put("default.client.supplier", ClientSupplier.class);
    all.put("commit.interval.ms", 1_000);
    all.put("session.timeout.ms", (int) SESSION_TIMEOUT.toMillis());
    all.put("heartbeat.interval.ms", 500);
    // A new instance takes its share at once, and not after a warm-up of ten minutes.
    all.put("acceptable.recovery.lag", 1_000_000);
    all.put("probing.rebalance.interval.ms", 60_000);
    all.put("isolation.level", "read_committed");
    // Missing sensors can call for a new factorisation, which at worst takes many minutes.
    all.put("max.poll.interval.ms", 1_800_000);
  }

  private void require(String key, Object value, String reason) {
    all.put(key, value);
    // The user may have set it under a shorter prefix, or none.
    Stream.of(
            key,
            key.replaceFirst("^main\\.", ""),
            key.replaceFirst("^(main\\.consumer|producer)\\.", ""))
        .filter(given::containsKey)
        .findFirst()
        .filter(stated -> !text(given.get(stated)).equalsIgnoreCase(text(value)))
        .ifPresent(
            stated ->
                overrides.add(
                    "%s=%s is replaced by %s, since %s"
                        .formatted(stated, given.get(stated), text(value), reason)));
  }

  private static String text(@Nullable Object value) {
    String text = value instanceof Class<?> type ? type.getName() : String.valueOf(value).strip();
    // Kafka's other spelling of acks=all.
    return text.equals("-1") ? "all" : text;
  }
}
