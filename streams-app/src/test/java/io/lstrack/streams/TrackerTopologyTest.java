package io.lstrack.streams;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;
import static org.assertj.core.api.Assertions.within;

import io.lstrack.core.BadData;
import io.lstrack.core.KafkaSettings;
import io.lstrack.core.Model;
import io.lstrack.core.Sensor;
import io.lstrack.core.Timeline;
import io.lstrack.core.Tracker;
import io.lstrack.core.internal.protocol.exchange.Message;
import io.lstrack.core.internal.protocol.exchange.Wire;
import io.lstrack.schemas.Estimate;
import io.lstrack.schemas.Observation;
import io.lstrack.schemas.Reject;
import io.lstrack.schemas.Status;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;
import org.apache.kafka.common.serialization.ByteArraySerializer;
import org.apache.kafka.common.serialization.StringDeserializer;
import org.apache.kafka.common.serialization.StringSerializer;
import org.apache.kafka.streams.TestInputTopic;
import org.apache.kafka.streams.TopologyTestDriver;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

/** With left = 1, right = 2 and both = 6, the normal equations give small = 2 and large = 3. */
class TrackerTopologyTest {
  private static final Instant NOON = Instant.parse("2026-01-01T12:00:00Z");
  private static final Map<String, Double> READINGS =
      Map.of("left", 1.0, "right", 2.0, "both", 6.0);
  private static final Model MODEL =
      new Model(
          List.of("small", "large"),
          List.of(
              new Sensor("left", "shop", 1, 0, 10, Map.of("small", 1.0)),
              new Sensor("right", "shop", 1, Map.of("large", 1.0)),
              new Sensor("both", "depot", 1, Map.of("small", 1.0, "large", 1.0))));

  private final Tracker.Builder settings =
      Tracker.builder("parcels", MODEL, Timeline.every(Duration.ofSeconds(1)));
  @AutoClose private TrackerTopology app;
  @AutoClose private TopologyTestDriver driver;

  @Test
  void aChangeTakesEffectAtItsStep() {
    Tracker before = mean(1);
    try (TrackerTopology app = TrackerTopology.forTest(before);
        TopologyTestDriver driver = new TopologyTestDriver(app.topology(), app.properties())) {
      var input =
          driver.createInputTopic(
              app.site().observationsTopic(),
              new StringSerializer(),
              app.observations().serializer());
      app.apply(Instant.ofEpochSecond(1), mean(0.5));

      for (int step = 0; step < 2; step++) {
        input.pipeInput(
            new Observation(Instant.ofEpochSecond(step), Map.of("s1", 0.0, "s2", 10.0)));
      }
      driver.advanceWallClockTime(before.grace());

      assertThat(
              driver
                  .createOutputTopic(
                      app.site().estimatesTopic(),
                      new StringDeserializer(),
                      app.estimates().deserializer())
                  .readValuesToList())
          .map(it -> it.getRevision() + ": " + Math.round(it.getValues().get("x1")))
          .containsExactly("0: 5", "1: 8");
    }
  }

  private static Tracker mean(double secondSigma) {
    Model model =
        Model.of(new double[][] {{1}, {1}}, new double[] {1, secondSigma}, List.of("a", "a"));
    return Tracker.builder("mean", model, Timeline.every(Duration.ofSeconds(1))).build();
  }

  @Test
  void everyAgentPublishesTheSolutionOnceTheGraceHasPassed() {
    start();
    send(NOON, READINGS);
    assertThat(estimates()).isEmpty();

    driver.advanceWallClockTime(Duration.ofSeconds(2));

    assertThat(estimates())
        .hasSize(2)
        .allSatisfy(
            estimate -> {
              assertThat(estimate.getTime()).isEqualTo(NOON);
              assertThat(estimate.getStatus()).isEqualTo(Status.complete);
              assertThat(estimate.getValues().get("small")).isCloseTo(2, within(1e-14));
              assertThat(estimate.getValues().get("large")).isCloseTo(3, within(1e-14));
            });
  }

  @Test
  void laterCompleteStepsComeAtOnce() {
    start();
    send(NOON, READINGS);
    driver.advanceWallClockTime(Duration.ofSeconds(2));
    estimates();

    send(NOON.plusSeconds(1), READINGS);

    assertThat(estimates())
        .extracting(Estimate::getAgent)
        .containsExactlyInAnyOrder("depot", "shop");
  }

  @Test
  void portionsGoThroughTheExchangeTopicAndKeepToTheBandwidth() {
    settings.bandwidth(1);
    start();
    send(NOON, READINGS);
    driver.advanceWallClockTime(Duration.ofSeconds(2));

    List<Message.Portion> portions =
        driver
            .createOutputTopic(
                "parcels.exchange", new ByteArrayDeserializer(), new ByteArrayDeserializer())
            .readValuesToList()
            .stream()
            .map(Wire::decode)
            .filter(Message.Portion.class::isInstance)
            .map(Message.Portion.class::cast)
            .toList();

    // Two agents send two portions each, once to find the first step and once to run it.
    assertThat(portions).hasSize(8).allSatisfy(portion -> assertThat(portion.values()).hasSize(1));
  }

  @ParameterizedTest
  @EnumSource(KafkaSettings.Format.class)
  void badReadingsAreRejectedAndTheGoodOnesBesideThemUsed(KafkaSettings.Format format) {
    settings.kafka(KafkaSettings.DEFAULTS.withFormat(format));
    start();
    send(NOON, Map.of("left", 11.0, "right", Double.POSITIVE_INFINITY, "both", 6.0, "bath", 1.0));
    send(NOON, Map.of("left", Double.NaN, "right", 1e200));
    send(NOON, Map.of("right", 2.0, "both", 7.0));
    send(NOON.plus(Duration.ofDays(900)), Map.of("left", 5.0));
    driver.advanceWallClockTime(Duration.ofSeconds(2));
    send(NOON, Map.of("left", 1.0));

    assertThat(rejects())
        .extracting(Reject::getOffset, Reject::getSensor, Reject::getValue, Reject::getReason)
        .containsExactlyInAnyOrder(
            tuple(0L, "left", 11.0, "out-of-range"),
            tuple(0L, "right", Double.POSITIVE_INFINITY, "not-finite"),
            tuple(0L, "bath", 1.0, "unknown-sensor"),
            tuple(1L, "left", Double.NaN, "not-finite"),
            tuple(1L, "right", 1e200, "out-of-range"),
            tuple(2L, "both", 7.0, "conflict"),
            tuple(3L, "left", 5.0, "ahead"),
            tuple(4L, "left", 1.0, "late"));
    Estimate estimate = estimates().get(0);
    assertThat(estimate.getMissing()).containsExactly("left");
    assertThat(estimate.getValues().get("small")).isCloseTo(4, within(1e-14));
  }

  @ParameterizedTest
  @EnumSource(KafkaSettings.Format.class)
  void aBadReadingIsNamedInTheEstimateAndRejectedWithItsPlace(KafkaSettings.Format format) {
    double[][] rows = {{1}, {1}, {1}, {1}};
    settings
        .model(Model.of(rows, new double[] {1, 1, 1, 1}, List.of("a", "a", "b", "b")))
        .badData(BadData.of(BadData.Action.REMOVE))
        .kafka(KafkaSettings.DEFAULTS.withFormat(format));
    start();
    send(NOON, Map.of("s1", 19.0, "s2", 20.0, "s3", 21.0));
    send(NOON, Map.of("s4", 85.0));
    driver.advanceWallClockTime(Duration.ofSeconds(2));

    assertThat(estimates())
        .hasSize(2)
        .allSatisfy(
            it -> {
              assertThat(it.getValues().get("x1")).isCloseTo(20, within(1e-13));
              assertThat(it.getChiSquared()).isCloseTo(2, within(1e-12));
              assertThat(it.getDegreesOfFreedom()).isEqualTo(2);
              assertThat(it.getConsistent()).isTrue();
              assertThat(it.getRemoved()).containsExactly("s4");
            });
    assertThat(rejects())
        .extracting(Reject::getOffset, Reject::getSensor, Reject::getValue, Reject::getReason)
        .containsExactly(tuple(1L, "s4", 85.0, "bad-data"));
  }

  @Test
  void undecodableRecordsAreRejectedWithTheirBytes() {
    start();
    byte[] rubbish = "{\"time\": tomorrow".getBytes(UTF_8);
    raw("parcels.observations").pipeInput(rubbish);
    raw("parcels.observations").pipeInput((byte[]) null);
    raw("parcels.exchange").pipeInput(rubbish);
    send(NOON, READINGS);
    driver.advanceWallClockTime(Duration.ofSeconds(2));

    assertThat(rejects())
        .extracting(Reject::getReason, Reject::getTopic, Reject::getOriginal)
        .containsExactly(
            tuple("undecodable", "parcels.observations", ByteBuffer.wrap(rubbish)),
            tuple("undecodable", "parcels.observations", null),
            tuple("undecodable", "parcels.exchange", ByteBuffer.wrap(rubbish)));
    assertThat(estimates()).hasSize(2);
  }

  @Test
  void noRecordIsTooOddToBeRejected() {
    start();
    send(Instant.ofEpochMilli(Long.MAX_VALUE), Map.of("left", 1.0));
    send(Instant.ofEpochMilli(Long.MIN_VALUE / 2), Map.of("left", 1.0));
    send(NOON, Map.of("x".repeat(900_000), 1.0));
    raw("parcels.observations").pipeInput(new byte[1_000_000]);

    assertThat(
            driver
                .createOutputTopic(
                    "parcels.rejects", new ByteArrayDeserializer(), new ByteArrayDeserializer())
                .readKeyValuesToList())
        .hasSize(4)
        .allSatisfy(
            reject -> assertThat(reject.key.length + reject.value.length).isLessThan(600_000));
  }

  @ParameterizedTest
  @CsvSource({"720, record", "999, record", "720, iso", "999, epoch"})
  void aRateAbove500HertzKeepsEveryStep(int rate, String form) {
    app =
        TrackerTopology.forTest(
            Tracker.builder("fast", MODEL, Timeline.hertz(rate).from(NOON)).build());
    driver = new TopologyTestDriver(app.topology(), app.properties(), NOON.plusSeconds(1));

    for (int step = 0; step < rate; step++) {
      Instant time = NOON.plusNanos(1_000_000_000L * step / rate);
      if (form.equals("record")) {
        send(time, Map.of("left", 0.001 * step));
      } else {
        Object stamp =
            form.equals("iso")
                ? "\"" + time + "\""
                : "%d.%09d".formatted(time.getEpochSecond(), time.getNano());
        raw("fast.observations")
            .pipeInput(
                "{\"time\":%s,\"values\":{\"left\":%s}}"
                    .formatted(stamp, 0.001 * step)
                    .getBytes(UTF_8));
      }
    }
    driver.advanceWallClockTime(Duration.ofSeconds(2));

    assertThat(rejects()).isEmpty();
    assertThat(estimates())
        .hasSize(2 * rate)
        .allSatisfy(
            it ->
                assertThat(it.getValues().get("small"))
                    .isCloseTo(0.001 * it.getStep(), within(1e-12)));
  }

  @ParameterizedTest
  @EnumSource(KafkaSettings.Format.class)
  void aNameThatIsNotValidUnicodeIsRejectedLikeAnyOther(KafkaSettings.Format format) {
    settings.kafka(KafkaSettings.DEFAULTS.withFormat(format));
    start();

    raw("parcels.observations")
        .pipeInput("{\"time\":0,\"values\":{\"\\ud800\":1}}".getBytes(UTF_8));
    send(NOON, Map.of("x" + "😀".repeat(600), 1.0));

    assertThat(rejects()).hasSize(2);
  }

  @Test
  void aUsersOwnNodesAndTheTrackerAreTestedAsOneTopology() {
    app =
        TrackerTopology.forTest(Tracker.builder("scales", Scales.MODEL, Timeline.hertz(1)).build());
    driver = new TopologyTestDriver(Scales.topology(app), app.properties());
    MeterRegistry meters = new SimpleMeterRegistry();
    app.metrics().bindTo(meters);

    driver
        .createInputTopic("raw", new StringSerializer(), new StringSerializer())
        .pipeInput("1 2 6");
    driver.advanceWallClockTime(Duration.ofSeconds(2));

    assertThat(
            driver
                .createOutputTopic("levels", new StringDeserializer(), new StringDeserializer())
                .readKeyValuesToMap())
        .isEqualTo(Map.of("shop", "2.000 3.000", "depot", "2.000 3.000"));
    assertThat(meters.get("lstrack.estimates").functionCounter().count()).isEqualTo(2);
  }

  private void start() {
    app = TrackerTopology.forTest(settings.build());
    driver = new TopologyTestDriver(app.topology(), app.properties(), NOON);
  }

  private void send(Instant time, Map<String, Double> readings) {
    driver
        .createInputTopic(
            app.site().observationsTopic(), new StringSerializer(), app.observations().serializer())
        .pipeInput(new Observation(time, readings));
  }

  private TestInputTopic<byte[], byte[]> raw(String topic) {
    return driver.createInputTopic(topic, new ByteArraySerializer(), new ByteArraySerializer());
  }

  private List<Estimate> estimates() {
    return driver
        .createOutputTopic(
            app.site().estimatesTopic(), new StringDeserializer(), app.estimates().deserializer())
        .readValuesToList();
  }

  private List<Reject> rejects() {
    return driver
        .createOutputTopic(
            app.site().rejectsTopic(), new StringDeserializer(), app.rejects().deserializer())
        .readValuesToList();
  }
}
