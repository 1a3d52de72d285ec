package io.lstrack.producers;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.lstrack.core.BadInputException;
import io.lstrack.core.KafkaSettings;
import io.lstrack.core.Model;
import io.lstrack.core.Sensor;
import io.lstrack.core.Timeline;
import io.lstrack.core.Tracker;
import io.lstrack.schemas.TrackerSerdes;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.apache.kafka.clients.producer.MockProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.errors.TimeoutException;
import org.apache.kafka.common.serialization.ByteArraySerializer;
import org.junit.jupiter.api.Test;

class ObservationProducerTest {
  private static final Map<String, String> MOCK = Map.of("schema.registry.url", "mock://producer");
  private static final Instant TIME = Instant.parse("2026-01-01T00:00:00Z");

  private final MockProducer<byte[], byte[]> kafka =
      new MockProducer<>(false, null, new ByteArraySerializer(), new ByteArraySerializer());
  private final Tracker.Builder tracker =
      Tracker.builder(
          "t",
          new Model(
              List.of("x"),
              List.of(
                  new Sensor("s1", "a", 1, Map.of("x", 1.0)),
                  new Sensor("s2", "b", 1, Map.of("x", 1.0)))),
          Timeline.every(Duration.ofSeconds(1)));

  @Test
  void eachSiteGetsOnlyItsOwnReadings() {
    tracker.sites(Map.of("north", List.of("a"), "south", List.of("b")));
    tracker.kafka(KafkaSettings.DEFAULTS.withFormat(KafkaSettings.Format.JSON));
    Map<String, Double> readings = new LinkedHashMap<>();
    readings.put("s1", 2.5);
    readings.put("s2", null);

    producer().send(TIME, readings);

    assertThat(kafka.history())
        .map(record -> record.topic() + " " + new String(record.value(), UTF_8))
        .containsExactly(
            "t.north.observations {\"time\":\"2026-01-01T00:00:00Z\",\"values\":{\"s1\":2.5}}",
            "t.south.observations {\"time\":\"2026-01-01T00:00:00Z\",\"values\":{\"s2\":null}}");
  }

  @Test
  void withClustersAProducerServesOneSiteAlone() {
    tracker.sites(Map.of("north", List.of("a"), "south", List.of("b")));
    tracker.clusters(Map.of("south", Map.of("bootstrap.servers", "unused:1")));
    ObservationProducer producer = producer();

    assertThatThrownBy(() -> producer.send(TIME, Map.of("s1", 1.0, "s2", 1.0)))
        .hasMessageContaining("another site's cluster");
    producer.send(TIME, Map.of("s1", 1.0));
    assertThatThrownBy(() -> producer.send(TIME, Map.of("s2", 1.0)))
        .hasMessageContaining("another site's cluster");
    assertThat(kafka.history()).map(it -> it.topic()).containsExactly("t.north.observations");
  }

  @Test
  void anUnknownSensorGoesToNoSite() {
    tracker.sites(Map.of("north", List.of("a"), "south", List.of("b")));

    assertThatThrownBy(() -> producer().send(TIME, Map.of("s1", 1.0, "s3", 1.0)))
        .isInstanceOf(BadInputException.class)
        .hasMessage("no site has a sensor 's3'");
    assertThat(kafka.history()).isEmpty();
  }

  @Test
  void aRecordTooLargeForABrokerIsSplitUnderOneKey() {
    Map<String, Double> readings = new LinkedHashMap<>();
    for (int i = 0; i < 15_000; i++) {
      readings.put("%0200d".formatted(i), (double) i);
    }

    producer().send(TIME, readings);

    List<Map.Entry<String, Double>> received = new ArrayList<>();
    for (ProducerRecord<byte[], byte[]> record : kafka.history()) {
      assertThat(record.value()).hasSizeLessThan(1 << 20);
      assertThat(record.key()).isEqualTo(kafka.history().get(0).key());
      var observation =
          TrackerSerdes.observations(MOCK).deserializer().deserialize("", record.value());
      received.addAll(observation.getValues().entrySet());
    }
    assertThat(received).isEqualTo(List.copyOf(readings.entrySet()));
  }

  @Test
  void aLostRecordSurfacesOnceByCloseAtTheLatest() {
    ObservationProducer producer = producer();
    producer.send(TIME, Map.of("s1", 1.0));
    producer.send(TIME.plusSeconds(1), Map.of("s1", 2.0));
    kafka.errorNext(new TimeoutException("expired"));

    assertThatThrownBy(producer::close)
        .hasMessage("the readings of 2026-01-01T00:00:01Z did not reach t.observations")
        .hasRootCauseMessage("expired");
    producer.close();
  }

  @Test
  void aTimeJustBeforeTheMiddleOfTwoStepsIsNotRoundedIntoTheLater() {
    producer().send(TIME.plusNanos(499_900_000), Map.of("s1", 1.0));

    assertThat(
            TrackerSerdes.observations(MOCK)
                .deserializer()
                .deserialize("", kafka.history().get(0).value())
                .getTime())
        .isEqualTo(TIME.plusMillis(499));
  }

  private ObservationProducer producer() {
    return new ObservationProducer(tracker.build(), MOCK, config -> kafka);
  }
}
