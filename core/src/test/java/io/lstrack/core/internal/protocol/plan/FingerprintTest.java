package io.lstrack.core.internal.protocol.plan;

import static org.assertj.core.api.Assertions.assertThat;

import io.lstrack.core.BadData;
import io.lstrack.core.Filter;
import io.lstrack.core.KafkaSettings;
import io.lstrack.core.Law;
import io.lstrack.core.Model;
import io.lstrack.core.Scales;
import io.lstrack.core.Sensor;
import io.lstrack.core.Shape;
import io.lstrack.core.Timeline;
import io.lstrack.core.Tracker;
import io.lstrack.core.internal.protocol.change.Change;
import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/**
 * A setting that is new fails here until it is in the fingerprint, or is said not to shape state.
 */
class FingerprintTest {
  private static final Sensor ROW = new Sensor("s", "a", 1, Map.of("x", 1.0));
  private static final List<Class<?>> SETTINGS =
      List.of(
          Tracker.Builder.class,
          Model.class,
          Sensor.class,
          BadData.class,
          KafkaSettings.class,
          Law.Calibrated.class,
          Law.Classic.class);

  /** These may change between two runs on the same state. */
  private static final Set<String> FREE =
      Set.of(
          "Builder.name",
          "Builder.standardErrors",
          "Builder.sources",
          "Builder.epochUnit",
          "Sensor.min",
          "Sensor.max",
          "KafkaSettings.replication",
          "KafkaSettings.retention",
          "KafkaSettings.retentionStated",
          "KafkaSettings.format",
          "KafkaSettings.properties");

  /** These hold other settings. */
  private static final Set<String> NESTED =
      Set.of("Builder.model", "Builder.kafka", "Model.sensors");

  @Test
  void everySettingIsEitherInTheFingerprintOrKnownToBeFree() {
    Stream<String> all =
        SETTINGS.stream()
            .flatMap(type -> Stream.of(type.getDeclaredFields()))
            .filter(field -> !Modifier.isStatic(field.getModifiers()))
            .map(FingerprintTest::nameOf);

    assertThat(all)
        .containsExactlyInAnyOrderElementsOf(
            Stream.of(FREE, NESTED, variations().keySet()).flatMap(Set::stream).toList());
  }

  @Test
  void eachOfTheOthersGivesAFingerprintOfItsOwn() {
    assertThat(variations().values().stream().map(FingerprintTest::fingerprint))
        .doesNotHaveDuplicates()
        .doesNotContain(fingerprint(base()), fingerprint(classic(it -> it)));
  }

  @Test
  void everyKindOfFilterHasAFingerprintAndSurvivesTheModelTopic() {
    List<Filter> filters =
        List.of(
            new Filter.None(),
            new Filter.Exponential(Duration.ofSeconds(3)),
            new Filter.MovingAverage(3),
            new Filter.Butterworth(0.1, 3));

    assertThat(filters.stream().<Class<?>>map(Object::getClass))
        .containsExactlyInAnyOrder(Filter.class.getPermittedSubclasses());
    assertThat(filters).map(it -> fingerprint(base().filter(it))).doesNotHaveDuplicates();
    assertThat(filters)
        .map(it -> Change.of(Change.to(base().filter(it).build(), 0).toBytes()).filter())
        .isEqualTo(filters);
  }

  /** By setting, a tracker that differs in it. */
  private static Map<String, Tracker.Builder> variations() {
    Map<String, Tracker.Builder> all = new LinkedHashMap<>();
    all.put("Builder.timeline", of(Timeline.hertz(5), ROW, "x", "y"));
    all.put("Builder.graph", base().graph(Shape.PATH));
    all.put("Builder.bandwidth", base().bandwidth(2));
    all.put("Builder.law", base().badData(null).law(Law.classic()));
    all.put("Builder.filter", base().filter(new Filter.MovingAverage(2)));
    all.put("Builder.grace", base().grace(Duration.ofSeconds(9)));
    all.put("Builder.hold", base().hold(Duration.ofSeconds(9)));
    all.put("Builder.suspectThreshold", base().suspectThreshold(4));
    all.put("Builder.badData", base().badData(null));
    all.put("Builder.sites", base().sites(Map.of("one", List.of("a", "b", "c"))));
    all.put("Builder.patience", sites("east").patience(Duration.ofSeconds(9)));
    all.put(
        "Builder.clusters",
        sites("south").clusters(Map.of("west", Map.of("bootstrap.servers", "b:1"))));
    all.put("Model.unknowns", of(Timeline.hertz(1), ROW, "y", "x"));
    all.put("Sensor.name", with(new Sensor("other", "a", 1, ROW.coefficients())));
    all.put("Sensor.agent", with(new Sensor("s", "b", 1, ROW.coefficients())));
    all.put("Sensor.sigma", with(new Sensor("s", "a", 2, ROW.coefficients())));
    all.put("Sensor.coefficients", with(new Sensor("s", "a", 1, Map.of("x", 2.0))));
    all.put("Sensor.constant", with(ROW.withConstant(1)));
    all.put("Sensor.offset", with(ROW.withOffset(1)));
    all.put("Sensor.group", with(ROW.withGroup("device")));
    all.put("BadData.action", base().badData(BadData.of(BadData.Action.FLAG)));
    all.put("BadData.falseAlarms", base().badData(new BadData(BadData.Action.REMOVE, 0.1, 5)));
    all.put("BadData.most", base().badData(new BadData(BadData.Action.REMOVE, 0.001, 2)));
    all.put(
        "BadData.constants",
        base().badData(BadData.of(BadData.Action.REMOVE).withConstants(BadData.Constants.BELIEVE)));
    all.put("KafkaSettings.partitions", base().kafka(KafkaSettings.DEFAULTS.withPartitions(1)));
    all.put("Calibrated.accuracy", base().law(new Law.Calibrated(1e-3)));
    all.put("Classic.stepSize", classic(it -> it.withGains(0.02, 1, 1)));
    all.put("Classic.kp", classic(it -> it.withGains(0.01, 2, 1)));
    all.put("Classic.ki", classic(it -> it.withGains(0.01, 1, 2)));
    all.put("Classic.roundsPerStep", classic(it -> it.withRoundsPerStep(7)));
    all.put("Classic.scales", classic(it -> it.withScales(new Scales.Stated(Map.of("x", 2.0)))));
    all.put("Classic.schedule", classic(it -> scheduled(it, List.of(1, 0), it.portionGraph())));
    all.put("Classic.portionGraph", classic(it -> scheduled(it, List.of(), Shape.STAR)));
    return all;
  }

  private static Tracker.Builder base() {
    return with(ROW);
  }

  private static Tracker.Builder with(Sensor row) {
    return of(Timeline.hertz(1), row, "x", "y");
  }

  private static Tracker.Builder of(Timeline timeline, Sensor row, String... unknowns) {
    Stream<Sensor> others =
        Stream.of("a", "b", "c").map(it -> new Sensor(it + 1, it, 1, Map.of("y", 1.0)));
    Model model = new Model(List.of(unknowns), Stream.concat(Stream.of(row), others).toList());
    return Tracker.builder("test", model, timeline)
        .graph(Shape.COMPLETE)
        .bandwidth(1)
        .badData(BadData.of(BadData.Action.REMOVE));
  }

  private static Tracker.Builder sites(String first) {
    return base().sites(Map.of(first, List.of("a"), "west", List.of("b", "c")));
  }

  private static Tracker.Builder classic(UnaryOperator<Law.Classic> change) {
    return base().badData(null).law(change.apply(Law.classic().withGains(0.01, 1, 1)));
  }

  private static Law.Classic scheduled(Law.Classic law, List<Integer> schedule, Shape graph) {
    return new Law.Classic(
        law.stepSize(), law.kp(), law.ki(), law.roundsPerStep(), schedule, graph, law.scales());
  }

  private static Fingerprint fingerprint(Tracker.Builder builder) {
    Tracker tracker = builder.build();
    return Plan.of(tracker).fingerprintOf(tracker.sites().get(0));
  }

  private static String nameOf(Field field) {
    return field.getDeclaringClass().getSimpleName() + "." + field.getName();
  }
}
