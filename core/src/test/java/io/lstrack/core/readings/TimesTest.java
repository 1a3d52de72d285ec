package io.lstrack.core.readings;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.lstrack.core.BadInputException;
import io.lstrack.core.FileOptions;
import io.lstrack.core.FileOptions.DateOrder;
import io.lstrack.core.FileOptions.EpochUnit;
import io.lstrack.core.FileOptions.RepeatedHour;
import io.lstrack.core.Timeline;
import io.lstrack.core.internal.input.text.Times;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class TimesTest {
  private static final FileOptions NONE = FileOptions.DEFAULTS;

  @TempDir Path dir;

  @ParameterizedTest
  @ValueSource(
      strings = {
        "2021-04-13T15:30:00Z",
        "2021-04-13T15:30:00",
        "2021-04-13 15:30",
        "2021-04-13 15:30:00.000 UTC",
        "2021-04-13t15:30:00,000000000z",
        "2021-04-13T17:30:00+02:00",
        "2021-04-13 10:00:00 -0530",
        "2021-04-13 17:30:00+02",
        "2021-04-13 17:30 GMT+2",
        "2021-04-13 21:00 UTC+5:30",
        "2021-04-13T17:30+02:00[Europe/Paris]",
        "20210413T153000Z",
        "2021/4/13 15:30",
        "13/04/2021 15:30:00",
        "13.04.2021 15.30",
        "13-04-2021 15:30",
        "4/13/2021 3:30:00 PM",
        "13-Apr-2021 15:30",
        "April 13, 2021, 3:30 p.m.",
        "Tue, 13 Apr 2021 15:30:00 GMT",
        "1618327800",
        "1618327800.0",
        "1.618327800000000000e+09",
        "1618327800000",
        "1618327800000000",
        "1618327800000000000"
      })
  void readsTheUsualSpellings(String text) {
    assertThat(Times.alone(text)).isEqualTo("2021-04-13T15:30:00Z");
  }

  @ParameterizedTest
  @CsvSource({
    "2021-04-13, 2021-04-13T00:00:00Z",
    "03.04.2021, 2021-04-03T00:00:00Z",
    "04/04/2021, 2021-04-04T00:00:00Z",
    "2021-04-13 24:00, 2021-04-14T00:00:00Z",
    "2021-04-13 12:05 AM, 2021-04-13T00:05:00Z",
    "2021-04-13 12:05 PM, 2021-04-13T12:05:00Z",
    "2021-04-13 00:00:00.25, 2021-04-13T00:00:00.250Z",
    "1618272000.25, 2021-04-13T00:00:00.250Z"
  })
  void readsTheEdgesOfDaysAndSeconds(String text, Instant expected) {
    assertThat(Times.alone(text)).isEqualTo(expected);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "2021-02-30",
        "2021-04-13 25:00",
        "2021-04-13 15:30 PM",
        "2021-04-13 15:30 CST",
        "2021-04-13-12",
        "15:30",
        "1.61833E+12",
        "2021041315",
        "44299.65"
      })
  void refusesWhatItCouldOnlyGuessAt(String text) {
    assertThatThrownBy(() -> Times.alone(text)).isInstanceOf(BadInputException.class);
  }

  @Test
  void aLaterDateSettlesTheOrderOfAnEarlierOne() throws IOException {
    assertThat(times(NONE, "03/04/2021", "13/04/2021")).startsWith("2021-04-03T00:00:00Z");
    assertThat(times(NONE, "03/04/2021", "03/14/2021")).startsWith("2021-03-04T00:00:00Z");
    assertThatThrownBy(() -> times(NONE, "13/04/2021", "04/14/2021"))
        .hasMessageContaining("line 3: column 'time': '04/14/2021' does not fit the date order");
  }

  @Test
  void ambiguousDatesNeedTheirOption() throws IOException {
    assertThatThrownBy(() -> times(NONE, "03/04/2021", "04/04/2021"))
        .hasMessageContainingAll("line 2", "'03/04/2021' is ambiguous", "--date-order");
    assertThatThrownBy(() -> times(NONE, "21/04/03")).hasMessageContaining("--date-order");
    assertThat(times(order(DateOrder.DAY_FIRST), "03/04/21")).contains("2021-04-03T00:00:00Z");
    assertThat(times(order(DateOrder.MONTH_FIRST), "03.04.2021")).contains("2021-03-04T00:00:00Z");
    assertThat(times(order(DateOrder.YEAR_FIRST), "99/04/03")).contains("1999-04-03T00:00:00Z");
  }

  @Test
  void smallCountsNeedTheirUnit() throws IOException {
    FileOptions millis = NONE.withEpochUnit(EpochUnit.MS);

    assertThatThrownBy(() -> times(NONE, "0", "2000")).hasMessageContaining("--epoch-unit");
    assertThat(times(millis, "2000")).containsExactly("1970-01-01T00:00:02Z");
    assertThatThrownBy(() -> times(NONE, "1618327800", "1618327800000"))
        .hasMessageContaining("does not fit the epoch unit 's'");
  }

  @Test
  void theZoneAppliesOnlyToTimesWithoutOne() throws IOException {
    assertThat(times(paris(null), "2021-01-01 12:00", "2021-07-01 12:00", "2021-08-01 12:00Z"))
        .containsExactly("2021-01-01T11:00:00Z", "2021-07-01T10:00:00Z", "2021-08-01T12:00:00Z");
  }

  @Test
  void aTimeThatTheClocksSkippedIsRefused() {
    assertThatThrownBy(() -> times(paris(RepeatedHour.EARLIER), "2021-03-28 02:30"))
        .hasMessageContainingAll("never happened in Europe/Paris", "--time-zone +01:00");
  }

  @Test
  void aTimeThatTheClocksRepeatedNeedsItsOption() throws IOException {
    String two = "2021-10-31 02:00";
    String half = "2021-10-31 02:30";

    assertThatThrownBy(() -> times(paris(null), half)).hasMessageContaining("--repeated-hour");
    assertThat(times(paris(RepeatedHour.EARLIER), half)).containsExactly("2021-10-31T00:30:00Z");
    assertThat(times(paris(RepeatedHour.LATER), half)).containsExactly("2021-10-31T01:30:00Z");
    assertThat(times(paris(RepeatedHour.IN_ORDER), two, half, two, half, "2022-10-30 02:00"))
        .containsExactly(
            "2021-10-31T00:00:00Z",
            "2021-10-31T00:30:00Z",
            "2021-10-31T01:00:00Z",
            "2021-10-31T01:30:00Z",
            "2022-10-30T00:00:00Z");
  }

  @Test
  void eachSensorOfALongFilePassesThroughTheRepeatedHourOnItsOwn() throws IOException {
    String rows = "time,sensor,value\n@,a,1\n@,b,2\n@,a,3\n@,b,4".replace("@", "2021-10-31 02:00");
    Path file = Files.writeString(dir.resolve("r.csv"), rows);

    try (ReadingsFile readings =
        ReadingsFile.open(file, ReadingsFileTest.tracker("a", "b"), paris(RepeatedHour.IN_ORDER))) {
      assertThat(readings)
          .map(row -> Instant.ofEpochSecond(row.step()) + " " + row.values())
          .containsExactly(
              "2021-10-31T00:00:00Z {a=1.0, b=2.0}", "2021-10-31T01:00:00Z {a=3.0, b=4.0}");
    }
  }

  private static FileOptions order(DateOrder order) {
    return NONE.withDateOrder(order);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "2026-03-01T00:00:00.002778Z",
        "1772323200.002778",
        "1772323200002.778",
        "1772323200002778",
        "1772323200002777778"
      })
  void aTimeKeepsItsDigitsBelowTheMillisecond(String text) {
    assertThat(Timeline.hertz(720).stepAt(Times.alone(text))).isEqualTo(720 * 1772323200L + 2);
  }

  private static FileOptions paris(RepeatedHour repeatedHour) {
    return NONE.withTimeZone(ZoneId.of("Europe/Paris")).withRepeatedHour(repeatedHour);
  }

  private List<String> times(FileOptions options, String... cells) throws IOException {
    Path file =
        Files.writeString(dir.resolve("r.csv"), "time,s\n" + String.join(",1\n", cells) + ",1");
    List<String> times = new ArrayList<>();
    try (ReadingsFile readings = ReadingsFile.open(file, ReadingsFileTest.tracker("s"), options)) {
      readings.forEach(row -> times.add(Instant.ofEpochSecond(row.step()).toString()));
    }
    return times;
  }
}
