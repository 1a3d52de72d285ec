package io.lstrack.core.internal.input.text;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.lstrack.core.BadInputException;
import java.time.Duration;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class DurationsTest {
  @ParameterizedTest
  @CsvSource({
    "100ms, PT0.1S",
    "1.5s, PT1.5S",
    "'0,5 s', PT0.5S",
    "5m, PT5M",
    "5 Minutes, PT5M",
    "1h30m, PT90M",
    "1d, PT24H",
    "0, PT0S"
  })
  void readsAnAmountWithItsUnit(String text, Duration expected) {
    assertThat(Durations.parse(text)).isEqualTo(expected);
  }

  @ParameterizedTest
  @ValueSource(strings = {"", "5", "-1s", "1M", "1y", "1s!", "1.2.3s", "1,000ms", "999999999d"})
  void refusesAnythingElse(String text) {
    assertThatThrownBy(() -> Durations.parse(text)).isInstanceOf(BadInputException.class);
  }
}
