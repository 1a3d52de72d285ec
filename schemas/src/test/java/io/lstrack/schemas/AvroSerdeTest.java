package io.lstrack.schemas;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import java.time.Instant;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Random;
import org.apache.kafka.common.errors.SerializationException;
import org.apache.kafka.common.serialization.Serde;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class AvroSerdeTest {
  private static final Map<String, String> MOCK = Map.of("schema.registry.url", "mock://avro");
  private static final Map<String, String> OBSERVATIONS_ONLY =
      Map.of("schema.registry.url", "mock://observations");

  @Test
  void writesConfluentsWireFormat() {
    Observation observation = Samples.observation();
    observation.setTime(Instant.ofEpochMilli(64));

    // By Avro's specification: id 1; time 64; two entries; s1, branch 1, 2.5; s2, branch 0; end.
    assertThat(
            TrackerSerdes.observations(OBSERVATIONS_ONLY).serializer().serialize("t", observation))
        .isEqualTo(hex("00 00000001 8001 04 047331 02 0000000000000440 047332 00 00"));
  }

  @Test
  void everyRecordComesBackWithStringsInstantsAndItsOrder() {
    Estimate estimate = roundTrip(TrackerSerdes.estimates(MOCK), Samples.estimate());

    assertThat(estimate).isEqualTo(Samples.estimate());
    assertThat(estimate.getValues().keySet()).containsExactly("z", "a");
    assertThat(estimate.getMissing()).containsExactly("s2");
    assertThat(roundTrip(TrackerSerdes.rejects(MOCK), Samples.reject()))
        .isEqualTo(Samples.reject());
    assertThat(roundTrip(TrackerSerdes.observations(MOCK), Samples.observation()))
        .isEqualTo(Samples.observation());
  }

  @Test
  void avrosOwnMachineryTrustsTheGeneratedClasses() throws Exception {
    Estimate copy = Estimate.newBuilder(Samples.estimate()).build();

    assertThat(Estimate.fromByteBuffer(copy.toByteBuffer())).isEqualTo(Samples.estimate());
  }

  @Test
  void aProgramThatKnowsOnlyTheReleasedFieldsMakesWholeEstimates() {
    Estimate constructed =
        new Estimate(
            "north",
            7L,
            Samples.TIME,
            Status.partial,
            Map.of("z", -1.5, "a", 2e23),
            List.of("s2"),
            0.0,
            0.0,
            List.of(new Suspect("s1", 4.0)),
            List.of(),
            Map.of(),
            "");
    Estimate expected =
        Estimate.newBuilder(Samples.estimate()).clearWarnings().clearUndetermined().build();

    assertThat(roundTrip(TrackerSerdes.estimates(MOCK), constructed)).isEqualTo(expected);
    assertThat(new Estimate().getWarnings()).isEmpty();
  }

  @Test
  void tombstonesPassThrough() {
    assertThat(roundTrip(TrackerSerdes.observations(MOCK), null)).isNull();
  }

  @ParameterizedTest
  @CsvSource({
    "00 0000, neither a JSON object nor Avro",
    "00 00000063 00 00, no schema with id 99",
    "00 ffffffff 00 00, schema id is negative",
    "00 00000001 00 00 ff, more bytes follow its end",
    "00 00000001 00 02 0473, shorter than it claims",
    "00 00000001 00 02 e0ffffff0f, shorter than it claims",
    "00 00000001 00 e0ffffff0f 00, more than 250000 fields and items",
    "00 00000001 00 02 0273 08 00, its bytes do not fit its schema"
  })
  void namesWhatIsWrong(String bytes, String cause) {
    Serde<Observation> serde = TrackerSerdes.observations(OBSERVATIONS_ONLY);
    serde.serializer().serialize("t", Samples.observation());

    assertThatThrownBy(() -> serde.deserializer().deserialize("t", hex(bytes)))
        .isInstanceOf(SerializationException.class)
        .hasMessageContaining(cause);
  }

  @Test
  void damagedBytesNeverFailInAnotherWay() {
    Random random = new Random(2);
    for (Serde<Estimate> serde :
        List.of(TrackerSerdes.estimates(MOCK), TrackerSerdes.jsonEstimates(MOCK))) {
      byte[] good = serde.serializer().serialize("t", Samples.estimate());
      for (int i = 0; i < 10_000; i++) {
        byte[] bytes = Arrays.copyOf(good, good.length - random.nextInt(3));
        for (int hits = 1 + random.nextInt(4); hits > 0; hits--) {
          bytes[random.nextInt(bytes.length)] = (byte) random.nextInt();
        }
        Throwable failure = catchThrowable(() -> serde.deserializer().deserialize("t", bytes));
        if (failure != null) {
          assertThat(failure).isInstanceOf(SerializationException.class);
        }
      }
      assertThat(serde.deserializer().deserialize("t", good)).isEqualTo(Samples.estimate());
    }
  }

  @Test
  void avroWithoutARegistryNamesTheProperty() {
    Serde<Observation> serde = TrackerSerdes.observations(Map.of());

    assertThatThrownBy(() -> serde.deserializer().deserialize("t", hex("00 00000001 00 00")))
        .isInstanceOf(SerializationException.class)
        .hasMessageContaining("schema.registry.url");
    assertThatThrownBy(() -> serde.serializer().serialize("t", Samples.observation()))
        .isInstanceOf(SerializationException.class)
        .hasMessageContaining("schema.registry.url");
  }

  private static <T> T roundTrip(Serde<T> serde, T record) {
    return serde.deserializer().deserialize("t", serde.serializer().serialize("t", record));
  }

  private static byte[] hex(String digits) {
    return HexFormat.of().parseHex(digits.replace(" ", ""));
  }
}
