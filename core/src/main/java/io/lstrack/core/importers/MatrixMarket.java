package io.lstrack.core.importers;

import io.lstrack.core.BadInputException;
import io.lstrack.core.Model;
import io.lstrack.core.Sensor;
import io.lstrack.core.internal.input.text.Spelling;
import io.lstrack.core.internal.input.text.TextFile;
import io.lstrack.core.internal.support.Limits;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalInt;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Reads a real matrix in Matrix Market format, as a sensor per row and an unknown per column. */
final class MatrixMarket {
  private static final Pattern SPACES = Pattern.compile("\\h+");
  private static final String BANNER = "%%MatrixMarket matrix coordinate real general";

  private final List<String> unknowns = new ArrayList<>();
  private final List<Map<String, Double>> rows = new ArrayList<>();
  private @Nullable Banner banner;
  private long promised;
  private long entries;

  // Where an array's next value goes.
  private int nextRow;
  private int nextColumn;

  private record Banner(Layout layout, Field field, Symmetry symmetry) {}

  private enum Layout {
    COORDINATE,
    ARRAY
  }

  private enum Field {
    REAL,
    DOUBLE,
    INTEGER,
    PATTERN
  }

  private enum Symmetry {
    GENERAL,
    SYMMETRIC,
    SKEW_SYMMETRIC
  }

  private MatrixMarket() {}

  static ImportedModel read(TextFile file, OptionalInt agents) {
    MatrixMarket matrix = new MatrixMarket();
    file.forEachLine((text, line) -> matrix.accept(text));
    if (matrix.rows.isEmpty()) {
      throw file.problem("there is no line with the matrix's size");
    }
    if (matrix.entries < matrix.promised) {
      throw file.problem(
          "the file ends after %d of %d entries".formatted(matrix.entries, matrix.promised));
    }
    return matrix.toModel(agents);
  }

  private ImportedModel toModel(OptionalInt asked) {
    int agents = ImportedModel.agents(asked, 4, rows.size(), "rows");
    List<Sensor> sensors = new ArrayList<>();
    for (int row = 0; row < rows.size(); row++) {
      String agent = "a" + (row * agents / rows.size() + 1);
      sensors.add(new Sensor("s" + (row + 1), agent, 1, rows.get(row)));
    }
    return new ImportedModel(
        new Model(unknowns, sensors),
        List.of(),
        List.of("Sensor s<i> is row i of the matrix, and unknown x<j> is column j."));
  }

  private void accept(String text) {
    if (text.isEmpty()) {
      return;
    }
    if (banner == null) {
      banner = banner(SPACES.split(text.replaceFirst("^%+\\h*", ""), -1));
    } else if (!text.startsWith("%")) {
      String[] tokens = SPACES.split(text, -1);
      if (rows.isEmpty()) {
        size(banner, tokens);
      } else {
        entry(banner, tokens);
      }
    }
  }

  private static Banner banner(String[] words) {
    if (words.length != 5 || !(words[0] + words[1]).equalsIgnoreCase("MatrixMarketMatrix")) {
      throw new BadInputException("expected a first line such as '" + BANNER + "'");
    }
    return new Banner(
        Spelling.choice(words[2], Layout.class),
        Spelling.choice(words[3], Field.class),
        Spelling.choice(words[4], Symmetry.class));
  }

  private void size(Banner kind, String[] tokens) {
    boolean array = kind.layout() == Layout.ARRAY;
    expect(tokens, array ? List.of("rows", "columns") : List.of("rows", "columns", "entries"));
    long height = Tokens.whole("the number of rows", tokens[0]);
    long width = Tokens.whole("the number of columns", tokens[1]);
    Limits.check("sensors (rows)", height, Limits.SENSORS);
    Limits.check("unknowns (columns)", width, Limits.UNKNOWNS);
    if (height == 0 || width == 0) {
      throw new BadInputException("the matrix is empty");
    }
    if (kind.symmetry() != Symmetry.GENERAL && height != width) {
      throw new BadInputException("a matrix with a symmetry must be square");
    }
    for (int row = 0; row < height; row++) {
      rows.add(new HashMap<>());
    }
    for (int column = 0; column < width; column++) {
      unknowns.add("x" + (column + 1));
      promised += height - firstRow(kind, column);
    }
    promised = array ? promised : Tokens.whole("the number of entries", tokens[2]);
    nextRow = firstRow(kind, 0);
  }

  private void entry(Banner kind, String[] tokens) {
    if (++entries > promised) {
      throw new BadInputException("there are more than the " + promised + " entries announced");
    }
    if (kind.layout() == Layout.ARRAY) {
      expect(tokens, List.of("value"));
      double value = Tokens.number("the value", tokens[0]);
      if (value != 0) {
        put(kind, nextRow, nextColumn, value);
      }
      if (++nextRow == rows.size()) {
        nextRow = firstRow(kind, ++nextColumn);
      }
      return;
    }
    boolean pattern = kind.field() == Field.PATTERN;
    expect(tokens, pattern ? List.of("row", "column") : List.of("row", "column", "value"));
    put(
        kind,
        index("row", tokens[0], rows.size()),
        index("column", tokens[1], unknowns.size()),
        pattern ? 1 : Tokens.number("the value", tokens[2]));
  }

  private void put(Banner kind, int row, int column, double value) {
    if (rows.get(row).put(unknowns.get(column), value) != null) {
      throw new BadInputException(
          "row %d, column %d already has a value".formatted(row + 1, column + 1));
    }
    boolean skew = kind.symmetry() == Symmetry.SKEW_SYMMETRIC;
    if (skew && row == column && value != 0) {
      throw new BadInputException("a skew-symmetric matrix has zeros on its diagonal");
    }
    if (kind.symmetry() != Symmetry.GENERAL && row != column) {
      rows.get(column).put(unknowns.get(row), skew ? -value : value);
    }
  }

  /** An array lists each column from here down; the symmetry gives the rest. */
  private static int firstRow(Banner kind, int column) {
    return switch (kind.symmetry()) {
      case GENERAL -> 0;
      case SYMMETRIC -> column;
      case SKEW_SYMMETRIC -> column + 1;
    };
  }

  private static int index(String what, String token, int count) {
    long number = Tokens.whole("the " + what, token);
    if (number < 1 || number > count) {
      throw new BadInputException("%s %d is not from 1 to %d".formatted(what, number, count));
    }
    return (int) number - 1;
  }

  private static void expect(String[] tokens, List<String> names) {
    if (tokens.length != names.size()) {
      throw new BadInputException("expected '" + String.join(" ", names) + "'");
    }
  }
}
