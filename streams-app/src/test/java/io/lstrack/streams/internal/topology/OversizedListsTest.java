package io.lstrack.streams.internal.topology;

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
import io.lstrack.schemas.Estimate;
import io.lstrack.schemas.Status;
import io.lstrack.streams.internal.metrics.Stalls;
import java.time.Instant;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.apache.kafka.clients.producer.ProducerConfig;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Estimates in which every unknown is undetermined. */
class OversizedListsTest {
  private static final int PRODUCERS_LIMIT =
      (int) ProducerConfig.configDef().defaultValues().get("max.request.size");

  /** An unknown takes 100 bytes of name, and 10 more in Avro or 28 in JSON. */
  @ParameterizedTest
  @CsvSource({"AVRO, 9090", "JSON, 7812"})
  void theLargestModelThatIsAcceptedStillFits(Format format, int most) {
    List<String> unknowns = names("x", most);
    tracker(unknowns, format);
    assertThatThrownBy(() -> tracker(names("x", most + 1), format))
        .hasMessageContaining("an estimate can take");

    Estimate read = written(unknowns, List.of("s"), format);

    assertThat(read.getValues()).hasSize(most);
    assertThat(read.getUndetermined()).isEmpty();
    assertThat(read.getStatus()).isEqualTo(Status.partial);
    assertThat(OversizedLists.isCut(read, "undetermined")).isTrue();
  }

  @ParameterizedTest
  @CsvSource({"AVRO, x, 6000", "JSON, x, 6000", "JSON, \", 3000", "AVRO, 温, 2000", "JSON, 温, 2000"})
  void aListKeepsAsManyOfItsFirstNamesAsFit(Format format, String letter, int count) {
    List<String> unknowns = names(letter, count);

    Estimate read = written(unknowns, names(letter, 9), format);

    assertThat(read.getDoubted()).containsExactly("node");
    assertThat(read.getUndetermined())
        .isNotEmpty()
        .isEqualTo(unknowns.subList(0, read.getUndetermined().size()));
    assertThat(read.getHeld()).isEmpty();
    assertThat(read.getWarnings())
        .containsExactly(
            "the record would be too large, so this list is cut short: undetermined",
            "the record would be too large, so this list is cut short: held");
  }

  @ParameterizedTest
  @CsvSource({"AVRO, 4716", "JSON, 4328"})
  void listsThatJustFitAreWhole(Format format, int count) {
    List<String> unknowns = names("x", count);

    Estimate read = written(unknowns, List.of("s"), format);

    assertThat(read.getUndetermined()).isEqualTo(unknowns);
    assertThat(read.getHeld()).containsExactly("s");
    assertThat(read.getWarnings()).isEmpty();
    assertThat(read.getStatus()).isEqualTo(Status.complete);
  }

  /** Encodes an estimate as a tracker does, checks its size, and reads it back. */
  private static Estimate written(List<String> unknowns, List<String> held, Format format) {
    double[] longest = new double[unknowns.size()];
    Arrays.fill(longest, -1.2345678901234567e-100);
    AgentEstimate estimate =
        new AgentEstimate(
            "a",
            0,
            Instant.EPOCH,
            AgentEstimate.Status.COMPLETE,
            Names.zip(unknowns, longest),
            List.of(),
            new AgentEstimate.Diagnostics(0, 0, Map.of(), List.of(), Map.of()),
            List.of(),
            List.of(),
            0,
            new AgentEstimate.Verdict(0, 0, null, List.of(), List.of("node")),
            unknowns,
            held);
    try (RecordCodec codec =
        new RecordCodec(format, Map.of("schema.registry.url", "mock://lists"), new Stalls())) {
      byte[] bytes = codec.encode("t", estimate, "life").value();
      assertThat(bytes.length).isBetween(990_000, PRODUCERS_LIMIT - 1_000);
      return codec.estimates().deserializer().deserialize("t", bytes);
    }
  }

  private static Tracker tracker(List<String> unknowns, Format format) {
    Model model = new Model(unknowns, List.of(new Sensor("s", "a", 1, Map.of())));
    return Tracker.builder("t", model, Timeline.hertz(1))
        .kafka(new KafkaSettings(1, 1, KafkaSettings.DEFAULTS.retention(), format, Map.of()))
        .build();
  }

  /** Names of 100 characters. */
  private static List<String> names(String letter, int count) {
    return IntStream.range(0, count).mapToObj(i -> letter.repeat(95) + (10_000 + i)).toList();
  }
}
