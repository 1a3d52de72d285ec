package io.lstrack.core.importers;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.lstrack.core.BadInputException;
import io.lstrack.core.Sensor;
import io.lstrack.core.Tracker;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class MatrixMarketTest {
  @TempDir Path dir;

  @ParameterizedTest
  @CsvSource(
      delimiterString = " => ",
      textBlock =
          """
          coordinate real general|% a comment||2 3 3|1 1 1.5|2 3 -2D0|1 2 3 => [[1.5, 3.0, 0.0], [0.0, 0.0, -2.0]]
          coordinate pattern general|2 2 1|2 1 => [[0.0, 0.0], [1.0, 0.0]]
          Coordinate Integer Symmetric|2 2 2|1 1 4|2 1 5 => [[4.0, 5.0], [5.0, 0.0]]
          coordinate real skew-symmetric|2 2 1|2 1 5 => [[0.0, -5.0], [5.0, 0.0]]
          array real general|2 3|1|2|3|4|5|6 => [[1.0, 3.0, 5.0], [2.0, 4.0, 6.0]]
          array real symmetric|2 2|1|2|3 => [[1.0, 2.0], [2.0, 3.0]]
          array real skew-symmetric|3 3|1|2|3 => [[0.0, -1.0, -2.0], [1.0, 0.0, -3.0], [2.0, 3.0, 0.0]]
          """)
  void readsEachLayoutAndSymmetry(String text, String matrix) throws IOException {
    Tracker tracker = init(text);

    assertThat(
            tracker.model().sensors().stream()
                .map(s -> Imports.row(tracker, s.name()))
                .map(Arrays::toString)
                .toList())
        .hasToString(matrix);
  }

  @Test
  void aSparseMatrixKeepsItsEmptyRowsAndColumnsInTheLongForm() throws IOException {
    Tracker tracker = init("coordinate real general|4 40 1|2 10 0.1", new Importer().agents(2));

    assertThat(dir.resolve("out/model.csv")).content().contains("s2,a1,1,x10,0.1\n");
    assertThat(tracker.model().unknowns()).hasSize(40).startsWith("x1", "x2").endsWith("x40");
    assertThat(tracker.model().sensors())
        .map(Sensor::agent)
        .containsExactly("a1", "a1", "a2", "a2");
    assertThat(Imports.sensor(tracker, "s2").coefficients()).isEqualTo(Map.of("x10", 0.1));
  }

  @ParameterizedTest
  @CsvSource(
      delimiterString = " => ",
      quoteCharacter = '`',
      textBlock =
          """
          coordinate complex general|1 1 1|1 1 1 0 => line 1: 'complex' is not one of
          coordinate real general|1 99999 1|bad => line 2: there are too many unknowns (columns)
          coordinate real general|2 2 1|0 1 1 => line 3: row 0 is not from 1 to 2
          coordinate real general|2 2 1|1 1 => line 3: expected 'row column value'
          coordinate real general|2 2 1|1 1 1,5 => line 3: the value '1,5' is not a finite number
          coordinate real general|2 2 1|1 1 1|2 2 1 => line 4: there are more than the 1 entries
          coordinate real symmetric|2 2 2|2 1 1|1 2 1 => line 4: row 1, column 2 already has a value
          array real general|2 2|1|2|3 => the file ends after 3 of 4 entries
          """)
  void namesTheLineAndTheCause(String text, String message) {
    assertThatThrownBy(() -> init(text))
        .isInstanceOf(BadInputException.class)
        .hasMessageContainingAll("matrix.txt", message);
  }

  private Tracker init(String text) throws IOException {
    return init(text, new Importer());
  }

  private Tracker init(String text, Importer importer) throws IOException {
    return Imports.from(
        dir.resolve("matrix.txt"), "%%MatrixMarket matrix " + text.replace('|', '\n'), importer);
  }
}
