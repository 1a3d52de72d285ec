package io.lstrack.schemas.internal;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import io.lstrack.core.BadInputException;
import io.lstrack.core.FileOptions.EpochUnit;
import io.lstrack.core.SourceTopic;
import io.lstrack.core.Timeline;
import io.lstrack.core.internal.input.records.RecordReader;
import io.lstrack.core.internal.input.records.RecordReadings;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.apache.avro.Schema;
import org.apache.avro.generic.GenericDatumReader;
import org.apache.avro.generic.GenericDatumWriter;
import org.apache.avro.io.DecoderFactory;
import org.apache.avro.io.EncoderFactory;
import org.apache.kafka.common.errors.SerializationException;
import org.apache.kafka.common.header.Headers;
import org.apache.kafka.common.header.internals.RecordHeaders;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

/**
 * Damages good keys and values, and hands them to the parsers as a router does. A router turns two
 * kinds of exception into rejects, and any other would stop the tracker. The long form is {@code
 * -Drecords=2000000}.
 */
class RecordFuzzTest {
  private static final int RECORDS = Integer.getInteger("records", 8_000);
  private static final String URL = "mock://fuzz";
  private static final Set<String> SENSORS = Set.of("s", "p.s");
  private static final Timeline TIMELINE = Timeline.hertz(30);
  private static final Pattern SCALAR = Pattern.compile("\"[^\"]*\"|-?[\\d.]+|null");

  private static final List<RecordReader> READERS =
      Stream.concat(
              Stream.of(RecordReader.ofObservations(TIMELINE)),
              Stream.of(
                      SourceTopic.ofValues("t", "/time", "/values"),
                      SourceTopic.ofValues("t", "/time", "/values")
                          .withSensor("{/tags/name}.{field}")
                          .withEpochUnit(EpochUnit.D),
                      SourceTopic.ofOneValue("t", "/time", "/sensor", "/value")
                          .withQuality("/q", List.of("192")),
                      SourceTopic.ofOneValue("t", "record", "key", ""))
                  .map(source -> RecordReader.of(TIMELINE, source)))
          .toList();

  private static final List<String> KEYS =
      quoted("s", "'s'", "{'schema':null,'payload':'s'}", "\0\0\0\0\1{'id':'s'}");

  private static final List<String> JSON =
      quoted(
          "20.5",
          "{'time':'2026-01-01T01:00:00.25+01:00[Europe/Paris]','values':{'s':'1,5','u':null}}",
          "[{'time':1767225600,'sensor':'s','value':1,'q':192},{'time':{'long':20260101000000},'s':2}]",
          "{'metrics':[{'time':20454,'tags':[['name','p']],'values':[{'key':'s','value':1e3}]}]}",
          """
          {'schema':{'type':'struct','fields':[
            {'field':'time','type':'int32','name':'io.debezium.time.Date'},
            {'field':'value','name':'io.debezium.data.VariableScaleDecimal'},
            {'field':'values','type':'map','keys':{},'values':
              {'name':'org.apache.kafka.connect.data.Decimal','parameters':{'scale':'2'}}}]},
           'payload':{'time':20454,'sensor':'s','q':192,'value':{'scale':1,'value':'AMs='},
             'values':[['s','B+4=']]}}\
          """);

  /** Each is put in place of a name or a value, so that the JSON mostly stays valid. */
  private static final List<String> ODD =
      quoted(
          ("null true {} [] [[]] [null] {'long':null} {'double':{}} '' 's' 'time' 'values'"
               + " 'payload' -0 NaN -INF 1e999 1e-999 1e99 9223372036854775807 -9223372036854775808"
               + " 1e18 2147483647 '-2147483648' '1e99' '99999999999999999999' '0e99' '1,234'"
               + " '24:00' '9999-12-31T24:00' '2026-03-29T02:30[Europe/Paris]'"
               + " '2026-01-01T00:00[?]' '2026-01-01T00:00+99' '13/13/2026' '1.2.3' '\\ud800'"
               + " '\\u0663' 99999999999999 '20260230'")
              .split(" "));

  private static final String AVRO_SCHEMA =
      """
      {'type':'record','name':'Row','fields':[
        {'name':'time','type':['long',{'type':'int','logicalType':'date'},'string']},
        {'name':'sensor','type':{'type':'enum','name':'Sensor','symbols':['s']}},
        {'name':'q','type':'int'},
        {'name':'value','type':{'type':'record','name':'io.debezium.data.VariableScaleDecimal',
          'fields':[{'name':'scale','type':'int'},{'name':'value','type':'bytes'}]}},
        {'name':'values','type':{'type':'map','values':['null','double','Row']}},
        {'name':'more','type':{'type':'array','items':'null'}}]}
      """;

  @AutoClose private final Documents documents = new Documents(Map.of("schema.registry.url", URL));
  private final SplittableRandom random = new SplittableRandom(1);
  private int readings;
  private int rejects;

  @Test
  void damagedRecordsEndInReadingsAndRejects() throws IOException {
    List<String> values = new ArrayList<>(JSON);
    values.addAll(List.of(avro("{'long':1767225600000}"), avro("{'int':20454}")));
    for (int i = 0; i < RECORDS; i++) {
      byte[] key = (i % 4 == 0 ? damaged(oneOf(KEYS)) : oneOf(KEYS)).getBytes(ISO_8859_1);
      byte[] value = damaged(oneOf(values)).getBytes(ISO_8859_1);
      Headers headers = new RecordHeaders();
      if (i % 20 == 0) {
        String id = damaged("\0\0\0\0\1");
        headers.add(i % 40 == 0 ? "__key_schema_id" : "__value_schema_id", id.getBytes(ISO_8859_1));
      }
      try {
        read(key, value, headers);
      } catch (RuntimeException | StackOverflowError e) {
        HexFormat hex = HexFormat.of();
        throw new AssertionError(
            "key " + hex.formatHex(key) + ", value " + hex.formatHex(value), e);
      }
    }

    // Otherwise the damage would be too light, or too heavy to reach the later stages.
    assertThat(readings).isGreaterThan(RECORDS / 10);
    assertThat(rejects).isGreaterThan(RECORDS / 10);
  }

  private void read(byte[] key, byte[] value, Headers headers) {
    RecordReader.Parsed record;
    try {
      Documents.Document document = documents.read("t", headers, value);
      record =
          new RecordReader.Parsed(
              documents.readKey("t", headers, key),
              document.root(),
              document.isAvro(),
              random.nextLong(Long.MAX_VALUE));
    } catch (SerializationException e) {
      rejects++;
      return;
    }
    for (RecordReader reader : READERS) {
      try {
        RecordReadings found = reader.read(record, SENSORS::contains);
        rejects += found.rejected().size();
        for (RecordReadings.Observed step : found.observed()) {
          // The cast fails if anything but a number has slipped through.
          for (Double reading : step.values().values()) {
            readings += reading == null ? 0 : 1;
          }
        }
      } catch (BadInputException e) {
        rejects++;
      }
    }
  }

  /** The text stands for bytes, one per character. */
  private String damaged(String good) {
    StringBuilder text = new StringBuilder(good);
    for (int hits = random.nextInt(1, 3); hits > 0 && !text.isEmpty(); hits--) {
      int at = random.nextInt(text.length());
      int end = random.nextInt(at, text.length()) + 1;
      List<MatchResult> scalars = SCALAR.matcher(text.toString()).results().toList();
      switch (random.nextInt(scalars.isEmpty() ? 5 : 14)) {
        case 0 -> text.setCharAt(at, (char) random.nextInt(256));
        case 1 -> text.setCharAt(at, (char) (text.charAt(at) ^ (1 << random.nextInt(8))));
        case 2 -> text.delete(at, end);
        case 3 -> text.insert(at, text.substring(at, end).repeat(random.nextInt(1, 80)));
        case 4 -> text.replace(at, at + 1, "\u00ff".repeat(random.nextInt(1, 10)) + "\1");
        default -> {
          MatchResult scalar = oneOf(scalars);
          text.replace(scalar.start(), scalar.end(), oneOf(ODD));
        }
      }
    }
    return text.toString();
  }

  private static String avro(String time) throws IOException {
    Schema schema = new Schema.Parser().parse(quoted(AVRO_SCHEMA).get(0));
    String row =
        "{'time':%s,'sensor':'s','q':192,'value':{'scale':1,'value':'a'},'values':{'s':{'double':1}},'more':[null]}";
    Object datum =
        new GenericDatumReader<>(schema)
            .read(
                null, DecoderFactory.get().jsonDecoder(schema, quoted(row.formatted(time)).get(0)));
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    bytes.write(
        ByteBuffer.allocate(5).putInt(1, MockRegistry.at(URL).register("t-value", schema)).array());
    new GenericDatumWriter<>(schema)
        .write(datum, EncoderFactory.get().directBinaryEncoder(bytes, null));
    return bytes.toString(ISO_8859_1);
  }

  private <T> T oneOf(List<T> choices) {
    return choices.get(random.nextInt(choices.size()));
  }

  private static List<String> quoted(String... texts) {
    return Stream.of(texts).map(text -> text.replace('\'', '"')).toList();
  }
}
