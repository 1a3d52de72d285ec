package io.lstrack.streams;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.lstrack.core.AgentEstimate;
import io.lstrack.core.KafkaSettings;
import io.lstrack.core.KafkaSettings.Format;
import io.lstrack.core.Model;
import io.lstrack.core.Sensor;
import io.lstrack.core.Timeline;
import io.lstrack.core.Tracker;
import io.lstrack.core.internal.support.Names;
import io.lstrack.streams.internal.topology.RecordCodec;
import java.time.Instant;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.kafka.clients.producer.ProducerConfig;
import org.junit.jupiter.api.Test;

/** A grid at the limit of unknowns, with every meter and the names that {@code init} gives. */
class LargestEstimateTest {
  private static final List<String> ANGLES = names("angle", 15_000).toList();
  private static final List<String> METERS =
      Stream.concat(names("flow", 22_000), names("injection", 15_001)).toList();
  private static final Model GRID =
      new Model(ANGLES, METERS.stream().map(name -> new Sensor(name, "a", 1, Map.of())).toList());

  @Test
  void inAvroItFitsARecordWithStandardErrorsAndEveryMeterNamed() {
    Tracker tracker = builder(GRID).standardErrors(true).build();
    double[] numbers = new double[ANGLES.size()];
    Arrays.fill(numbers, Math.PI);
    Map<String, Double> values = Names.zip(tracker.model().unknowns(), numbers);
    AgentEstimate estimate =
        new AgentEstimate(
            "a",
            0,
            Instant.EPOCH,
            AgentEstimate.Status.PARTIAL,
            values,
            METERS,
            new AgentEstimate.Diagnostics(0, 0, Map.of(), List.of(), values));
    Model small = Model.of(new double[][] {{1}}, new double[] {1}, List.of("a"));

    try (TrackerTopology app = TrackerTopology.forTest(builder(small).build())) {
      byte[] record =
          app.estimates().serializer().serialize("t", RecordCodec.toRecord(estimate, "life"));

      assertThat(record.length)
          .isLessThan((int) ProducerConfig.configDef().defaultValues().get("max.request.size"));
    }
  }

  @Test
  void inJsonItIsRefusedWithTheWayOut() {
    KafkaSettings usual = KafkaSettings.DEFAULTS;
    KafkaSettings json = new KafkaSettings(1, 1, usual.retention(), Format.JSON, Map.of());

    assertThatThrownBy(builder(GRID).kafka(json)::build)
        .hasMessageEndingWith("so shorten them, or set kafka.format to avro");
  }

  private static Tracker.Builder builder(Model model) {
    return Tracker.builder("t", model, Timeline.hertz(1));
  }

  private static Stream<String> names(String prefix, int count) {
    return IntStream.rangeClosed(1, count).mapToObj(i -> prefix + i);
  }
}
