package io.lstrack.schemas;

import static io.lstrack.schemas.RegistryClientTest.schemaAnswer;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.time.Instant;
import java.util.Map;
import org.apache.avro.Schema;
import org.apache.avro.SchemaCompatibility;
import org.apache.avro.SchemaCompatibility.SchemaCompatibilityType;
import org.apache.avro.generic.GenericDatumReader;
import org.apache.avro.generic.GenericDatumWriter;
import org.apache.avro.io.DecoderFactory;
import org.apache.avro.io.EncoderFactory;
import org.apache.kafka.common.errors.SerializationException;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SchemaEvolutionTest {
  private static final String VALUES = "{'name':'values','type':{'type':'map','values':'double'}}";

  @AutoClose private final ScriptedServer registry = new ScriptedServer();
  private final Map<String, String> config = Map.of("schema.registry.url", registry.url());

  @Test
  void readsAnObservationWithMoreFieldsInAnotherOrderAndNarrowerTypes() throws IOException {
    byte[] bytes =
        written(
            "{'name':'values','type':{'type':'map','values':'float'}},"
                + "{'name':'tags','type':{'type':'array','items':'string'}},"
                + "{'name':'time','type':'long'}",
            "{'values':{'s':0.25},'tags':['new'],'time':5}");

    assertThat(observation(bytes))
        .isEqualTo(new Observation(Instant.ofEpochMilli(5), Map.of("s", 0.25)));
  }

  @Test
  void readsAnEstimateWithFewerFieldsAndAnUnknownStatus() throws IOException {
    byte[] bytes =
        written(
            "{'name':'agent','type':'string'},{'name':'step','type':'int'},"
                + "{'name':'time','type':'long'},"
                + "{'name':'status','type':{'type':'enum','name':'Status','symbols':['new']}},"
                + VALUES,
            "{'agent':'a','step':3,'time':0,'status':'new','values':{'x':1.5}}");

    assertThat(TrackerSerdes.estimates(config).deserializer().deserialize("t", bytes))
        .isEqualTo(
            Estimate.newBuilder()
                .setAgent("a")
                .setStep(3)
                .setTime(Instant.EPOCH)
                .setStatus(Status.tracking)
                .setValues(Map.of("x", 1.5))
                .build());
  }

  @ParameterizedTest
  @CsvSource({"micros, 1970-01-01T00:00:01.002778Z", "nanos, 1970-01-01T00:00:00.001002778Z"})
  void readsAFinerTimeInItsOwnUnit(String unit, Instant expected) throws IOException {
    byte[] bytes =
        written(
            "{'name':'time','type':{'type':'long','logicalType':'timestamp-"
                + unit
                + "'}},"
                + VALUES,
            "{'time':1002778,'values':{}}");

    assertThat(observation(bytes).getTime()).isEqualTo(expected);
  }

  @Test
  void neverTakesAnotherUnitForMilliseconds() throws IOException {
    byte[] bytes =
        written(
            "{'name':'time','type':{'type':'long','logicalType':'time-micros'}}," + VALUES,
            "{'time':5,'values':{}}");

    assertThatThrownBy(() -> observation(bytes))
        .isInstanceOf(SerializationException.class)
        .hasMessageContaining("time-micros");
  }

  @Test
  void namesTheFieldThatAnIncompatibleSchemaLacks() throws IOException {
    byte[] bytes = written(VALUES, "{'values':{}}");

    assertThatThrownBy(() -> observation(bytes))
        .isInstanceOf(SerializationException.class)
        .hasMessageContaining("it has no \"time\"");
  }

  /** A registry's default check is that a new schema can read what the last one wrote. */
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          Observation | 'null','double' | ,{'name':'unit','type':'string','default':''} | COMPATIBLE
          Observation | 'null','double' | ,{'name':'unit','type':'string'} | INCOMPATIBLE
          Observation | 'null','float' | `` | INCOMPATIBLE
          Observation | 'double' | `` | INCOMPATIBLE
          Theirs | 'null','double' | `` | INCOMPATIBLE
          """)
  void onlySomeOfThoseSchemasMayFollowOursInASubject(
      String name, String value, String more, SchemaCompatibilityType expected) {
    String fields =
        "{'name':'values','type':{'type':'map','values':["
            + value
            + "]}},{'name':'time','type':'long'}"
            + more;
    Schema theirs = new Schema.Parser().parse(record(fields).replace("Theirs", name));

    assertThat(
            SchemaCompatibility.checkReaderWriterCompatibility(theirs, Observation.getClassSchema())
                .getType())
        .isEqualTo(expected);
  }

  @Test
  void refusesProtobuf() {
    registry.then(200, "{\"schemaType\":\"PROTOBUF\",\"schema\":\"message A {}\"}");

    assertThatThrownBy(() -> observation(new byte[] {0, 0, 0, 0, 1, 0}))
        .isInstanceOf(SerializationException.class)
        .hasMessage("schema id 1 is PROTOBUF, not AVRO");
  }

  @Test
  void fetchesTheSchemasThatAWriterRefersTo() {
    String main = record("{'name':'time','type':'long'},{'name':'unit','type':'Unit'}," + VALUES);
    String references = "{'references':[{'name':'Unit','subject':'units/si','version':2}],";
    registry.then(200, json(references) + schemaAnswer(main).substring(1));
    registry.then(200, schemaAnswer(json("{'type':'enum','name':'Unit','symbols':['K']}")));

    assertThat(observation(new byte[] {0, 0, 0, 0, 1, 10, 0, 0}).getTime().toEpochMilli())
        .isEqualTo(5);
    assertThat(registry.lines()).endsWith("GET /subjects/units%2Fsi/versions/2?deleted=true");
  }

  @ParameterizedTest
  @CsvSource({
    ":.plant:t-value, units, %3A.plant%3Aunits",
    ":.plant:t-value, :.common:units, %3A.common%3Aunits",
    "t-value, units, units"
  })
  void aReferenceIsInTheContextOfItsParent(String parent, String reference, String asked) {
    String main = record("{'name':'time','type':'long'},{'name':'unit','type':'Unit'}," + VALUES);
    String references =
        "{'subject':'%s','references':[{'name':'Unit','subject':'%s','version':2}],"
            .formatted(parent, reference);
    registry.then(200, json(references) + schemaAnswer(main).substring(1));
    registry.then(200, schemaAnswer(json("{'type':'enum','name':'Unit','symbols':['K']}")));

    assertThat(observation(new byte[] {0, 0, 0, 0, 1, 10, 0, 0}).getValues()).isEmpty();
    assertThat(registry.lines()).endsWith("GET /subjects/" + asked + "/versions/2?deleted=true");
  }

  @Test
  void aPlainLongThatIsTooLargeForMillisecondsShowsItsUnit() throws IOException {
    byte[] bytes =
        written("{'name':'time','type':'long'}," + VALUES, "{'time':1767225600000000,'values':{}}");

    assertThat(observation(bytes).getTime()).isEqualTo("2026-01-01T00:00:00Z");
  }

  @Test
  void aSchemaThatAvroCannotParseRejectsTheRecord() {
    registry.then(200, schemaAnswer(json("'Undefined'")));

    assertThatThrownBy(() -> observation(new byte[] {0, 0, 0, 0, 1, 0}))
        .isInstanceOf(SerializationException.class)
        .hasMessageStartingWith("schema id 1 is not valid");
  }

  private Observation observation(byte[] bytes) {
    return TrackerSerdes.observations(config).deserializer().deserialize("t", bytes);
  }

  /** Has Avro's generic classes write the datum, and the registry serve its schema. */
  private byte[] written(String fields, String datum) throws IOException {
    registry.then(200, schemaAnswer(record(fields)));
    Schema schema = new Schema.Parser().parse(record(fields));
    Object record =
        new GenericDatumReader<>(schema)
            .read(null, DecoderFactory.get().jsonDecoder(schema, json(datum)));
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    bytes.write(new byte[] {0, 0, 0, 0, 1});
    new GenericDatumWriter<>(schema)
        .write(record, EncoderFactory.get().directBinaryEncoder(bytes, null));
    return bytes.toByteArray();
  }

  private static String record(String fields) {
    return json("{'type':'record','name':'Theirs','fields':[" + fields + "]}");
  }

  private static String json(String singleQuoted) {
    return singleQuoted.replace('\'', '"');
  }
}
