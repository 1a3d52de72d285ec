package io.lstrack.core;

import static io.lstrack.core.internal.input.SettingException.require;

import io.lstrack.core.internal.input.SettingException;
import io.lstrack.core.internal.input.config.TrackerFile;
import io.lstrack.core.internal.support.Names;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Everything that {@code tracker.yaml} says, checked. It is immutable. */
public final class Tracker {
  private final Builder settings;
  private final List<Site> sites;
  private final Graph graph;

  private Tracker(Builder settings) {
    this.settings = settings;
    this.sites = TrackerRules.sites(settings.name, settings.sites, settings.model);
    List<String> agents =
        sites.stream().flatMap(site -> site.agents().stream()).sorted(Names.ORDER).toList();
    this.graph =
        settings.graph != null
            ? settings.graph.apply(agents)
            : Graph.of(agents, agents.size() <= 16 ? Shape.COMPLETE : Shape.STAR);
    TrackerRules.check(this, settings.graph != null);
  }

  /**
   * Reads a {@code tracker.yaml} and the model that it names.
   *
   * @throws BadInputException with the file, the line and the cause, if either is at fault
   */
  public static Tracker load(Path yaml) {
    return load(yaml, warning -> {});
  }

  /** Also tells of what the files allow, but may not mean, such as an unknown called {@code sd}. */
  public static Tracker load(Path yaml, Consumer<String> warnings) {
    return TrackerFile.read(yaml, System.getenv(), warnings);
  }

  /** Starts from the settings that have no default. */
  public static Builder builder(String name, Model model, Timeline timeline) {
    return new Builder(name, model, timeline);
  }

  /** A builder that starts from these settings. */
  public Builder toBuilder() {
    return settings.copy();
  }

  /** The prefix of the topics and the application id. */
  public String name() {
    return settings.name;
  }

  /** The model. It may lack the rows of other sites. */
  public Model model() {
    return settings.model;
  }

  /** When the steps are. */
  public Timeline timeline() {
    return settings.timeline;
  }

  /** Who exchanges portions with whom. */
  public Graph graph() {
    return graph;
  }

  /** The most entries of one step's estimate in one message. */
  public int bandwidth() {
    return Math.min(settings.bandwidth, model().unknowns().size());
  }

  /** The bandwidth if it was stated. Otherwise one message may hold several steps' estimates. */
  public OptionalInt statedBandwidth() {
    return settings.bandwidth == Integer.MAX_VALUE
        ? OptionalInt.empty()
        : OptionalInt.of(settings.bandwidth);
  }

  /** The number of portions into which the unknowns are cut. */
  public int portions() {
    return (model().unknowns().size() + bandwidth() - 1) / bandwidth();
  }

  /** The law. */
  public Law law() {
    return settings.law;
  }

  /** The filter that each sensor's readings pass through. */
  public Filter filter() {
    return settings.filter;
  }

  /** How long a step waits for a reading. */
  public Duration grace() {
    return settings.grace;
  }

  /** How long a reading stands in for later missing ones. */
  public Duration hold() {
    return settings.hold;
  }

  /** Whether estimates carry standard errors. */
  public boolean standardErrors() {
    return settings.standardErrors;
  }

  /** The normalised residual beyond which a sensor is named as suspect. */
  public double suspectThreshold() {
    return settings.suspectThreshold;
  }

  /** The test for bad readings, if there is one. */
  public Optional<BadData> badData() {
    return Optional.ofNullable(settings.badData);
  }

  /** The topics that are read beside the observations topic, by any site. */
  public List<SourceTopic> sources() {
    return settings.sources;
  }

  /** The unit of times on the observations topic that are plain numbers, if it is stated. */
  public Optional<FileOptions.EpochUnit> epochUnit() {
    return Optional.ofNullable(settings.epochUnit);
  }

  /** Topics, format and client properties. */
  public KafkaSettings kafka() {
    return settings.kafka;
  }

  /** How long this owner waits for a silent site before it goes on without; empty for ever. */
  public Optional<Duration> patience() {
    return Optional.ofNullable(settings.patience);
  }

  /**
   * By site, the consumer properties with which this owner reads from that site's cluster. They may
   * hold secrets. A site that is not named shares this owner's cluster.
   */
  public Map<String, Map<String, String>> clusters() {
    return settings.clusters;
  }

  /** The sites, sorted by name. There is at least one. */
  public List<Site> sites() {
    return sites;
  }

  /** The only site. Fails if there are several. */
  public Site site() {
    require(sites.size() == 1, "sites", "choose one of " + siteNames());
    return sites.get(0);
  }

  /** The site of this name. */
  public Site site(String name) {
    String known = sites.get(0).name().isEmpty() ? "none are set" : "there are " + siteNames();
    return sites.stream()
        .filter(site -> site.name().equals(name))
        .findAny()
        .orElseThrow(
            () -> new SettingException("sites", "no site " + Names.quote(name) + "; " + known));
  }

  private String siteNames() {
    return String.join(", ", sites.stream().map(Site::name).toList());
  }

  /** Collects settings. Each method stands for the key of that name in {@code tracker.yaml}. */
  public static final class Builder {
    private String name;
    private Model model;
    private final Timeline timeline;
    private @Nullable Function<List<String>, Graph> graph;
    private int bandwidth = Integer.MAX_VALUE;
    private Law law = Law.calibrated();
    private Filter filter = new Filter.None();
    private Duration grace = Duration.ofSeconds(2);
    private Duration hold = Duration.ZERO;
    private boolean standardErrors;
    private double suspectThreshold = 3;
    private @Nullable BadData badData;
    private Map<String, List<String>> sites = Map.of();
    private @Nullable Duration patience;
    private Map<String, Map<String, String>> clusters = Map.of();
    private List<SourceTopic> sources = List.of();
    private FileOptions.@Nullable EpochUnit epochUnit;
    private KafkaSettings kafka = KafkaSettings.DEFAULTS;

    private Builder(String name, Model model, Timeline timeline) {
      this.name = name;
      this.model = model;
      this.timeline = timeline;
    }

    /** Sets the name. */
    public Builder name(String name) {
      this.name = name;
      return this;
    }

    /** Sets the model. */
    public Builder model(Model model) {
      this.model = model;
      return this;
    }

    /** Links the agents, in the order of their names, in a standard shape. */
    public Builder graph(Shape shape) {
      graph = agents -> Graph.of(agents, shape);
      return this;
    }

    /** Links these pairs of agents. */
    public Builder graph(List<List<String>> pairs) {
      List<List<String>> copy = pairs.stream().map(List::copyOf).toList();
      graph = agents -> Graph.of(agents, copy);
      return this;
    }

    /** Sets the most estimate entries in one message. */
    public Builder bandwidth(int entries) {
      require(entries >= 1, "bandwidth", "must be at least 1");
      bandwidth = entries;
      return this;
    }

    /** Sets the law. */
    public Builder law(Law law) {
      this.law = law;
      return this;
    }

    /** Sets the filter. */
    public Builder filter(Filter filter) {
      this.filter = filter;
      return this;
    }

    /** Sets how long a step waits for a reading. */
    public Builder grace(Duration grace) {
      require(grace.compareTo(Duration.ofMillis(10)) >= 0, "grace", "must be at least 10ms");
      require(grace.toDays() <= 3_660, "grace", "must be at most 3660d");
      this.grace = grace;
      return this;
    }

    /** Sets how long a reading stands in for later missing ones. */
    public Builder hold(Duration hold) {
      require(!hold.isNegative(), "hold", "must not be negative");
      this.hold = hold;
      return this;
    }

    /** Makes the calibrated law's estimates carry standard errors. */
    public Builder standardErrors(boolean on) {
      standardErrors = on;
      return this;
    }

    /** Sets the normalised residual beyond which a sensor is named as suspect. */
    public Builder suspectThreshold(double threshold) {
      require(threshold > 0, "suspect-threshold", "must be positive");
      suspectThreshold = threshold;
      return this;
    }

    /** Sets the calibrated law's test for bad readings. Null means none. */
    public Builder badData(@Nullable BadData badData) {
      this.badData = badData;
      return this;
    }

    /** Says which site hosts which agents. An empty map means one site. */
    public Builder sites(Map<String, List<String>> agentsBySite) {
      sites = new LinkedHashMap<>();
      agentsBySite.forEach((site, agents) -> sites.put(site, List.copyOf(agents)));
      return this;
    }

    /** Sets how long to wait for a silent site. Null means for ever. */
    public Builder patience(@Nullable Duration patience) {
      require(
          patience == null || patience.compareTo(Duration.ofSeconds(1)) >= 0,
          "patience",
          "must be at least 1s");
      this.patience = patience;
      return this;
    }

    /** Says how to reach the clusters of other sites: by site, a consumer's properties. */
    public Builder clusters(Map<String, Map<String, String>> propertiesBySite) {
      Map<String, Map<String, String>> copy = new TreeMap<>();
      propertiesBySite.forEach((site, properties) -> copy.put(site, Map.copyOf(properties)));
      clusters = Collections.unmodifiableMap(copy);
      return this;
    }

    /** Sets the topics that are read beside the observations topic. */
    public Builder sources(List<SourceTopic> sources) {
      this.sources = List.copyOf(sources);
      return this;
    }

    /** States the unit of times on the observations topic that are plain numbers. */
    public Builder epochUnit(FileOptions.EpochUnit unit) {
      epochUnit = unit;
      return this;
    }

    /** Sets topics, format and client properties. */
    public Builder kafka(KafkaSettings kafka) {
      this.kafka = kafka;
      return this;
    }

    /**
     * Checks that the settings fit together.
     *
     * @throws BadInputException if they do not
     */
    public Tracker build() {
      return new Tracker(copy());
    }

    private Builder copy() {
      Builder copy = new Builder(name, model, timeline);
      copy.graph = graph;
      copy.bandwidth = bandwidth;
      copy.law = law;
      copy.filter = filter;
      copy.grace = grace;
      copy.hold = hold;
      copy.standardErrors = standardErrors;
      copy.suspectThreshold = suspectThreshold;
      copy.badData = badData;
      copy.sites = sites;
      copy.patience = patience;
      copy.clusters = clusters;
      copy.sources = sources;
      copy.epochUnit = epochUnit;
      copy.kafka = kafka;
      return copy;
    }
  }
}
