package io.lstrack.core;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class TrackerTest {
  private static final Map<String, List<String>> WITH_A_FOREIGN_SITE =
      Map.of("here", List.of("a0", "a1"), "there", List.of("b0"));

  @Test
  void sensorsAreOrderedByAgentAndThenByNameWithNumbersByValue() {
    Model model =
        new Model(
            List.of("x"),
            List.of(
                new Sensor("s1", "a10", 1, Map.of()),
                new Sensor("s10", "a2", 1, Map.of()),
                new Sensor("s9", "a2", 1, Map.of())));

    assertThat(model.sensors()).extracting(Sensor::name).containsExactly("s9", "s10", "s1");
    assertThat(model.agents()).containsExactly("a2", "a10");
  }

  @Test
  void theDefaultGraphIsCompleteUpToSixteenAgentsAndThenAStar() {
    assertThat(builder(16, 1, 16).build().graph().neighbours(1)).hasSize(15);
    assertThat(builder(17, 1, 17).build().graph().neighbours(1)).containsExactly(0);
  }

  @Test
  void theLastPortionMayBeShort() {
    assertThat(builder(2, 7, 2).bandwidth(3).build().portions()).isEqualTo(3);
    assertThat(builder(2, 7, 2).bandwidth(99).build().bandwidth()).isEqualTo(7);
  }

  @Test
  void aBuilderChangesNoTrackerThatItHasBuilt() {
    Tracker.Builder builder = builder(2, 4, 2).bandwidth(2);
    Tracker tracker = builder.build();
    builder.bandwidth(1);
    tracker.toBuilder().bandwidth(3);

    assertThat(tracker.bandwidth()).isEqualTo(2);
  }

  @Test
  void eachSiteHasItsOwnTopics() {
    Tracker tracker =
        builder(2, 1, 2).sites(Map.of("north", List.of("a0"), "south", List.of("a1"))).build();

    assertThat(tracker.site("south").observationsTopic()).isEqualTo("t.south.observations");
    assertThat(builder(2, 1, 2).build().site().observationsTopic()).isEqualTo("t.observations");
    assertThatThrownBy(tracker::site).hasMessage("sites: choose one of north, south");
  }

  @Test
  void aModelMayLackASiteOnlyIfNothingMustBeDerivedFromIt() {
    Tracker.Builder builder = builder(2, 1, 2).sites(WITH_A_FOREIGN_SITE);

    assertThatThrownBy(builder::build).hasMessageStartingWith("graph: must be stated");
    assertThatThrownBy(builder(2, 1, 2).sites(WITH_A_FOREIGN_SITE).law(Law.classic())::build)
        .hasMessageStartingWith("graph: must be stated");
    assertThat(builder.graph(Shape.PATH).build().model().agents()).containsExactly("a0", "a1");
    assertThatThrownBy(builder.law(Law.classic())::build).hasMessageStartingWith("step-size: must");
    assertThat(builder.law(Law.classic().withGains(0.1, 1, 1)).build().graph().agents())
        .containsExactly("a0", "a1", "b0");
  }

  @Test
  void acceptsATrackerAtEveryLimit() {
    Tracker tracker =
        builder(50_000, 15_000, 1_024).graph(Shape.COMPLETE).standardErrors(true).build();

    assertThat(tracker.graph().diameter()).isEqualTo(1);
  }

  @Test
  void refusesATrackerBeyondALimit() {
    assertThatThrownBy(() -> builder(1, 15_001, 1)).hasMessageEndingWith("the limit is 15000");
    assertThatThrownBy(() -> builder(50_001, 1, 1)).hasMessageEndingWith("the limit is 50000");
    assertThatThrownBy(() -> builder(1_025, 1, 1_025)).hasMessageEndingWith("the limit is 1024");
  }

  @Test
  void refusesNamesThatWouldOverfillARecord() {
    Model model =
        new Model(names("x".repeat(190), 5_000), List.of(new Sensor("s", "a", 1, Map.of())));

    assertThatThrownBy(Tracker.builder("t", model, Timeline.hertz(1))::build)
        .hasMessageContaining("the limit is 1000000");
  }

  @Test
  void anExactRowNeedsTheCalibratedLaw() {
    Model model = new Model(List.of("x"), List.of(new Sensor("s", "a", 0, Map.of("x", 1.0))));
    Tracker.Builder builder = Tracker.builder("t", model, Timeline.hertz(1));

    assertThat(builder.build().model().sensors().get(0).isExact()).isTrue();
    assertThatThrownBy(builder.law(Law.classic())::build)
        .hasMessageStartingWith("law: sensor 's' has a sigma of 0, which needs the calibrated law");
  }

  @Test
  void aNameCannotForgeALineOfALog() {
    assertThatThrownBy(() -> new Sensor("s\nERROR" + (char) 0x2028, "a", 1, Map.of()))
        .message()
        .matches("sensor 's.u000aERROR.u2028' holds a control character");
  }

  @Test
  void kafkaSettingsPrintNoPropertyValue() {
    KafkaSettings usual = KafkaSettings.DEFAULTS;
    KafkaSettings settings =
        new KafkaSettings(1, 1, usual.retention(), usual.format(), Map.of("password", "hunter2"));

    assertThat(settings.toString()).contains("password").doesNotContain("hunter2");
  }

  private static Tracker.Builder builder(int sensors, int unknowns, int agents) {
    List<Sensor> rows =
        IntStream.range(0, sensors)
            .mapToObj(i -> new Sensor("s" + i, "a" + i % agents, 1, Map.of("x0", 1.0)))
            .toList();
    return Tracker.builder("t", new Model(names("x", unknowns), rows), Timeline.hertz(1));
  }

  private static List<String> names(String prefix, int count) {
    return IntStream.range(0, count).mapToObj(i -> prefix + i).toList();
  }
}
