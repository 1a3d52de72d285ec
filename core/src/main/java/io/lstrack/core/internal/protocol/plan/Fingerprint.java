package io.lstrack.core.internal.protocol.plan;

import io.lstrack.core.BadData;
import io.lstrack.core.Filter;
import io.lstrack.core.Graph;
import io.lstrack.core.Law;
import io.lstrack.core.Model;
import io.lstrack.core.Scales;
import io.lstrack.core.Sensor;
import io.lstrack.core.Shape;
import io.lstrack.core.Site;
import io.lstrack.core.Timeline;
import io.lstrack.core.Tracker;
import io.lstrack.core.internal.math.law.ClassicScales;
import io.lstrack.core.internal.math.law.ClassicSettings;
import io.lstrack.core.internal.support.ByteWriter;
import java.math.BigDecimal;
import java.math.MathContext;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The settings that shape state and portions, each as a short text, so that a mismatch can be put
 * into words.
 *
 * <p>The texts are a stored format, and must stay the same in every release and on every JVM. So a
 * double enters by its bits. Three texts come from elsewhere and must not change either: {@link
 * Timeline#toString}, the names of {@link Shape}, and the ISO 8601 form of a {@code Duration}.
 */
public record Fingerprint(Map<String, String> settings) {

  /** The advice when sites find that their settings or their states do not fit together. */
  public static final String RESET_ALL =
      "Stop every site, run 'lstrack reset' for each, and start again";

  public Fingerprint {
    settings = new TreeMap<>(settings);
  }

  /** What all sites must have in common. */
  static Fingerprint shared(Tracker tracker, @Nullable ClassicSettings classic) {
    Map<String, String> settings = underivedSettings(tracker);
    if (classic == null && !Sites.lacksRows(tracker)) {
      settings.put("model", describe(tracker.model().sensors()));
    }
    if (classic != null) {
      settings.put("law", describe(classic.scales()));
      ByteWriter gains = new ByteWriter().putDouble(classic.alpha());
      settings.put("gains", tag(gains.putDouble(classic.kp()).putDouble(classic.ki())).strip());
      settings.put("rounds-per-step", Integer.toString(classic.roundsPerStep()));
      settings.put("schedule", tag(new ByteWriter().putInts(classic.schedule())).strip());
      settings.put("portion-graph", classic.portionGraph().name());
    }
    return new Fingerprint(settings);
  }

  /** What no change may alter, as it was stated. Gains and scales that were derived simply stay. */
  public static Fingerprint fixed(Tracker tracker) {
    Map<String, String> settings = underivedSettings(tracker);
    ByteWriter owners = new ByteWriter();
    tracker.model().agents().forEach(owners::putString);
    settings.put("agents with rows", tracker.model().agents().size() + tag(owners));
    if (tracker.law() instanceof Law.Classic law) {
      ByteWriter gains = new ByteWriter();
      Stream.of(law.stepSize(), law.kp(), law.ki())
          .forEach(it -> gains.putDouble(it == null ? 0 : it));
      if (law.scales() instanceof Scales.Stated stated) {
        new TreeMap<>(stated.sizes())
            .forEach((name, size) -> gains.putString(name).putDouble(size));
      }
      gains.putBoolean(law.scales() instanceof Scales.Auto);
      settings.put("gains and scales", tag(gains).strip());
      settings.put("rounds-per-step", Integer.toString(law.roundsPerStep()));
      settings.put("schedule", law.schedule().toString());
      settings.put("portion-graph", law.portionGraph().name());
    }
    return new Fingerprint(settings);
  }

  /** Tells models apart, but not by their ranges. */
  public static long digest(Model model) {
    return new ByteWriter().putString(describe(model.sensors())).digest();
  }

  private static Map<String, String> underivedSettings(Tracker tracker) {
    ByteWriter unknowns = new ByteWriter();
    tracker.model().unknowns().forEach(unknowns::putString);
    ByteWriter sites = new ByteWriter();
    for (Site site : tracker.sites()) {
      sites.putString(site.name()).putInt(Layout.partitions(tracker, site));
      site.agents().forEach(sites::putString);
    }
    Map<String, String> settings = new TreeMap<>();
    settings.put("unknowns", tracker.model().unknowns().size() + tag(unknowns));
    settings.put("graph", describe(tracker.graph()));
    settings.put("period and origin", tracker.timeline().toString());
    settings.put("bandwidth", Integer.toString(tracker.bandwidth()));
    settings.put("grace", tracker.grace().toMillis() + "ms");
    String links = Layout.isLinked(tracker) ? " with clusters or patience" : "";
    settings.put("sites and partitions", tracker.sites().size() + tag(sites) + links);
    settings.put("law", "classic");
    if (tracker.law() instanceof Law.Calibrated law) {
      String rows = Sites.lacksRows(tracker) ? " on own rows" : "";
      String test =
          tracker.badData().map(it -> describe(it, tracker.suspectThreshold())).orElse("");
      settings.put("law", "calibrated" + rows + test);
      settings.put("accuracy", tag(new ByteWriter().putDouble(law.accuracy())).strip());
    }
    return settings;
  }

  /** These shared settings, and those that only one site's state depends on. */
  Fingerprint forSite(Tracker tracker, Site site) {
    Set<String> hosted = Set.copyOf(site.agents());
    Map<String, String> all = new TreeMap<>(settings);
    all.putIfAbsent(
        "model",
        describe(
            tracker.model().sensors().stream().filter(s -> hosted.contains(s.agent())).toList()));
    all.put("filter", describe(tracker.filter()));
    all.put("hold", tracker.hold().toMillis() + "ms");
    return new Fingerprint(all);
  }

  /** The same with one more setting. */
  public Fingerprint with(String key, String value) {
    Map<String, String> all = new TreeMap<>(settings);
    all.put(key, value);
    return new Fingerprint(all);
  }

  long digest() {
    return new ByteWriter().putStrings(settings).digest();
  }

  /** Each setting that differs, with this value and then the other; empty if none does. */
  public String differences(Fingerprint other, String otherPlace) {
    Set<String> keys = new TreeSet<>(settings.keySet());
    keys.retainAll(other.settings.keySet());
    List<String> differences = new ArrayList<>();
    for (String key : keys) {
      if (!Objects.equals(settings.get(key), other.settings.get(key))) {
        differences.add(
            "%s (%s here, %s %s%s)"
                .formatted(
                    key,
                    settings.get(key),
                    other.settings.get(key),
                    otherPlace,
                    key.equals("unknowns") ? "; their names and their order count" : ""));
      }
    }
    return String.join(", ", differences);
  }

  /** Scales are part of the law's text, since a key that only one side has is not compared. */
  private static String describe(ClassicScales scales) {
    return scales.isIdentity()
        ? "classic"
        : "classic with scales" + tag(new ByteWriter().putDoubles(scales.toArray()));
  }

  private static String describe(BadData test, double threshold) {
    String rest =
        test.action() == BadData.Action.FLAG
            ? "flag"
            : "remove, most " + test.most() + ", suspect-threshold " + plain(threshold);
    // The default adds nothing, so that it keeps the text that releases have stored.
    String constants =
        switch (test.constants()) {
          case DOUBT -> "";
          case BELIEVE -> ", constants believe";
          case REMOVE -> ", constants remove";
        };
    return " with bad-data " + rest + ", false-alarms " + plain(test.falseAlarms()) + constants;
  }

  /** To 15 digits, which unlike those of Double.toString are the same in every version of Java. */
  private static String plain(double number) {
    return Double.isFinite(number)
        ? new BigDecimal(number, new MathContext(15)).stripTrailingZeros().toPlainString()
        : "none";
  }

  private static String describe(Graph graph) {
    ByteWriter out = new ByteWriter();
    for (int agent = 0; agent < graph.agents().size(); agent++) {
      out.putString(graph.agents().get(agent)).putInts(graph.neighbours(agent));
    }
    return graph.agents().size() + " agents" + tag(out);
  }

  /** Leaves out min and max, which only the routers use and which may change at any time. */
  private static String describe(List<Sensor> sensors) {
    ByteWriter out = new ByteWriter();
    for (Sensor sensor : sensors) {
      ByteWriter row = new ByteWriter().putString(sensor.name()).putString(sensor.agent());
      new TreeMap<>(sensor.coefficients()).forEach((name, a) -> row.putString(name).putDouble(a));
      row.putDouble(sensor.sigma());
      // A row without a constant, an offset or a group keeps the digest that releases have stored.
      if (sensor.constant() != null) {
        row.putString("constant").putDouble(sensor.constant());
      } else if (sensor.offset() != 0) {
        row.putString("offset").putDouble(sensor.offset());
      }
      if (!sensor.group().isEmpty()) {
        row.putString("group").putString(sensor.group());
      }
      out.putLong(row.digest());
    }
    return sensors.size() + " sensors" + tag(out);
  }

  private static String describe(Filter filter) {
    if (filter instanceof Filter.Exponential exponential) {
      return "exponential " + exponential.timeConstant();
    }
    if (filter instanceof Filter.MovingAverage average) {
      return "moving-average of " + average.steps();
    }
    if (filter instanceof Filter.Butterworth butterworth) {
      ByteWriter cutoff = new ByteWriter().putDouble(butterworth.cutoffHz());
      return "butterworth of order " + butterworth.order() + tag(cutoff);
    }
    if (filter instanceof Filter.None) {
      return "none";
    }
    throw new IllegalArgumentException("no text is defined for " + filter);
  }

  private static String tag(ByteWriter content) {
    return " #" + HexFormat.of().toHexDigits(content.digest()).substring(0, 10);
  }
}
