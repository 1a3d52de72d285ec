package io.lstrack.schemas;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.time.Instant;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Random;
import org.apache.kafka.common.errors.SerializationException;
import org.apache.kafka.common.serialization.Serde;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class JsonSerdeTest {
  private final Serde<Observation> observations = TrackerSerdes.jsonObservations(Map.of());
  private final Serde<Estimate> estimates = TrackerSerdes.jsonEstimates(Map.of());

  @Test
  void writesAnEstimateInSchemaAndMapOrder() {
    byte[] bytes = estimates.serializer().serialize("t", Samples.estimate());

    assertThat(new String(bytes, UTF_8))
        .isEqualTo(
            """
            {"agent":"north","step":7,"time":"2026-01-01T00:00:00Z","status":"partial",\
            "values":{"z":-1.5,"a":2.0E23},"missing":["s2"],"disagreement":0.0,"residual":0.0,\
            "suspects":[{"sensor":"s1","normalisedResidual":4.0}],"uncheckable":[],\
            "standardErrors":{},"life":"","warnings":["rows contradict"],"absentSites":[],"revision":0,\
            "chiSquared":null,"degreesOfFreedom":null,"consistent":null,"removed":[],\
            "undetermined":["z"],"held":[],"doubted":[]}\
            """);
    assertThat(estimates.deserializer().deserialize("t", bytes)).isEqualTo(Samples.estimate());
  }

  @Test
  void aRejectKeepsItsOriginalHoweverOftenItIsWritten() {
    Serde<Reject> rejects = TrackerSerdes.jsonRejects(Map.of());
    Reject reject = Samples.reject();
    rejects.serializer().serialize("t", reject);
    byte[] bytes = rejects.serializer().serialize("t", reject);

    assertThat(new String(bytes, UTF_8)).endsWith("\"original\":\"AQID\"}");
    assertThat(rejects.deserializer().deserialize("t", bytes)).isEqualTo(Samples.reject());
  }

  @Test
  void doublesKeepEveryBit() {
    Random random = new Random(1);
    Map<String, Double> values = new LinkedHashMap<>();
    for (double edge : new double[] {-0.0, Double.MIN_VALUE, Double.NEGATIVE_INFINITY}) {
      values.put("edge " + edge, edge);
    }
    for (int i = 0; i < 20_000; i++) {
      values.put("s" + i, Double.longBitsToDouble(random.nextLong()));
    }
    byte[] bytes = observations.serializer().serialize("t", new Observation(Samples.TIME, values));

    assertThat(observations.deserializer().deserialize("t", bytes).getValues()).isEqualTo(values);
  }

  @ParameterizedTest
  @CsvSource({
    "'\"2026-01-01T00:00:00.250Z\"', 2026-01-01T00:00:00.250Z",
    "'\"2026-01-01T01:30:00+01:30\"', 2026-01-01T00:00:00Z",
    "'\"2026-01-01T01:30:00+0130\"', 2026-01-01T00:00:00Z",
    "'\"2026-01-01 02:00:00+02\"', 2026-01-01T00:00:00Z",
    "'\"2026-01-01T00:00\"', 2026-01-01T00:00:00Z",
    "'\"2026-01-01T00:00:00.123456\"', 2026-01-01T00:00:00.123456Z",
    "1767225600, 2026-01-01T00:00:00Z",
    "1767225600.25, 2026-01-01T00:00:00.250Z",
    "1767225600250, 2026-01-01T00:00:00.250Z",
    "1767225600000000, 2026-01-01T00:00:00Z",
    "1767225600000000001, 2026-01-01T00:00:00.000000001Z",
    "20260101000000, 2026-01-01T00:00:00Z",
    "1.7672256E9, 2026-01-01T00:00:00Z",
    "'\"1767225600\"', 2026-01-01T00:00:00Z"
  })
  void readsIsoAndEpochTimes(String time, Instant expected) {
    assertThat(read("{\"time\":" + time + ",\"values\":{}}").getTime()).isEqualTo(expected);
  }

  @ParameterizedTest
  @CsvSource({
    "NaN, NaN",
    "'\"NaN\"', NaN",
    "Infinity, Infinity",
    "-Infinity, -Infinity",
    "'\"-Infinity\"', -Infinity",
    "1e999, Infinity",
    "'\"2.5\"', 2.5",
    "-0, -0.0",
    "null,"
  })
  void readsEverySpellingOfAReading(String reading, Double expected) {
    assertThat(read("{\"time\":0,\"values\":{\"s\":" + reading + "}}").getValues())
        .containsEntry("s", expected);
  }

  @Test
  void skipsAByteOrderMarkSpacesAndUnknownFields() {
    String json =
        "\uFEFF\n {\"unit\":{\"a\":[1]},\"values\":{\"s1\":2.5,\"s2\":null},\"time\":1767225600}\n";

    assertThat(read(json)).isEqualTo(Samples.observation());
  }

  @Test
  void anEstimateFromAnotherVersionTakesDefaults() {
    String json = "{\"agent\":\"a\",\"step\":1,\"time\":0,\"status\":\"new\",\"values\":{}}";
    Estimate estimate = estimates.deserializer().deserialize("t", json.getBytes(UTF_8));

    assertThat(estimate.getStatus()).isEqualTo(Status.tracking);
    assertThat(estimate.getLife()).isEmpty();
    assertThat(estimate.getSuspects()).isEmpty();
    assertThat(estimate.getWarnings()).isEmpty();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          {"values":{}} | it has no "time"
          {"time":0} | it has no "values"
          {"time":null,"values":{}} | it has no "time"
          {"time":"2026-02-30T00:00:00Z","values":{}} | '2026-02-30T00:00:00Z' is not a
          {"time":1e99,"values":{}} | is not a time
          {"time":0,"time":1,"values":{}} | appears twice
          {"time":0,"values":[1]} | must be an object
          {"time":0,"values":{"s":"off"}} | 's': 'off' is not a number
          {"time":0,"values":{"s":true}} | 's': 'true' is not a number
          {"time":0,"values":{"s":null,"s":2}} | 's': 'a key that appears twice'
          [{"time":0,"s":1},{"time":1,"s":2}] | it has readings for 2 times
          [{"time":0,"s":1},{"s":2}] | item 1: it has no "time"
          {"time":0,"values":{}} {} | more follows its end
          {"time":0,"values":{ | it ends early
          hello | neither a JSON object nor Avro
          '' | the record is empty
          """)
  void namesWhatIsWrong(String json, String cause) {
    assertThatThrownBy(() -> read(json))
        .isInstanceOf(SerializationException.class)
        .hasMessageContaining(cause);
  }

  private Observation read(String json) {
    return observations.deserializer().deserialize("t", json.getBytes(UTF_8));
  }
}
