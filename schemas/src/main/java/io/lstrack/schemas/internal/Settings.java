package io.lstrack.schemas.internal;

import java.util.Arrays;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import org.apache.kafka.common.config.AbstractConfig;
import org.apache.kafka.common.config.ConfigDef;
import org.apache.kafka.common.config.ConfigException;
import org.apache.kafka.common.config.types.Password;

/**
 * Reads a serde's properties. As in Confluent's client, each may also be given with the prefix
 * {@code schema.registry.}, which then wins.
 */
public final class Settings {
  private static final String PREFIX = "schema.registry.";

  private final Map<String, ?> config;

  /** Reads from these properties. */
  public Settings(Map<String, ?> config) {
    this.config = resolved(config);
  }

  /** The properties with Kafka's config providers applied, as its own clients apply them. */
  public static Map<String, ?> resolved(Map<String, ?> config) {
    return config.containsKey(AbstractConfig.CONFIG_PROVIDERS_CONFIG)
        ? new AbstractConfig(new ConfigDef(), config, false).originals()
        : config;
  }

  /** One of the choices, in any letter case. The first is the default. */
  public String choice(String key, String... choices) {
    String given = text(key).orElse(choices[0]);
    return Arrays.stream(choices)
        .filter(given::equalsIgnoreCase)
        .findAny()
        .orElseThrow(
            () -> new ConfigException(key, given, "use one of " + String.join(", ", choices)));
  }

  Optional<String> text(String key) {
    Object value = config.containsKey(PREFIX + key) ? config.get(PREFIX + key) : config.get(key);
    return Optional.ofNullable(value).map(Settings::asText).filter(text -> !text.isEmpty());
  }

  String required(String key, String neededBy) {
    return text(key).orElseThrow(() -> new ConfigException(neededBy + " needs " + key));
  }

  boolean flag(String key, boolean otherwise) {
    return choice(key, String.valueOf(otherwise), String.valueOf(!otherwise)).equals("true");
  }

  int number(String key, int otherwise) {
    String given = text(key).orElse(String.valueOf(otherwise));
    if (!given.matches("-1|\\d{1,9}")) {
      throw new ConfigException(key, given, "use a whole number");
    }
    return Integer.parseInt(given);
  }

  List<String> urls() {
    Object urls = config.get(PREFIX + "url");
    return Arrays.stream((urls == null ? "" : asText(urls)).split(","))
        .map(String::strip)
        .filter(url -> !url.isEmpty())
        .toList();
  }

  /** The registry's own {@code ssl.*} properties. The broker's, without prefix, do not count. */
  Map<String, Object> tls() {
    Map<String, Object> tls = new HashMap<>();
    config.forEach(
        (key, value) -> {
          if (key.startsWith(PREFIX + "ssl.")) {
            tls.put(key.substring(PREFIX.length()), value);
          }
        });
    return tls;
  }

  private static String asText(Object value) {
    if (value instanceof Collection<?> items) {
      return items.stream().map(String::valueOf).collect(Collectors.joining(","));
    }
    if (value instanceof Class<?> type) {
      return type.getName();
    }
    return value instanceof Password secret ? secret.value() : value.toString().strip();
  }
}
