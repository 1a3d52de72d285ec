package io.lstrack.cli.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.lstrack.core.internal.files.ReadingOptions;
import java.nio.charset.Charset;
import java.time.ZoneId;
import org.junit.jupiter.api.Test;
import picocli.CommandLine;

class ReadingFlagsTest {
  @Test
  void withoutFlagsNothingIsStated() {
    assertThat(CommandLine.populateCommand(new ReadingFlags()).options())
        .isEqualTo(ReadingOptions.DEFAULTS);
  }

  @Test
  void eachFlagSettlesItsQuestion() {
    assertThat(
            options(
                "--time-zone Europe/Paris --date-order day-first --decimal-mark comma"
                    + " --encoding cp1250 --epoch-unit MS --repeated-hour in-order"))
        .isEqualTo(
            new ReadingOptions(
                ZoneId.of("Europe/Paris"),
                ReadingOptions.DateOrder.DAY_FIRST,
                ReadingOptions.DecimalMark.COMMA,
                Charset.forName("windows-1250"),
                ReadingOptions.EpochUnit.MS,
                ReadingOptions.RepeatedHour.IN_ORDER));
  }

  @Test
  void aBadValueNamesItsFlagAndWhatWouldDo() {
    assertThatThrownBy(() -> options("--time-zone europe/berln"))
        .hasMessageEndingWith("did you mean 'Europe/Berlin'?");
    assertThatThrownBy(() -> options("--date-order dmy"))
        .hasMessage("--date-order: 'dmy' is not one of day-first, month-first, year-first");
  }

  private static ReadingOptions options(String flags) {
    return CommandLine.populateCommand(new ReadingFlags(), flags.split(" ")).options();
  }
}
