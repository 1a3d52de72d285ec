package io.lstrack.core.internal.input.config;

import io.lstrack.core.FileOptions.EpochUnit;
import io.lstrack.core.SourceTopic;
import io.lstrack.core.internal.input.SettingException;
import io.lstrack.core.internal.input.config.Setting.Section;
import java.util.List;

/** Reads the key {@code sources}. */
final class SourcesSection {
  private static final List<String> KEYS =
      List.of(
          "topic", "site", "time", "values", "sensor", "value", "quality", "good", "epoch-unit");

  private SourcesSection() {}

  static List<SourceTopic> read(Setting sources) {
    return sources.items().stream().map(SourcesSection::source).toList();
  }

  private static SourceTopic source(Setting entry) {
    Section keys = entry.section(KEYS);
    boolean many = keys.optional("values").isPresent();
    String sensor = keys.optional("sensor").map(Setting::text).orElse(null);
    boolean byField = sensor != null && sensor.contains(SourceTopic.FIELD);
    if (many == ((sensor != null && !byField) || keys.optional("value").isPresent())) {
      throw entry.problem(
          "state either values, or sensor and value"
              + (many && sensor != null ? "; beside values, sensor must hold {field}" : ""));
    }
    if (byField && !many) {
      throw entry.problem("a sensor that holds {field} needs values in place of value");
    }
    List<Setting> good =
        keys.optional("good").map(s -> s.isText() ? List.of(s) : s.items()).orElse(List.of());
    try {
      return new SourceTopic(
          keys.required("topic").text(),
          keys.optional("site").map(Setting::text).orElse(""),
          keys.required("time").text(),
          many ? sensor : keys.required("sensor").text(),
          keys.required(many ? "values" : "value").text(),
          keys.optional("quality").map(Setting::text).orElse(null),
          good.stream().map(Setting::text).toList(),
          keys.optional("epoch-unit").map(s -> s.choice(EpochUnit.class)).orElse(null));
    } catch (SettingException e) {
      throw entry.file().problem(entry.line(), String.valueOf(e.getMessage()));
    }
  }
}
