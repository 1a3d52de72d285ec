package io.lstrack.core.readings;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.lstrack.core.FileOptions;
import io.lstrack.core.FileOptions.Column;
import io.lstrack.core.FileOptions.DateOrder;
import io.lstrack.core.Timeline;
import io.lstrack.core.Tracker;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Files as other programs write them. Lines are parted by bars, and steps are hours. */
class ExportsTest {
  private static final Tracker HOURLY =
      Tracker.builder(
              "t", ReadingsFileTest.tracker("A", "B").model(), Timeline.every(Duration.ofHours(1)))
          .build();
  private static final FileOptions NONE = FileOptions.DEFAULTS;

  @TempDir Path dir;
  private List<String> notes;

  @ParameterizedTest
  @ValueSource(
      strings = {
        ",time,A,B|0,2026-01-13 00:00:00,1,3",
        "Unnamed: 0.1,Unnamed: 0,time,A,B|0,0,2026-01-13,1,3",
        ",A,B|2026-01-13,1.0,3.0",
        "'','time','A','B'|'1',2026-01-13,1,3",
        "'';'A';'B'|'2026-01-13';1,0;3",
        "'time' 'A' 'B'|'1' 2026-01-13 1 3",
        "'A'\t'B'|'2026-01-13'\t1\t3",
        "'time' 'A' 'B'|'1' 2026-01-13 00:00:00 1 3",
        "'date' 'time' 'A' 'B'|'1' 2026-01-13 '00:00:00' 1 3",
        "date,A,B|20260113,1,3",
        "date,A,B|20260113.0,1,3",
        "date,A,B|20260113000000000,1,3",
        "date,A,B|202601130000,1,3",
        "date,A,B|20260113000000,1,3",
        "Date,Time,A,B|13/01/2026,00:00,1,3",
        "time,date,A,B|0000,20260113,1,3",
        "time,A,B|01/13/26 00:00,1,3",
        "time,A,B|UTC,degC,m3/s|2026-01-13,1,3|,1,3|Mean,1,3",
        "'TOA5','Site','CR1000','1234','OS','CPU:x','5678','Hourly'|'TIMESTAMP','RECORD','A','B'|'TS','RN','Deg"
            + " C','Deg C'|'','','Avg','Avg'|'2026-01-13 00:00:00',0,1,3",
        "#group,false,false,false,true,true|,result,table,_time,_value,_field|,,0,2026-01-13T00:00:00Z,1,A||#group,false,false,false,true,true|,result,table,_time,_value,_field|,,1,2026-01-13T00:00:00Z,3,B",
        ",result,table,_time,_value,_field,sensor|,,0,2026-01-13T00:00:00Z,1,temp,A|,,1,2026-01-13T00:00:00Z,3,temp,B",
        ",result,table,_time,_measurement,A,B|,,0,2026-01-13T00:00:00Z,air,1,3"
      })
  void readsThemAsTheyAre(String text) throws IOException {
    assertThat(rows(NONE, text)).containsExactly("2026-01-13T00:00:00Z {A=1.0, B=3.0}");
  }

  static Stream<Arguments> refusals() {
    return Stream.of(
        Arguments.of(
            "time,A,Remarks|2026-01-13,1,door open", "--skip-unknown", NONE.withSkipUnknown(true)),
        Arguments.of(
            "time,sensor,value,unit|2026-01-13,A,1,K|2026-01-13,C,on,",
            "--skip-unknown",
            NONE.withSkipUnknown(true)),
        Arguments.of("time,A,B|2026-01-13,1,mq", "--missing", NONE.withMissing(List.of("mq"))),
        Arguments.of(
            "ts,A|2026-01-13,1", "--column time=", NONE.withColumns(Map.of(Column.TIME, "ts"))),
        Arguments.of(
            "time,id,kw|2026-01-13,A,1",
            "--column sensor=",
            NONE.withColumns(Map.of(Column.SENSOR, "id", Column.VALUE, "kw"))),
        Arguments.of(
            "time,A|491184,1", "--column step=", NONE.withColumns(Map.of(Column.STEP, "time"))),
        Arguments.of(
            "date,A|2026011300,1", "--date-order", NONE.withDateOrder(DateOrder.YEAR_FIRST)),
        Arguments.of("date,A|13012026,1", "--date-order", NONE.withDateOrder(DateOrder.DAY_FIRST)),
        Arguments.of("date,A|011326,1", "--date-order", NONE.withDateOrder(DateOrder.MONTH_FIRST)),
        Arguments.of(
            "_time,_value,_field,id|2026-01-13,1,temp,A",
            "--column sensor=",
            NONE.withColumns(Map.of(Column.SENSOR, "id"))),
        Arguments.of("date,A|13/01/26,1", "--date-order", NONE.withDateOrder(DateOrder.DAY_FIRST)));
  }

  @ParameterizedTest
  @MethodSource("refusals")
  void aRefusalNamesTheOptionThatGetsPastIt(String text, String flag, FileOptions options)
      throws IOException {
    assertThatThrownBy(() -> rows(NONE, text)).hasMessageContaining(flag);
    assertThat(rows(options, text)).containsExactly("2026-01-13T00:00:00Z {A=1.0, B=null}");
  }

  @Test
  void aNumberThatMarksAGapMayBeSpelledInAnyWay() throws IOException {
    assertThat(rows(NONE.withMissing(List.of("-999")), "step,A,B|0,-999.0,-9990"))
        .containsExactly("1970-01-01T00:00:00Z {A=null, B=-9990.0}");
  }

  @Test
  void twoDigitYearsNeverJumpACentury() throws IOException {
    String text = "date,A|31/12/68,1|01/01/69,2";

    assertThatThrownBy(() -> rows(NONE, text)).hasMessageContaining("--first-year");
    assertThat(rows(NONE.withFirstYear(1940), text))
        .map(row -> row.substring(0, 10))
        .containsExactly("1968-12-31", "1969-01-01");
  }

  @Test
  void secondsThatLookLikeADateOfLongAgoStaySeconds() throws IOException {
    assertThat(rows(NONE, "time,A|1701010100,1"))
        .singleElement()
        .asString()
        .startsWith("2023-11-26T15");
  }

  @ParameterizedTest
  @CsvSource({"260113010000, YEAR_FIRST", "2601130100, YEAR_FIRST", "130120260100, DAY_FIRST"})
  void countsThatCouldAllBeDatesGetAWarningUntilTheOrderIsStated(String time, DateOrder order)
      throws IOException {
    rows(NONE, "time,A|" + time + ",1");
    assertThat(notes).anyMatch(note -> note.contains("--date-order"));

    assertThat(rows(NONE.withDateOrder(order), "time,A|" + time + ",1"))
        .containsExactly("2026-01-13T01:00:00Z {A=1.0, B=null}");
    assertThat(notes).isEmpty();
  }

  @ParameterizedTest
  @CsvSource({"0, 1, 12", "0, 100, 1200", "1000, 10000, 120000"})
  void theWidestTimeOfDayShowsWhichZerosTheOthersHaveLost(String zero, String one, String twelve)
      throws IOException {
    String text = "date,time,A|20260113,%s,1|20260113,%s,1|20260113,%s,1";

    assertThat(rows(NONE, text.formatted(zero, one, twelve)))
        .map(row -> row.substring(0, 13))
        .containsExactly("2026-01-13T00", "2026-01-13T01", "2026-01-13T12");
  }

  @Test
  void timesHalfwayBetweenStepsGetTheOriginToSet() throws IOException {
    rows(NONE, "time,A|2026-01-13 00:30:01,1|2026-01-13 01:29:59,1");
    assertThat(notes).singleElement().asString().contains("'origin: 2026-01-13T00:30:00Z'");

    rows(NONE, "time,A|2026-01-13 00:00,1|2026-01-13 00:30,1");
    assertThat(notes).isEmpty();
  }

  @Test
  void whatIsPassedOverIsNoted() throws IOException {
    rows(NONE.withSkipUnknown(true), "time,A,C|UTC,K,K|2026-01-13,1,1|Total,1,1");

    assertThat(notes)
        .map(note -> note.replaceFirst(".*csv, ", ""))
        .containsExactly(
            "line 2: skipped, as a row of units",
            "line 4: skipped, as a row of totals",
            "line 1: skipped, as not in the model: 'C'");
  }

  @ParameterizedTest
  @CsvSource(
      delimiterString = " => ",
      value = {
        "time,A|2026-01-13,1|,2|2026-01-14,3 => line 3 has no time",
        "_time,_value,_field,sensor|2026-01-13,1,temp,A|2026-01-13,9,wind,A => both 'temp' and"
            + " 'wind'",
        "_time,_value,_field,_measurement|2026-01-13,1,A,air|2026-01-14,9,A,soil => as its"
            + " _measurement"
      })
  void doubtfulRowsAreRefused(String text, String cause) {
    assertThatThrownBy(() -> rows(NONE, text)).hasMessageContaining(cause);
  }

  @Test
  void severalFilesAreReadAsOne() throws IOException {
    assertThat(rows(NONE, "step,A|1,2|0,1", "step;sensor;value|0;B;0,5"))
        .containsExactly(
            "1970-01-01T00:00:00Z {A=1.0, B=0.5}", "1970-01-01T01:00:00Z {A=2.0, B=null}");
  }

  private List<String> rows(FileOptions options, String... texts) throws IOException {
    List<Path> files = new ArrayList<>();
    for (String text : texts) {
      files.add(
          Files.writeString(
              dir.resolve(files.size() + ".csv"), text.replace('|', '\n').replace('\'', '"')));
    }
    List<String> rows = new ArrayList<>();
    try (ReadingsFile readings = ReadingsFile.open(files, HOURLY, options, bytes -> {})) {
      readings.forEach(row -> rows.add(HOURLY.timeline().timeOf(row.step()) + " " + row.values()));
      notes = readings.notes();
    }
    return rows;
  }
}
