package io.lstrack.core.importers;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class AnglesTest {
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          48°51'18N | 48.855
          48° 51′ 18″ S | -48.855
          S 48 51,3 | -48.855
          -0°30' | -0.5
          48.855°N | 48.855
          """)
  void readsDegreesMinutesAndSeconds(String cell, double degrees) {
    assertThat(Angles.degrees(cell, "NS")).isCloseTo(degrees, within(1e-12));
  }

  @ParameterizedTest
  @ValueSource(strings = {"3°00'12W", "48°61'N", "-48°S", "north"})
  void refusesWhatIsNoLatitude(String cell) {
    assertThatThrownBy(() -> Angles.degrees(cell, "NS")).hasMessageContaining("is not a number");
  }
}
