package io.lstrack.streams;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;

import io.lstrack.core.FileOptions.EpochUnit;
import io.lstrack.core.Model;
import io.lstrack.core.Sensor;
import io.lstrack.core.SourceTopic;
import io.lstrack.core.Timeline;
import io.lstrack.core.Tracker;
import io.lstrack.schemas.Reject;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.apache.kafka.common.serialization.StringDeserializer;
import org.apache.kafka.common.serialization.StringSerializer;
import org.apache.kafka.streams.TopologyTestDriver;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Records as other programs write them. Unless a test says otherwise, hall1 reads 20.3 at NEW_YEAR.
 */
class RecordShapesTest {
  private static final Instant NEW_YEAR = Instant.parse("2026-01-01T00:00:00Z");
  private static final String OBSERVATIONS = "t.observations";
  private static final Model MODEL =
      new Model(
          List.of("x"),
          List.of(
              new Sensor("hall1", "a", 1, Map.of("x", 1.0)),
              new Sensor("17", "a", 1, Map.of("x", 1.0))));

  private static final SourceTopic CONNECT =
      SourceTopic.ofOneValue("in", "/payload/t", "/payload/id", "/payload/kw");

  private final Tracker.Builder settings = Tracker.builder("t", MODEL, Timeline.hertz(1));
  @AutoClose private TrackerTopology app;
  @AutoClose private TopologyTestDriver driver;

  @ParameterizedTest
  @ValueSource(
      strings = {
        "{'time':'2026-01-01T00:00:00Z','sensor':'hall1','value':20.3}",
        "{'time':'2026-01-01T00:00:00Z','hall1':20.3}",
        "{'timestamp':'2026-01-01T00:00:00Z','values':{'hall1':'20,3'}}",
        "[{'time':1767225600,'values':{'hall1':20.3}}]",
        "{'time':1767225600000000,'values':{'hall1':20.3}}",
        "{'time':1767225600000000000,'values':{'hall1':20.3}}",
        "{'time':{'long':1767225600000},'values':{'hall1':{'double':20.3}}}",
        "{'time':'2026-01-01T01:00:00+01:00[Europe/Paris]','values':{'hall1':20.3}}",
        "{'time':'2026-01-01 00:00:00 UTC','values':{'hall1':20.3}}",
        "{'time':'20260101T000000Z','values':{'hall1':20.3}}",
        "{'time':20260101000000,'values':{'hall1':20.3}}",
        "{'time':'20260101','values':{'hall1':20.3}}",
        "{'schema':null,'payload':{'time':1767225600,'values':[['hall1',20.3]]}}",
        "\0\0\0\0\7{'time':1767225600,'values':{'hall1':20.3}}"
      })
  void theObservationsTopicTakesObservationsAndRows(String json) {
    send(OBSERVATIONS, null, json);

    assertThat(estimates()).containsExactly(NEW_YEAR + " 20.3");
    assertThat(rejects()).isEmpty();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      value = {
        "'unavailable' | not-a-number",
        "'' | not-a-number",
        "true | not-a-number",
        "[1] | not-a-number",
        "1,'17':2 | not-a-number",
        "'nan' | not-finite"
      })
  void aValueThatIsNoNumberCostsOnlyItsOwnReading(String value, String reason) {
    send(OBSERVATIONS, null, "{'time':1767225600,'values':{'hall1':20.3,'17':" + value + "}}");

    assertThat(estimates()).containsExactly(NEW_YEAR + " 20.3");
    assertThat(rejects())
        .extracting(Reject::getSensor, Reject::getReason)
        .containsExactly(tuple("17", reason));
  }

  @Test
  void anArrayMayHoldSeveralStepsInAnyOrder() {
    send(
        OBSERVATIONS,
        null,
        "[{'time':5,'hall1':7},{'time':4,'hall1':1},{'time':4,'17':3},{'time':5,'hall1':8}]");

    assertThat(estimates()).containsExactly("1970-01-01T00:00:04Z 2.0", "1970-01-01T00:00:05Z 7.0");
    assertThat(rejects())
        .extracting(Reject::getReason, Reject::getValue)
        .containsExactly(tuple("conflict", 8.0));
  }

  @ParameterizedTest
  @ValueSource(strings = {OBSERVATIONS, "in"})
  void anItemThatCannotBeReadCostsOnlyItsOwnReadings(String topic) {
    settings.sources(List.of(SourceTopic.ofValues("in", "/time", "/values")));
    send(
        topic,
        null,
        "[{'time':4,'values':{'hall1':1}},{'values':{'17':9}},{'time':5,'values':7},"
            + "{'time':5,'values':{'hall1':2}}]");

    assertThat(estimates()).containsExactly("1970-01-01T00:00:04Z 1.0", "1970-01-01T00:00:05Z 2.0");
    assertThat(rejects())
        .singleElement()
        .matches(it -> it.getReason().equals("undecodable") && it.getOriginal() != null)
        .extracting(Reject::getDetail)
        .asString()
        .matches("item 1: it has no .time.? \\(and 1 more\\); the rest of the record was read");
  }

  @Test
  void anotherShapeIsKeptWholeAndPointsToSources() {
    send(OBSERVATIONS, null, "{'fields':{'hall1':20.3},'timestamp':1767225600}");

    assertThat(rejects())
        .singleElement()
        .matches(it -> it.getDetail().contains("'sources'") && it.getOriginal() != null);
  }

  /** B+4= is 2030 in two bytes. */
  private static String connect(String timeType, long time) {
    return """
    {'schema':{'type':'struct','fields':[{'field':'t','type':'int64','name':'%s'},
      {'field':'kw','type':'bytes','name':'org.apache.kafka.connect.data.Decimal',
       'parameters':{'scale':'2'}}]},
     'payload':{'t':%d,'id':'hall1','kw':'B+4='}}\
    """
        .formatted(timeType, time);
  }

  static Stream<Arguments> sources() {
    return Stream.of(
        Arguments.of(
            SourceTopic.ofValues("in", "/timestamp", "/fields"),
            "{'fields':{'hall1':20.3,'unit':'C'},'name':'temp','timestamp':1767225600}"),
        Arguments.of(
            SourceTopic.ofValues("in", "/payload/time", "/payload/values"),
            "{'schema':{},'payload':{'time':1767225600000,'values':{'hall1':20.3}}}"),
        Arguments.of(
            SourceTopic.ofOneValue("in", "/after/time", "/after/id", "/after/kw"),
            "{'before':null,'after':{'id':17,'time':1767225600000000,'kw':20.3},'op':'c'}"),
        Arguments.of(CONNECT, connect("org.apache.kafka.connect.data.Date", 20454)),
        Arguments.of(CONNECT, connect("io.debezium.time.MicroTimestamp", 1767225600000000L)),
        Arguments.of(
            CONNECT,
            "{'schema':{'fields':[{'field':'kw','name':'io.debezium.data.VariableScaleDecimal'}]},"
                + "'payload':{'t':1767225600,'id':'hall1','kw':{'scale':1,'value':'AMs='}}}"),
        Arguments.of(SourceTopic.ofOneValue("in", "record", "key", ""), "20.3"),
        Arguments.of(
            SourceTopic.ofOneValue("in", "record", "key", ""), "{'schema':null,'payload':20.3}"),
        Arguments.of(
            SourceTopic.ofOneValue("in", "/t", "/id", "/kw"),
            connect("io.debezium.time.Date", 20454)),
        Arguments.of(CONNECT, connect("com.example.Unknown", 1767225600)),
        Arguments.of(
            SourceTopic.ofOneValue("in", "/day", "/id", "/kw").withEpochUnit(EpochUnit.D),
            "{'day':20454,'id':'hall1','kw':20.3}"),
        Arguments.of(
            SourceTopic.ofValues("in", "/t", "/v"),
            "{'metrics':[{'t':1767225600,'v':{'cpu':1}},{'t':1767225600,'v':{'hall1':20.3}}]}"),
        Arguments.of(
            SourceTopic.ofValues("in", "/metrics/0/t", "/metrics/0/v"),
            "{'metrics':[{'t':1767225600,'v':{'hall1':20.3}}]}"),
        Arguments.of(SourceTopic.ofValues("in", "record", "/v"), "{'v':[[17,20.3],[18,1]]}"),
        Arguments.of(
            SourceTopic.ofValues("in", "record", "/v").withSensor("{/tags/room}{field}"),
            "{'tags':[{'key':'room','value':'hall'}],'v':[{'key':1,'value':20.3}]}"),
        Arguments.of(
            SourceTopic.ofOneValue("in", "record", "h{/a}l{/n}", "/v"),
            "{'a':'al','n':1,'v':20.3}"),
        Arguments.of(SourceTopic.ofOneValue("in", "record", "{key}", "/v"), "{'v':20.3}"),
        Arguments.of(SourceTopic.ofOneValue("in", "record", "key", "/a~1b/1"), "{'a/b':[0,20.3]}"),
        Arguments.of(
            SourceTopic.ofValues("in", "/t", "").withEpochUnit(EpochUnit.MS),
            "{'t':1767225600000,'hall1':20.3}"));
  }

  @ParameterizedTest
  @MethodSource("sources")
  void aSourceIsReadByItsPathsAndWhatServesOthersIsOnlyCounted(SourceTopic source, String json) {
    settings.sources(List.of(source));
    send("in", "hall1", json);
    send("in", "other", "{'after':null,'fields':{'cpu':1}}");
    send("in", "hall1", null);
    MeterRegistry meters = new SimpleMeterRegistry();
    app.metrics().bindTo(meters);

    assertThat(estimates()).containsExactly(NEW_YEAR + " 20.3");
    assertThat(rejects()).isEmpty();
    assertThat(meters.get("lstrack.source.skipped").tag("topic", "in").functionCounter().count())
        .isEqualTo(2);
  }

  @Test
  void aReadingOfBadQualityIsMissingAndARejectNamesTheSource() {
    settings.sources(
        List.of(
            SourceTopic.ofOneValue("in", "/t", "/id", "/v")
                .withQuality("/q", List.of("Good", "192"))));
    send("in", null, "{'t':1767225600,'id':'17','v':99,'q':0}");
    send("in", null, "{'t':1767225600,'id':'hall1','v':20.3,'q':192}");
    send("in", null, "{'t':1767225600,'id':'hall1','v':21,'q':'Good'}");
    send("in", null, "{'id':'hall1','v':21,'q':192}");
    send("in", null, "{'t':1767225600,'id':'hall1','v':21}");

    assertThat(estimates()).containsExactly(NEW_YEAR + " 20.3");
    assertThat(rejects())
        .extracting(Reject::getTopic, Reject::getOffset, Reject::getReason)
        .containsExactlyInAnyOrder(
            tuple("in", 2L, "conflict"),
            tuple("in", 3L, "undecodable"),
            tuple("in", 4L, "undecodable"));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "hall1",
        "'hall1'",
        "{'id':'hall1'}",
        "{'schema':{},'payload':{'id':'hall1'}}",
        "{'schema':null,'payload':'hall1'}",
        "\0\0\0\0\7'hall1'"
      })
  void aKeyMayWrapTheSensorsName(String key) {
    settings.sources(List.of(SourceTopic.ofOneValue("in", "record", "key", "/v")));
    send("in", key.replace('\'', '"'), "{'v':20.3}");

    assertThat(estimates()).containsExactly(NEW_YEAR + " 20.3");
  }

  @Test
  void aTimeOfDayIsNoTime() {
    settings.sources(List.of(CONNECT));
    send("in", null, connect("org.apache.kafka.connect.data.Time", 3_600_000));

    assertThat(rejects()).singleElement().matches(it -> it.getDetail().contains("data.Time"));
  }

  private void send(String topic, String key, String json) {
    if (app == null) {
      app = TrackerTopology.forTest(settings.build());
      driver = new TopologyTestDriver(app.topology(), app.properties(), NEW_YEAR);
    }
    driver
        .createInputTopic(topic, new StringSerializer(), new StringSerializer())
        .pipeInput(key, json == null ? null : json.replace('\'', '"'), NEW_YEAR);
  }

  private List<String> estimates() {
    driver.advanceWallClockTime(Duration.ofSeconds(2));
    return driver
        .createOutputTopic("t.estimates", new StringDeserializer(), app.estimates().deserializer())
        .readValuesToList()
        .stream()
        .map(it -> it.getTime() + " " + it.getValues().get("x").floatValue())
        .toList();
  }

  private List<Reject> rejects() {
    return driver
        .createOutputTopic("t.rejects", new StringDeserializer(), app.rejects().deserializer())
        .readValuesToList();
  }
}
