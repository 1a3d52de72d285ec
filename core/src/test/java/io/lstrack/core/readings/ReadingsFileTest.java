package io.lstrack.core.readings;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.lstrack.core.BadInputException;
import io.lstrack.core.FileOptions;
import io.lstrack.core.Model;
import io.lstrack.core.Sensor;
import io.lstrack.core.Timeline;
import io.lstrack.core.Tracker;
import io.lstrack.core.internal.input.text.Spreadsheets;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ReadingsFileTest {
  private static final Tracker TRACKER = tracker("s1", "s2");

  @TempDir Path dir;

  @Test
  void aStepsFirstRowHasEverySensorAndRepeatsFollowInFileOrder() throws IOException {
    assertThat(rows("step,s1,s2|5,,1|-1,,|5,2,3|4,9,|5,2,|5,,", TRACKER))
        .containsExactly(
            "-1 {s1=null, s2=null}",
            "4 {s1=9.0, s2=null}",
            "5 {s1=2.0, s2=1.0}",
            "5 {s2=3.0}",
            "5 {s1=2.0}");
  }

  @Test
  void aConstantRowHasNoGapsAndItsValuesAreLeftForTheTrackerToReject() throws IOException {
    Sensor meter = new Sensor("s1", "a", 1, Map.of("x", 1.0));
    Sensor prior = new Sensor("prior", "a", 9, Map.of("x", 1.0)).withConstant(5);
    Model model = new Model(List.of("x"), List.of(meter, prior));
    Tracker tracker = Tracker.builder("t", model, Timeline.hertz(1)).build();

    assertThat(rows("step,s1|0,1", tracker)).containsExactly("0 {s1=1.0}");
    assertThat(rows("step,s1,prior|0,1,|1,,5", tracker))
        .containsExactly("0 {s1=1.0}", "1 {s1=null, prior=5.0}");
  }

  @Test
  void aTimeBelongsToTheNearestStep() throws IOException {
    assertThat(rows("time,s1|1970-01-01 00:00:01.499,1|1970-01-01 00:00:01.500,2", TRACKER))
        .containsExactly("1 {s1=1.0, s2=null}", "2 {s1=2.0, s2=null}");
  }

  @Test
  void leavesInfinitiesForTheTrackerToReject() throws IOException {
    assertThat(rows("step,s1,s2|0,-inf,1e999", TRACKER))
        .containsExactly("0 {s1=-Infinity, s2=Infinity}");
  }

  @Test
  void sensorsMayDifferInCaseAloneOrBeCalledLikeAColumn() throws IOException {
    assertThat(rows("step,v,V|0,1,2", tracker("V", "v"))).containsExactly("0 {V=2.0, v=1.0}");
    assertThat(rows("step,time,sensor|0,1,2", tracker("sensor", "time")))
        .containsExactly("0 {sensor=2.0, time=1.0}");
  }

  @Test
  void readsNamesThatWereEscapedForASpreadsheet() throws IOException {
    assertThat(Stream.of("=a", "'-b", "'c", "d;=1").map(Spreadsheets::cell))
        .containsExactly("'=a", "''-b", "'c", "\"d;=1\"");
    assertThat(rows("step,'=a,''-b,'c|0,1,2,3", tracker("=a", "'-b", "'c")))
        .containsExactly("0 {'-b=2.0, 'c=3.0, =a=1.0}");
  }

  @ParameterizedTest
  @CsvSource(
      delimiterString = " => ",
      quoteCharacter = '`',
      textBlock =
          """
          step;s1;s2|0;1,234;|1;;0,5 => 1.234
          step;s1;s2|0;1,234;|1;;0.5 => 1234.0
          step;s1;s2|0;1.234;|1;;0,5 => 1234.0
          step;s1;s2|0;1.234;1.234.567 => 1234.0
          step,s1|0,1.234 => 1.234
          step;s1|0;0,234 => 0.234
          step;s1|0;1 234,5 => 1234.5
          step;s1|0;1'234.5 => 1234.5
          step;s1|0;−1,5E+3 => -1500.0
          step,s1|0,+.5 => 0.5
          """)
  void anyCellThatShowsTheDecimalMarkSettlesIt(String text, String value) throws IOException {
    assertThat(rows(text, TRACKER).get(0)).startsWith("0 {s1=" + value + ",");
  }

  @ParameterizedTest
  @CsvSource(
      delimiterString = " => ",
      quoteCharacter = '`',
      textBlock =
          """
          step,s1,s2|0,1,2||1,1 => line 4: the row has 2 cells, but the header has 3
          step,s1,s2|0,1,2|1,1,5, => line 3: the row has 4 cells, but the header has 3
          Title||step,s1|0,1f => line 4: column 's1': '1f' is not a number
          step,s1|0,0x10 => line 2: column 's1': '0x10' is not a number
          step;s1|0;1,23,4 => line 2: column 's1': '1,23,4' is not a number
          step;s1|0;1,234|1;12 => line 2: column 's1': '1,234' is ambiguous, and nothing else in the file shows the decimal mark; pass --decimal-mark
          step;s1|0;1.234 => line 2: column 's1': '1.234' is ambiguous
          step;s1|0;1.5|1;2,5 => line 3: column 's1': '2,5' does not fit the decimal mark 'point', which '1.5' shows
          step,s1,z2|0,1,2 => line 1: unknown sensor 'z2': it is not in the model; did you mean 's2'?
          step,sensor,value|0,s1,1|0,s22,1 => line 3: unknown sensor 's22': it is not in the model; did you mean 's2'?
          step,s1,S1|0,1,2 => line 1: sensor 'S1' appears twice, in columns 2 and 3
          step,sensor,value,unit|0,s1,1,K => line 1: unknown column 'unit'
          step,sensor|0,s1 => line 1: the header has no column 'value'
          step,time,s1|0,0,1 => line 1: columns 1 and 2 both give 'time'
          step,,s1|0,7,1 => line 2: column 2 holds '7', but has no name in the header
          when,s1|0,1 => line 1: the header has no column 'time' or 'step'; name it with --column
          0,1|step,s1|1,1 => line 1: this looks like a row, but the header is below it
          step,s1|0.5,1 => line 2: column 'step': '0.5' is not a whole number
          step,s1|1e18,1 => line 2: column 'step': '1e18' lies outside the years 1 to 9999
          time,s1|,1 => line 2: column 'time': the time is missing
          step,s1|0,1|1,"2|2,3 => line 3: a quoted cell is not closed
          step,s1 => there are no readings below the header
          """)
  void namesTheFileTheLineAndTheCause(String text, String message) {
    assertThatThrownBy(() -> rows(text, TRACKER))
        .isInstanceOf(BadInputException.class)
        .hasMessageStartingWith(dir.resolve("readings.csv").toString())
        .hasMessageContaining(message);
  }

  @Test
  void refusesFilesThatAreAbsentEmptyCutShortOrNotText() throws IOException {
    byte[] packed = FileFormsTest.gzip("step,s1\n0,1\n".repeat(50).getBytes(UTF_8));

    assertThatThrownBy(() -> rows(dir.resolve("none"), TRACKER)).hasMessageEndingWith("such file");
    assertThatThrownBy(() -> rows(dir, TRACKER)).hasMessageEndingWith("it is a directory");
    assertThatThrownBy(() -> rows("", TRACKER)).hasMessageEndingWith("the file is empty");
    assertThatThrownBy(() -> rows("PK\3\4", TRACKER)).hasMessageContaining("it is a workbook");
    assertThatThrownBy(() -> rows("step,s1|0,1|\0\0", TRACKER)).hasMessageContaining("NUL byte");
    Path cut = Files.write(dir.resolve("cut.gz"), Arrays.copyOf(packed, packed.length - 10));
    assertThatThrownBy(() -> rows(cut, TRACKER)).hasMessageEndingWith("the file is cut short");
  }

  @Test
  void anOpenQuoteDoesNotSwallowALargeFile() {
    assertThatThrownBy(() -> rows("step,s1|0,\"1|" + "1,2|".repeat(1_100_000), TRACKER))
        .hasMessageContaining("line 2: the row is longer than the limit");
  }

  @Test
  void readsStandardInputThoughItNeedsASecondLook() {
    InputStream original = System.in;
    System.setIn(
        new ByteArrayInputStream(FileFormsTest.gzip("step;s1\n1;1,234\n0;0,5".getBytes(UTF_8))));
    try {
      assertThat(rows(Path.of("-"), TRACKER))
          .containsExactly("0 {s1=0.5, s2=null}", "1 {s1=1.234, s2=null}");
    } finally {
      System.setIn(original);
    }
  }

  @Test
  void countsStepsAndBytesAndCanBeReadTwice() throws IOException {
    Path file = Files.writeString(dir.resolve("readings.csv"), "step,s1\n7,1\n0,1\n7,2\n");
    AtomicLong bytes = new AtomicLong();

    try (ReadingsFile readings =
        ReadingsFile.open(file, TRACKER, FileOptions.DEFAULTS, bytes::set)) {
      assertThat(readings.steps()).isEqualTo(2);
      assertThat(bytes).hasValue(Files.size(file));
      assertThat(readings).hasSize(3).map(Row::step).containsExactly(0L, 7L, 7L);
    }
  }

  static Tracker tracker(String... sensors) {
    List<Sensor> rows =
        Stream.of(sensors).map(name -> new Sensor(name, "a", 1, Map.of("x", 1.0))).toList();
    return Tracker.builder("t", new Model(List.of("x"), rows), Timeline.hertz(1)).build();
  }

  /** Reads a file whose lines are parted by bars. */
  private List<String> rows(String text, Tracker tracker) throws IOException {
    return rows(Files.writeString(dir.resolve("readings.csv"), text.replace('|', '\n')), tracker);
  }

  private static List<String> rows(Path file, Tracker tracker) {
    List<String> rows = new ArrayList<>();
    try (ReadingsFile readings = ReadingsFile.open(file, tracker, FileOptions.DEFAULTS)) {
      readings.forEach(row -> rows.add(row.step() + " " + row.values()));
    }
    return rows;
  }
}
