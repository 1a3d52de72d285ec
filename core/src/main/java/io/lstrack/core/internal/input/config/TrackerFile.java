package io.lstrack.core.internal.input.config;

import io.lstrack.core.BadData;
import io.lstrack.core.BadInputException;
import io.lstrack.core.FileOptions;
import io.lstrack.core.FileOptions.DecimalMark;
import io.lstrack.core.Filter;
import io.lstrack.core.Law;
import io.lstrack.core.Model;
import io.lstrack.core.ModelColumns;
import io.lstrack.core.ModelColumns.Role;
import io.lstrack.core.Scales;
import io.lstrack.core.Shape;
import io.lstrack.core.Timeline;
import io.lstrack.core.Tracker;
import io.lstrack.core.internal.input.SettingException;
import io.lstrack.core.internal.input.config.Setting.Section;
import io.lstrack.core.internal.input.text.Durations;
import io.lstrack.core.internal.input.text.Spelling;
import io.lstrack.core.internal.input.text.TextFile;
import io.lstrack.core.internal.input.text.Times;
import io.lstrack.core.internal.support.Limits;
import io.lstrack.core.internal.support.Names;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Reads {@code tracker.yaml} and the model that it names. */
public final class TrackerFile {
  private static final List<String> COMMON_KEYS =
      List.of(
          "name",
          "model",
          "model-columns",
          "model-encoding",
          "model-decimal-mark",
          "unknowns",
          "period",
          "origin",
          "graph",
          "bandwidth",
          "law",
          "filter",
          "grace",
          "hold",
          "standard-errors",
          "sites",
          "patience",
          "clusters",
          "sources",
          "epoch-unit",
          "kafka");
  private static final List<String> CALIBRATED_KEYS =
      List.of("accuracy", "suspect-threshold", "bad-data");
  private static final List<String> CLASSIC_KEYS =
      List.of("step-size", "kp", "ki", "rounds-per-step", "schedule", "portion-graph", "scales");

  private final Path path;
  private final Section keys;
  private final KafkaSections kafka;

  private enum LawName {
    CALIBRATED,
    CLASSIC
  }

  private enum FilterType {
    NONE,
    EXPONENTIAL,
    MOVING_AVERAGE,
    BUTTERWORTH
  }

  private TrackerFile(Path path, Setting root, Map<String, String> environment) {
    this.path = path;
    this.keys =
        root.section(
            Stream.of(COMMON_KEYS, CALIBRATED_KEYS, CLASSIC_KEYS).flatMap(List::stream).toList());
    this.kafka = new KafkaSections(environment);
  }

  /** Reads a tracker, with these variables for the {@code ${NAME}}s in its Kafka settings. */
  public static Tracker read(
      Path path, Map<String, String> environment, Consumer<String> warnings) {
    try (TextFile file = new TextFile(path, null, "save it as UTF-8")) {
      Setting root = Yaml.read(file);
      try {
        return new TrackerFile(path, root, environment).tracker(warnings);
      } catch (SettingException e) {
        throw root.locate(e);
      }
    }
  }

  private Tracker tracker(Consumer<String> warnings) {
    String name = keys.required("name").text();
    Timeline timeline = timeline();
    Law law = law();
    List<String> unknowns = keys.optional("unknowns").map(TrackerFile::unknowns).orElse(List.of());
    ModelColumns columns =
        keys.optional("model-columns").map(TrackerFile::columns).orElse(ModelColumns.DEFAULTS);
    try (TextFile text = modelText()) {
      DecimalMark mark =
          keys.optional("model-decimal-mark").map(s -> s.choice(DecimalMark.class)).orElse(null);
      ModelFile file =
          new ModelFile(
              text,
              columns,
              mark,
              "set model-decimal-mark to point or comma in the tracker",
              unknowns);
      Model model = file.read();
      Tracker tracker = withOptions(Tracker.builder(name, model, timeline).law(law)).build();
      SettingException.require(
          file.isWide() || !unknowns.isEmpty() || model.agents().equals(tracker.graph().agents()),
          "unknowns",
          "must be stated, since the model is in long form and lacks the rows of other sites");
      file.doubts().forEach(warnings);
      return tracker;
    }
  }

  private Tracker.Builder withOptions(Tracker.Builder builder) {
    keys.optional("graph").ifPresent(graph -> link(builder, graph));
    keys.optional("bandwidth").ifPresent(s -> builder.bandwidth(s.integer()));
    keys.optional("filter").ifPresent(s -> builder.filter(filter(s)));
    keys.optional("grace").ifPresent(s -> builder.grace(s.as(Durations::parse)));
    keys.optional("hold").ifPresent(s -> builder.hold(s.as(Durations::parse)));
    keys.optional("standard-errors").ifPresent(s -> builder.standardErrors(s.flag()));
    keys.optional("suspect-threshold").ifPresent(s -> builder.suspectThreshold(s.number()));
    keys.optional("bad-data").ifPresent(s -> builder.badData(badData(s)));
    keys.optional("sites").ifPresent(s -> builder.sites(sites(s)));
    keys.optional("patience").ifPresent(s -> builder.patience(s.as(Durations::parse)));
    keys.optional("clusters").ifPresent(s -> builder.clusters(kafka.clusters(s)));
    keys.optional("sources").ifPresent(s -> builder.sources(SourcesSection.read(s)));
    keys.optional("epoch-unit")
        .ifPresent(s -> builder.epochUnit(s.choice(FileOptions.EpochUnit.class)));
    keys.optional("kafka")
        .filter(s -> !s.isBlank())
        .ifPresent(s -> builder.kafka(kafka.settings(s)));
    return builder;
  }

  private TextFile modelText() {
    return new TextFile(
        keys.required("model").as(this::modelPath),
        keys.optional("model-encoding").map(s -> s.as(Spelling::encoding)).orElse(null),
        "name it with model-encoding in the tracker");
  }

  private Path modelPath(String text) {
    try {
      // The tracker may have been written on Windows.
      Path model = path.resolveSibling(text.replace('\\', '/'));
      if (!Files.exists(model)) {
        throw new BadInputException("there is no file " + Names.quote(model.toString()));
      }
      return model;
    } catch (InvalidPathException e) {
      throw new BadInputException(Names.quote(text) + " is not a path on this system", e);
    }
  }

  private static ModelColumns columns(Setting setting) {
    Stream<String> roles = Stream.of(Role.values()).map(Spelling::of);
    Section keys = setting.section(Stream.concat(roles, Stream.of("ignore")).toList());
    Map<Role, String> names = new LinkedHashMap<>();
    for (Role role : Role.values()) {
      keys.optional(Spelling.of(role)).ifPresent(column -> names.put(role, column.text()));
    }
    List<Setting> ignored =
        keys.optional("ignore").map(s -> s.isText() ? List.of(s) : s.items()).orElse(List.of());
    return new ModelColumns(names, ignored.stream().map(Setting::text).toList());
  }

  private Timeline timeline() {
    Timeline timeline = keys.required("period").as(Durations::period);
    return keys.optional("origin").map(s -> timeline.from(s.as(Times::alone))).orElse(timeline);
  }

  private Law law() {
    LawName law = keys.optional("law").map(s -> s.choice(LawName.class)).orElse(LawName.CALIBRATED);
    for (String key : law == LawName.CLASSIC ? CALIBRATED_KEYS : CLASSIC_KEYS) {
      SettingException.require(
          keys.optional(key).isEmpty(),
          key,
          "needs 'law: %s', but the law is %s"
              .formatted(law == LawName.CLASSIC ? "calibrated" : "classic", Spelling.of(law)));
    }
    if (law == LawName.CALIBRATED) {
      return keys.optional("accuracy")
          .map(s -> new Law.Calibrated(s.number()))
          .orElse(Law.calibrated());
    }
    Law.Classic defaults = Law.classic();
    return new Law.Classic(
        gain("step-size"),
        gain("kp"),
        gain("ki"),
        keys.optional("rounds-per-step").map(Setting::integer).orElse(defaults.roundsPerStep()),
        keys.optional("schedule").map(TrackerFile::schedule).orElse(defaults.schedule()),
        keys.optional("portion-graph")
            .map(s -> s.choice(Shape.class))
            .orElse(defaults.portionGraph()),
        keys.optional("scales").map(TrackerFile::scales).orElse(defaults.scales()));
  }

  private static BadData badData(Setting setting) {
    if (setting.isText()) {
      return BadData.of(setting.choice(BadData.Action.class));
    }
    Section keys = setting.section(List.of("action", "false-alarms", "most", "constants"));
    BadData defaults = BadData.of(BadData.Action.REMOVE);
    return new BadData(
        keys.optional("action").map(s -> s.choice(BadData.Action.class)).orElse(defaults.action()),
        keys.optional("false-alarms").map(Setting::number).orElse(defaults.falseAlarms()),
        keys.optional("most").map(Setting::integer).orElse(defaults.most()),
        keys.optional("constants")
            .map(s -> s.choice(BadData.Constants.class))
            .orElse(defaults.constants()));
  }

  private static Scales scales(Setting scales) {
    if (scales.isText()) {
      if (!Spelling.fold(scales.text()).equals("auto")) {
        throw scales.problem("expected auto, or sizes by unknown such as {level: 10, slope: 0.01}");
      }
      return new Scales.Auto();
    }
    Map<String, Double> sizes = new LinkedHashMap<>();
    scales.entries().forEach((unknown, size) -> sizes.put(unknown, size.number()));
    return new Scales.Stated(sizes);
  }

  private @Nullable Double gain(String key) {
    return keys.optional(key).map(Setting::number).orElse(null);
  }

  private static List<Integer> schedule(Setting schedule) {
    if (schedule.isText() && Spelling.fold(schedule.text()).equals("cyclic")) {
      return List.of();
    }
    List<Integer> portions = schedule.items().stream().map(Setting::integer).toList();
    SettingException.require(!portions.isEmpty(), "schedule", "must name every portion");
    return portions;
  }

  private static List<String> unknowns(Setting setting) {
    List<String> names = setting.names("unknown");
    if (names.isEmpty() || names.size() > Limits.UNKNOWNS) {
      throw setting.problem("there are none, or more than the limit of " + Limits.UNKNOWNS);
    }
    Set<String> seen = new HashSet<>();
    for (Setting item : setting.items()) {
      if (!seen.add(item.text())) {
        throw item.problem(Names.quote(item.text()) + " appears twice");
      }
    }
    return names;
  }

  private static void link(Tracker.Builder builder, Setting graph) {
    if (graph.isText()) {
      builder.graph(graph.choice(Shape.class));
    } else {
      builder.graph(graph.items().stream().map(pair -> pair.names("agent")).toList());
    }
  }

  private static Map<String, List<String>> sites(Setting setting) {
    Map<String, List<String>> sites = new LinkedHashMap<>();
    setting.entries().forEach((site, agents) -> sites.put(site, agents.names("agent")));
    return sites;
  }

  private static Filter filter(Setting filter) {
    if (filter.isText() && Spelling.fold(filter.text()).equals("none")) {
      return new Filter.None();
    }
    Section any = filter.section(List.of("type", "time-constant", "steps", "cutoff", "order"));
    return switch (any.required("type").choice(FilterType.class)) {
      case NONE -> {
        filter.section(List.of("type"));
        yield new Filter.None();
      }
      case EXPONENTIAL -> {
        Section keys = filter.section(List.of("type", "time-constant"));
        yield new Filter.Exponential(keys.required("time-constant").as(Durations::parse));
      }
      case MOVING_AVERAGE -> {
        Section keys = filter.section(List.of("type", "steps"));
        yield new Filter.MovingAverage(keys.required("steps").integer());
      }
      case BUTTERWORTH -> {
        Section keys = filter.section(List.of("type", "cutoff", "order"));
        yield new Filter.Butterworth(
            keys.required("cutoff").as(Durations::hertz),
            keys.optional("order").map(Setting::integer).orElse(2));
      }
    };
  }
}
