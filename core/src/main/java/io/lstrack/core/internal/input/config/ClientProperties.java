package io.lstrack.core.internal.input.config;

import io.lstrack.core.Tracker;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeSet;

/**
 * The one set of properties that serves the Kafka clients, Kafka Streams and the registry client.
 * As in Kafka Streams, a key with the prefix {@code admin.}, {@code producer.} or {@code consumer.}
 * is for that kind of client alone, and there it wins over the plain key. It is immutable.
 */
public final class ClientProperties {
  public static final String BROKERS = "bootstrap.servers";

  /** An empty value means that there is no registry, whatever an earlier source has named. */
  public static final String REGISTRY = "schema.registry.url";

  private static final List<String> PREFIXES = List.of("admin.", "producer.", "consumer.");

  private final Map<String, Object> all;

  private ClientProperties(Map<String, Object> all) {
    this.all = all;
  }

  /** These properties alone. */
  public static ClientProperties of(Map<String, ?> given) {
    return new ClientProperties(new HashMap<>(given));
  }

  /**
   * The given properties, and those of the tracker's that they do not name, with a prefix or
   * without.
   */
  public static ClientProperties of(Tracker tracker, Map<String, ?> given) {
    Map<String, Object> own = new HashMap<>(tracker.kafka().properties());
    given.keySet().forEach(key -> PREFIXES.forEach(prefix -> own.remove(prefix + key)));
    return new ClientProperties(own).with(given);
  }

  /** These properties, with those of a later source in place of any with the same key. */
  public ClientProperties with(Map<String, ?> later) {
    Map<String, Object> merged = all();
    merged.putAll(later);
    return new ClientProperties(merged);
  }

  /** Whether a key has a value that is not empty. */
  public boolean has(String key) {
    return !Objects.toString(all.get(key), "").isBlank();
  }

  /** All of them as they are, for Kafka Streams and the serdes. Each call makes a new map. */
  public Map<String, Object> all() {
    return new HashMap<>(all);
  }

  public Map<String, Object> forAdmin() {
    return withPrefixApplied("admin.");
  }

  public Map<String, Object> forProducer() {
    return withPrefixApplied("producer.");
  }

  public Map<String, Object> forConsumer() {
    Map<String, Object> config = withPrefixApplied("consumer.");
    // Only Kafka Streams knows this protocol.
    config.computeIfPresent(
        "group.protocol",
        (key, value) -> value.toString().strip().equalsIgnoreCase("streams") ? null : value);
    return config;
  }

  /** For a consumer that joins no group, and so commits no offsets. */
  public Map<String, Object> forConsumerWithoutGroup() {
    Map<String, Object> config = forConsumer();
    config.remove("group.id");
    config.remove("group.instance.id");
    config.put("enable.auto.commit", false);
    return config;
  }

  private Map<String, Object> withPrefixApplied(String prefix) {
    Map<String, Object> config = all();
    config.keySet().removeIf(key -> PREFIXES.stream().anyMatch(key::startsWith));
    all.forEach(
        (key, value) -> {
          if (key.startsWith(prefix)) {
            config.put(key.substring(prefix.length()), value);
          }
        });
    return config;
  }

  /** Leaves out the values, which may be secrets. */
  @Override
  public String toString() {
    return new TreeSet<>(all.keySet()).toString();
  }
}
