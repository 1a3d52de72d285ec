package io.lstrack.schemas;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.ObjectMapper;
import io.lstrack.schemas.internal.ReleasedSchema;
import java.io.ByteArrayOutputStream;
import java.io.File;
import java.io.IOException;
import java.io.PrintStream;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.Map;
import org.apache.avro.Schema;
import org.apache.avro.SchemaNormalization;
import org.apache.avro.generic.GenericDatumReader;
import org.apache.avro.generic.GenericRecord;
import org.apache.avro.io.BinaryDecoder;
import org.apache.avro.io.DecoderFactory;
import org.apache.avro.io.EncoderFactory;
import org.apache.avro.message.BinaryMessageEncoder;
import org.apache.avro.specific.SpecificData;
import org.apache.avro.specific.SpecificDatumWriter;
import org.apache.kafka.common.errors.SerializationException;
import org.apache.kafka.common.serialization.Serializer;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.parallel.Isolated;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** A user who has registered only the schemas of an earlier release, which the resources hold. */
@Isolated("it reads the log from standard error")
class ReleasedSchemaTest {
  private static final Schema RELEASED = parse("src/test/resources/released/Estimate.avsc");
  private static final Schema SECOND = parse("src/test/resources/released/Estimate-19.avsc");
  private static final String ID_7 = "{\"id\":7}";
  private static final String DENIED = "{\"error_code\":40301}";
  private static final String ABSENT = "{\"error_code\":40403,\"message\":\"Schema not found\"}";

  @AutoClose private final ScriptedServer registry = new ScriptedServer();
  private final ByteArrayOutputStream log = new ByteArrayOutputStream();
  private final PrintStream err = System.err;

  /**
   * Writes as Confluent's serializer does. Its registry holds one released schema, and answers any
   * other with the configured status. With status 200 it acts as under use.latest.version.
   */
  public static final class Foreign implements Serializer<Estimate> {
    private int status;
    private Schema registered = RELEASED;

    @Override
    public void configure(Map<String, ?> config, boolean isKey) {
      status = (Integer) config.get("status");
      registered = config.get("fields").equals(19) ? SECOND : RELEASED;
    }

    @Override
    public byte[] serialize(String topic, Estimate record) {
      String stripped =
          record.getSchema().toString().replace(",\"avro.java.string\":\"String\"", "");
      if (status != 200
          && !new Schema.Parser().parse(stripped).toString().equals(registered.toString())) {
        throw new SerializationException("Error", new DelegateTest.RestFailure(status));
      }
      ByteArrayOutputStream bytes = new ByteArrayOutputStream();
      bytes.writeBytes(new byte[] {0, 0, 0, 0, 7});
      try {
        new SpecificDatumWriter<Estimate>(registered, SpecificData.getForSchema(registered))
            .write(record, EncoderFactory.get().directBinaryEncoder(bytes, null));
      } catch (IOException e) {
        throw new UncheckedIOException(e);
      }
      return bytes.toByteArray();
    }
  }

  @BeforeEach
  void captureTheLog() {
    System.setErr(new PrintStream(log, true, UTF_8));
  }

  @AfterEach
  void releaseTheLog() {
    System.setErr(err);
  }

  /** A registry finds a schema by its whole text, so not even a doc may change. */
  @Test
  void theReleasedPartsOfAnEstimateAreUnchanged() {
    assertThat(ReleasedSchema.allOf(parse("src/main/avro/Estimate.avsc")))
        .map(Schema::toString)
        .containsExactly(SECOND.toString(), RELEASED.toString());
  }

  @ParameterizedTest
  @ValueSource(strings = {"Observation", "Reject"})
  void theOtherSchemasAreUnchanged(String name) {
    assertThat(parse("src/main/avro/" + name + ".avsc"))
        .hasToString(parse("src/test/resources/released/" + name + ".avsc").toString());
  }

  @ParameterizedTest
  @CsvSource({"409, 409, 1, 19", "422, 42205, 1, 19", "409, 409, 2, 12", "422, 42205, 2, 12"})
  void anIncompatibleOrReadOnlySubjectGetsTheReleasedSchema(
      int status, int code, int refusals, int fields) throws Exception {
    for (int i = 0; i < refusals; i++) {
      registry.then(status, "{\"error_code\":" + code + "}");
    }
    registry.then(200, ID_7);

    assertWritesTheReleasedSchemaAndSaysSoOnce(ours(), fields);

    assertThat(registry.requests).hasSize(refusals + 1);
    assertThat(posted(refusals)).isEqualTo(released(fields).toString());
  }

  @ParameterizedTest
  @CsvSource({"1, 19", "2, 12"})
  void aUserWhoMayNotRegisterFindsTheReleasedSchema(int refusals, int fields) throws Exception {
    for (int i = 0; i < refusals; i++) {
      registry.then(403, DENIED).then(404, ABSENT);
    }
    registry.then(403, DENIED).then(200, ID_7);

    assertWritesTheReleasedSchemaAndSaysSoOnce(ours(), fields);

    assertThat(registry.lines()).hasSize(2 * refusals + 2).endsWith("POST /subjects/t-value");
    assertThat(posted(2 * refusals + 1)).isEqualTo(released(fields).toString());
  }

  @Test
  void aUserWhoMayNotRegisterFindsTheCurrentSchemaFirst() {
    registry.then(403, DENIED).then(200, ID_7);

    assertThat(ours().serialize("t", Samples.estimate())).asString(UTF_8).contains("contradict");
    assertThat(log.toString(UTF_8)).isEmpty();
  }

  @Test
  void aUserWhoMayNotRegisterAndHasNoneWaitsForTheRight() {
    for (int schema = 0; schema < 3; schema++) {
      registry.then(403, DENIED).then(404, ABSENT);
    }

    assertThatThrownBy(() -> ours().serialize("t", Samples.estimate()))
        .isInstanceOf(RegistryUnavailableException.class)
        .hasMessageContaining("HTTP 403");
  }

  @ParameterizedTest
  @ValueSource(ints = {401, 503})
  void anOutageSettlesNothing(int status) {
    registry.then(status, "down").then(200, ID_7);
    Serializer<Estimate> serializer = ours();

    assertThatThrownBy(() -> serializer.serialize("t", Samples.estimate()))
        .isInstanceOf(RegistryUnavailableException.class);
    assertThat(serializer.serialize("t", Samples.estimate()))
        .asString(UTF_8)
        .contains("contradict");
  }

  @Test
  void aFaultyRecordSettlesNothing() {
    registry.then(200, ID_7);
    Serializer<Estimate> serializer = ours();
    Estimate faulty = Samples.estimate();
    faulty.setWarnings(null);

    assertThatThrownBy(() -> serializer.serialize("t", faulty)).hasMessageContaining("warnings");
    assertThat(serializer.serialize("t", Samples.estimate()))
        .asString(UTF_8)
        .contains("contradict");
  }

  @ParameterizedTest
  @CsvSource({"200,12", "403,12", "404,12", "409,12", "200,19", "403,19", "404,19", "409,19"})
  void aPluggedInSerializerWritesTheReleasedSchemaToo(int status, int fields) throws IOException {
    assertWritesTheReleasedSchemaAndSaysSoOnce(foreign(status, fields), fields);
  }

  @Test
  void aPluggedInSerializersOutageIsNoRefusal() {
    assertThatThrownBy(() -> foreign(503, 12).serialize("t", Samples.estimate()))
        .isInstanceOf(RegistryUnavailableException.class);
  }

  @ParameterizedTest
  @ValueSource(ints = {12, 19})
  void whatTheReleasesToByteBufferWroteStillOpens(int fields) throws IOException {
    ByteBuffer stored =
        new BinaryMessageEncoder<Estimate>(new Estimate().getSpecificData(), released(fields))
            .encode(Samples.estimate());

    assertThat(Long.reverseBytes(stored.getLong(2)))
        .isEqualTo(SchemaNormalization.parsingFingerprint64(released(fields)));
    Estimate.Builder expected = Estimate.newBuilder(Samples.estimate()).setUndetermined(List.of());
    assertThat(Estimate.fromByteBuffer(stored))
        .isEqualTo((fields == 12 ? expected.setWarnings(List.of()) : expected).build());
  }

  private void assertWritesTheReleasedSchemaAndSaysSoOnce(
      Serializer<Estimate> serializer, int fields) throws IOException {
    for (int i = 0; i < 3; i++) {
      byte[] bytes = serializer.serialize("t", Samples.estimate());
      BinaryDecoder in = DecoderFactory.get().binaryDecoder(bytes, 5, bytes.length - 5, null);
      GenericRecord read = new GenericDatumReader<GenericRecord>(released(fields)).read(null, in);

      assertThat(bytes).startsWith(0, 0, 0, 0, 7);
      assertThat(read.get("agent")).hasToString("north");
      assertThat(read.get("time")).isEqualTo(Samples.TIME.toEpochMilli());
      assertThat(in.isEnd()).isTrue();
    }
    assertThat(log.toString(UTF_8))
        .hasLineCount(1)
        .contains((fields == 12 ? "warnings" : "undetermined") + " cannot be sent");
  }

  private static Schema released(int fields) {
    return fields == 12 ? RELEASED : SECOND;
  }

  private Serializer<Estimate> ours() {
    return TrackerSerdes.estimates(Map.of("schema.registry.url", registry.url(), "max.retries", 0))
        .serializer();
  }

  private static Serializer<Estimate> foreign(int status, int fields) {
    return TrackerSerdes.estimates(
            Map.of("lstrack.avro.serializer", Foreign.class, "status", status, "fields", fields))
        .serializer();
  }

  private String posted(int request) throws IOException {
    return new ObjectMapper()
        .readTree(registry.requests.get(request).body())
        .get("schema")
        .asText();
  }

  private static Schema parse(String file) {
    try {
      return new Schema.Parser().parse(new File(file));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
