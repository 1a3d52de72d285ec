package io.lstrack.core.internal.input.config;

import io.lstrack.core.BadInputException;
import io.lstrack.core.KafkaSettings;
import io.lstrack.core.internal.input.text.Durations;
import io.lstrack.core.internal.input.text.Spelling;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.regex.MatchResult;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Reads {@code kafka} and {@code clusters}. Their values may be secrets, so no message repeats one.
 */
final class KafkaSections {
  /** Leaves alone {@code ${file:path:key}}, which is for Kafka's own config providers. */
  private static final Pattern VARIABLE =
      Pattern.compile("\\$\\$\\{|\\$\\{([A-Za-z_]\\w*)(?::-([^}]*))?}");

  private final Map<String, String> environment;

  KafkaSections(Map<String, String> environment) {
    this.environment = environment;
  }

  KafkaSettings settings(Setting kafka) {
    Setting.Section section =
        kafka.section(List.of("partitions", "replication", "retention", "format", "properties"));
    KafkaSettings defaults = KafkaSettings.DEFAULTS;
    return new KafkaSettings(
        value(section, "partitions", Setting::integer, "a whole number", defaults.partitions()),
        value(section, "replication", Setting::integer, "a whole number", defaults.replication()),
        value(
            section, "retention", Durations::parse, "a duration, such as 7d", defaults.retention()),
        value(
            section,
            "format",
            text -> Spelling.choice(text, KafkaSettings.Format.class),
            "avro or json",
            defaults.format()),
        section.optional("properties").map(this::properties).orElse(Map.of()),
        section.optional("retention").isPresent());
  }

  Map<String, Map<String, String>> clusters(Setting clusters) {
    Map<String, Map<String, String>> bySite = new HashMap<>();
    clusters.entries().forEach((site, entry) -> bySite.put(site, properties(entry)));
    return bySite;
  }

  private <T> T value(
      Setting.Section section,
      String key,
      Function<String, T> parser,
      String expected,
      T otherwise) {
    Setting setting = section.entries().get(key);
    if (setting == null) {
      return otherwise;
    }
    String text = Spelling.trim(expand(setting));
    try {
      return parser.apply(text);
    } catch (BadInputException e) {
      throw setting.problem("expected " + expected);
    }
  }

  private Map<String, String> properties(Setting setting) {
    Map<String, String> properties = new HashMap<>();
    if (setting.isBlank()) {
      return properties;
    }
    setting
        .entries()
        .forEach(
            (name, value) -> {
              if (value.isBlank()) {
                // Between braces, a comma turns the rest of a value into a key, so it is not shown.
                throw setting.problem(
                    value.line(),
                    "a property has no value; write \"\" for an empty one, and put quotes round one"
                        + " with special characters");
              }
              properties.put(name, expand(value));
            });
    return properties;
  }

  private String expand(Setting setting) {
    return VARIABLE
        .matcher(setting.verbatim())
        .replaceAll(match -> Matcher.quoteReplacement(replacement(match, setting)));
  }

  private String replacement(MatchResult match, Setting setting) {
    String variable = match.group(1);
    if (variable == null) {
      return "${";
    }
    String value = environment.get(variable);
    if (match.group(2) != null && (value == null || value.isEmpty())) {
      return match.group(2);
    }
    if (value == null) {
      throw setting.problem("the environment variable " + variable + " is not set");
    }
    return value;
  }
}
