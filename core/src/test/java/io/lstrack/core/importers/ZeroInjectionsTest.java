package io.lstrack.core.importers;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import io.lstrack.core.Sensor;
import io.lstrack.core.Tracker;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ZeroInjectionsTest {
  /** A generator at bus 1 feeds a load at bus 3 through bus 2, on lines of 1000 MW per radian. */
  private static final String CASE =
      """
      function mpc = chain
      mpc.baseMVA = 100;
      mpc.bus = [
        1 3 0 0 0 0 1;
        2 1 0 0 0 0 1;
        3 1 50 0 0 0 1;
      ];
      mpc.gen = [1 50 0 0 0 1 100 1];
      mpc.branch = [
        1 2 0 0.1 0 0 0 0 0 0 1;
        2 3 0 0.1 0 0 0 0 0 0 1;
      ];
      % end
      """;

  @TempDir Path dir;

  @Test
  void theFlowsOutOfAnEmptyBusSumToExactlyZeroAlsoThroughAPhaseShifter() throws IOException {
    Tracker tracker = init(CASE.replace("2 3 0 0.1 0 0 0 0 0 0", "2 3 0 0.1 0 0 0 0 0 5"), true);

    double mw = 1000 * Math.PI / 180;
    assertThat(tracker.model().unknowns()).containsExactly("angle2", "angle3", "shift2");
    assertThat(Imports.row(tracker, "injection2"))
        .containsExactly(new double[] {2 * mw, -mw, -mw}, within(1e-12));
    assertThat(Imports.sensor(tracker, "injection2").constant()).isZero();
    assertThat(tracker.model().sensors())
        .filteredOn(Sensor::isExact)
        .map(Sensor::name)
        .containsExactly("injection2");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          a load              | 2 1 0 0 0 0 | 2 1 -1 0 0 0 | false
          a reactive load     | 2 1 0 0 0 0 | 2 1 0 1 0 0  | false
          a shunt that draws  | 2 1 0 0 0 0 | 2 1 0 0 1 0  | false
          a capacitor         | 2 1 0 0 0 0 | 2 1 0 0 0 19 | true
          the reference       | 2 1 0 0 0 0 | 2 3 0 0 0 0  | false
          an idle generator   | 100 1]      | 100 1; 2 0 0 0 0 1 100 1] | false
          a generator that is off | 100 1]  | 100 1; 2 0 0 0 0 1 100 0] | false
          a DC line's far end | % end | mpc.dcline = [1 2 1 10 10]; | false
          storage             | % end | mpc.storage = [2 0 0]; | false
          no DC line          | % end | mpc.dcline = []; | true
          loads in kW         | % end | mpc.bus(:, [PD, QD]) = mpc.bus(:, [PD, QD]) * 1e-3; | true
          a power factor      | % end | pf = 0.85; mpc.bus(:, QD) = mpc.bus(:, PD) * sin(acos(pf)); | true
          fixed generation    | % end | mpc.gen(k, PMIN) = mpc.gen(k, PG); | true
          """)
  void aBusIsEmptyUnlessRealPowerCanEnterOrLeave(
      String with, String before, String after, boolean empty) throws IOException {
    assertThat(constants(init(CASE.replace(before, after), true)))
        .as(with)
        .isEqualTo(empty ? List.of("injection2") : List.of());
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          % end   | mpc.bus(:, PD) = rand(3, 1); | line 13: cannot work out bus
          % end   | mpc.bus(:, PD) = mpc.bus(:, PD) * 2 + base; | line 13: cannot work out bus
          % end   | mpc.gen(k, GEN_BUS) = 2; | line 13: cannot work out gen
          % end   | mpc.gen(2, :) = spare; | line 13: cannot work out gen
          mpc.gen | mpc.other | mpc.gen is missing
          """)
  void aCaseThatLeavesItInDoubtIsRefusedOnlyWithTheOption(
      String before, String after, String message) throws IOException {
    String text = CASE.replace(before, after);

    assertThat(constants(init(text, false))).isEmpty();
    assertThatThrownBy(() -> init(text, true)).hasMessageContaining(message);
  }

  private static List<String> constants(Tracker tracker) {
    return tracker.model().sensors().stream().filter(Sensor::isConstant).map(Sensor::name).toList();
  }

  private Tracker init(String text, boolean zeroInjections) throws IOException {
    return Imports.from(
        dir.resolve("chain.m"), text, new Importer().zeroInjections(zeroInjections));
  }
}
