package io.lstrack.core;

import static io.lstrack.core.internal.input.SettingException.require;

import io.lstrack.core.internal.input.SettingException;
import io.lstrack.core.internal.support.Limits;
import io.lstrack.core.internal.support.Names;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;

/** The rules that tie one setting of a tracker to another. */
final class TrackerRules {
  private static final Pattern TOPIC_PART = Pattern.compile("[A-Za-z0-9][A-Za-z0-9._-]{0,99}");

  /** Hosts with ports, or a reference to one of Kafka's config providers. */
  private static final Pattern BROKERS =
      Pattern.compile("(?:[^,]+:\\d+\\s*(?:,\\s*|$))+|.*\\$\\{.*");

  private static final int MAX_TOPIC_LENGTH = 249;

  private TrackerRules() {}

  static List<Site> sites(String tracker, Map<String, List<String>> agentsBySite, Model model) {
    requireTopicPart("name", "", tracker);
    if (agentsBySite.isEmpty()) {
      return List.of(new Site(tracker, "", model.agents()));
    }
    List<Site> sites = new ArrayList<>();
    Set<String> hosted = new HashSet<>();
    agentsBySite.forEach(
        (site, agents) -> {
          requireTopicPart("sites", site, site);
          requireOfSite(!agents.isEmpty(), site, "site " + site + " has no agents");
          for (String agent : agents) {
            Names.check("agent", agent);
            requireOfSite(
                hosted.add(agent), site, "agent " + Names.quote(agent) + " appears twice");
          }
          sites.add(new Site(tracker, site, agents.stream().sorted(Names.ORDER).toList()));
        });
    require(hosted.size() <= Limits.AGENTS, "sites", "the limit is " + Limits.AGENTS + " agents");
    for (String agent : model.agents()) {
      require(hosted.contains(agent), "sites", "no site hosts agent " + Names.quote(agent));
    }
    sites.sort(Comparator.comparing(Site::name));
    return List.copyOf(sites);
  }

  static void check(Tracker tracker, boolean graphStated) {
    checkRows(tracker, graphStated);
    checkRecordSize(tracker);
    checkLinks(tracker);
    checkSources(tracker);
    if (tracker.law() instanceof Law.Classic classic) {
      checkNoExactRows(tracker.model());
      if (classic.scales() instanceof Scales.Stated stated) {
        checkScales(stated.sizes(), tracker.model());
      }
      checkSchedule(classic.schedule(), tracker.portions());
      require(!tracker.standardErrors(), "standard-errors", "needs the calibrated law");
      require(tracker.badData().isEmpty(), "bad-data", "needs the calibrated law");
    }
    if (tracker.filter() instanceof Filter.Butterworth filter) {
      double nyquistHz = 500 / tracker.timeline().periodMs();
      require(
          filter.cutoffHz() < nyquistHz,
          "filter.cutoff",
          "must be below half the rate of steps, " + nyquistHz + "Hz");
    }
  }

  /** A model may lack whole sites, if nothing then has to be derived from it. */
  private static void checkRows(Tracker tracker, boolean graphStated) {
    Set<String> owners = new HashSet<>(tracker.model().agents());
    // A site that holds only its own rows can leave the readings to the others.
    require(
        tracker.sites().stream().anyMatch(site -> !owners.containsAll(site.agents()))
            || !tracker.model().sensors().stream().allMatch(Sensor::isConstant),
        "model",
        "every row of the model is constant, but only a reading can start a step");
    for (Site site : tracker.sites()) {
      List<String> lacking = site.agents().stream().filter(a -> !owners.contains(a)).toList();
      if (lacking.isEmpty()) {
        continue;
      }
      String unknown = "unknown agent " + Names.quote(lacking.get(0)) + ": it owns no sensor";
      requireOfSite(lacking.size() == site.agents().size(), site.name(), unknown);
      String cause = "must be stated, since the model lacks the rows of site " + site.name();
      require(graphStated, "graph", cause);
      if (!(tracker.law() instanceof Law.Classic law)) {
        continue;
      }
      require(law.stepSize() != null, "step-size", cause);
      require(law.kp() != null, "kp", cause);
      require(law.ki() != null, "ki", cause);
      require(
          law.scales() instanceof Scales.Stated,
          "scales",
          cause + "; 'lstrack check' on the whole model gives the values of auto");
    }
  }

  private static void checkLinks(Tracker tracker) {
    List<String> names = tracker.sites().stream().map(Site::name).toList();
    String needsSites = "needs two or more sites";
    require(tracker.patience().isEmpty() || names.size() > 1, "patience", needsSites);
    require(tracker.clusters().isEmpty() || names.size() > 1, "clusters", needsSites);
    tracker
        .clusters()
        .forEach(
            (site, properties) -> {
              if (!names.contains(site)) {
                throw new SettingException(
                    "clusters",
                    site,
                    "no site " + Names.quote(site) + "; there are " + String.join(", ", names));
              }
              if (!BROKERS.matcher(properties.getOrDefault("bootstrap.servers", "")).matches()) {
                throw new SettingException(
                    "clusters", site, site + " needs bootstrap.servers, as host:port");
              }
            });
    int longest = names.stream().mapToInt(String::length).max().orElseThrow();
    require(
        (tracker.patience().isEmpty() && tracker.clusters().isEmpty())
            || tracker.name().length() + 2 * longest + "..to.".length() <= MAX_TOPIC_LENGTH,
        "sites",
        "the names are too long for a topic <name>.<site>.to.<neighbour>");
  }

  private static void checkSources(Tracker tracker) {
    List<String> names = tracker.sites().stream().map(Site::name).toList();
    for (int i = 0; i < tracker.sources().size(); i++) {
      SourceTopic source = tracker.sources().get(i);
      int place = names.indexOf(source.site());
      if (place < 0) {
        throw new SettingException(
            "sources",
            Integer.toString(i),
            source.topic()
                + (names.contains("")
                    ? " has a site, but the tracker has none"
                    : " needs a site, one of " + String.join(", ", names)));
      }
      Site site = tracker.sites().get(place);
      if (List.of(
              site.observationsTopic(),
              site.exchangeTopic(),
              site.estimatesTopic(),
              site.rejectsTopic())
          .contains(source.topic())) {
        throw new SettingException(
            "sources", Integer.toString(i), source.topic() + " is one of the tracker's own topics");
      }
    }
  }

  private static void checkScales(Map<String, Double> sizes, Model model) {
    Set<String> unknowns = Set.copyOf(model.unknowns());
    for (String name : sizes.keySet()) {
      if (!unknowns.contains(name)) {
        throw new SettingException(
            "scales", name, Names.quote(name) + " is not among the unknowns");
      }
    }
    for (Sensor sensor : model.sensors()) {
      sensor
          .coefficients()
          .forEach(
              (name, a) -> {
                if (!Double.isFinite(a / sensor.sigma() * sizes.getOrDefault(name, 1.0))) {
                  throw new SettingException(
                      "scales",
                      name,
                      "the scale of " + Names.quote(name) + " is too large for its coefficients");
                }
              });
    }
  }

  private static void checkSchedule(List<Integer> schedule, int portions) {
    for (int portion : schedule) {
      require(
          portion >= 0 && portion < portions,
          "schedule",
          "there is no portion %d; they are numbered 0 to %d".formatted(portion, portions - 1));
    }
    for (int portion = 0; portion < portions && !schedule.isEmpty(); portion++) {
      require(schedule.contains(portion), "schedule", "portion " + portion + " is never sent");
    }
  }

  /** The classic law divides each row by its sigma, and has no other way to weigh it. */
  private static void checkNoExactRows(Model model) {
    for (Sensor sensor : model.sensors()) {
      if (sensor.isExact()) {
        throw new SettingException(
            "law",
            "sensor %s has a sigma of 0, which needs the calibrated law; use that law, or a positive sigma"
                .formatted(Names.quote(sensor.name())));
      }
    }
  }

  private static void checkRecordSize(Tracker tracker) {
    long bytes = EstimateSize.largest(tracker, tracker.kafka().format());
    if (bytes > Limits.RECORD_BYTES) {
      boolean avroFits =
          EstimateSize.largest(tracker, KafkaSettings.Format.AVRO) <= Limits.RECORD_BYTES;
      throw new SettingException(
          "model",
          "with these names an estimate can take %d bytes; the limit is %d, so shorten them%s%s"
              .formatted(
                  bytes,
                  Limits.RECORD_BYTES,
                  tracker.standardErrors() ? ", or do without standard-errors" : "",
                  avroFits ? ", or set kafka.format to avro" : ""));
    }
  }

  private static void requireOfSite(boolean condition, String site, String cause) {
    if (!condition) {
      throw new SettingException("sites", site, cause);
    }
  }

  private static void requireTopicPart(String key, String item, String name) {
    if (!TOPIC_PART.matcher(name).matches()) {
      throw new SettingException(
          key,
          item,
          Names.quote(name)
              + " cannot be part of a topic's name: use up to 100 letters, digits, '.', '_' and"
              + " '-', starting with a letter or digit");
    }
  }
}
