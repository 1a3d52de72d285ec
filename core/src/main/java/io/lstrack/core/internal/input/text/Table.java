package io.lstrack.core.internal.input.text;

import io.lstrack.core.BadInputException;
import io.lstrack.core.internal.support.Names;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.LongConsumer;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A delimited file with a header. The delimiter is whichever makes a line look like the header. */
public final class Table {
  private static final char[] DELIMITERS = {',', ';', '\t', '|', ' '};
  private static final int TITLE_LINES = 100;
  private static final Pattern NUMBER = Pattern.compile("[-+]?\\d[\\d.,]*([eE][-+]?\\d+)?");

  private static final Pattern DATE_AND_TIME =
      Pattern.compile("\\d{4}-\\d\\d-\\d\\d \\d\\d:[\\d:.]+");

  /** What pandas calls a column without a name when it has read one. */
  private static final Pattern UNNAMED = Pattern.compile("(?i)|unnamed: \\d+(\\.\\d+)?");

  /** InfluxDB puts these rows above each of the tables in a file. */
  private static final Set<String> ANNOTATIONS = Set.of("#group", "#datatype", "#default");

  private final TextFile file;
  private final long headerLine;
  private final char delimiter;
  private final List<String> header;
  private final List<String> folded;
  private final Map<String, Integer> firstColumns = new HashMap<>();
  private final int[] unnamed;

  /** How many columns at the left hold the labels of rows, as pandas and R write them. */
  private final int labels;

  /** A row, with a trimmed cell for each column of the header. */
  public record Cells(long line, List<String> cells) {
    /** The cell in a column. Column -1, which the file lacks, is empty. */
    public String get(int column) {
      return column < 0 ? "" : cells.get(column);
    }
  }

  private Table(TextFile file, long headerLine, char delimiter, List<String> cells) {
    int width = cells.size();
    while (width > 1 && cells.get(width - 1).isEmpty()) {
      width--;
    }
    this.file = file;
    this.headerLine = headerLine;
    this.delimiter = delimiter;
    this.header = List.copyOf(cells.subList(0, width));
    this.labels = (int) header.stream().takeWhile(Table::isUnnamed).count();
    this.folded = header.stream().map(Spelling::fold).toList();
    IntStream.range(0, width).forEach(i -> firstColumns.putIfAbsent(folded.get(i), i));
    this.unnamed = IntStream.range(labels, width).filter(i -> isUnnamed(cells.get(i))).toArray();
    header.forEach(name -> file.checkDecoded(name, headerLine));
  }

  /**
   * Finds the header.
   *
   * @param expected what a header has, for the message if there is none
   * @param tests tell a header by its cells in lower case. A later test is tried only if no line
   *     passes the one before; it finds a faulty header, so that its fault can be named.
   */
  public static Table of(TextFile file, String expected, List<Predicate<List<String>>> tests) {
    try {
      for (Predicate<List<String>> test : tests) {
        Table table = search(file, test);
        if (table != null) {
          return table;
        }
      }
      try (CsvReader records = new CsvReader(file, bytes -> {})) {
        String first = records.nextLine();
        if (first == null) {
          throw file.problem("the file is empty");
        }
        file.checkDecoded(first, 1);
        throw file.problem(
            1,
            "expected a header with %s, parted by commas, semicolons or tabs".formatted(expected));
      }
    } catch (IOException e) {
      throw file.unreadable(e);
    }
  }

  /** Whether a cell of a header gives its column no name. */
  public static boolean isUnnamed(String cell) {
    return UNNAMED.matcher(cell).matches();
  }

  /** The last of the columns that label the rows, or -1. */
  public int labelColumn() {
    return labels - 1;
  }

  /** The name of a column, as the file spells it. */
  public String name(int column) {
    return header.get(column);
  }

  /** The first column with one of these lower-case names, or -1. */
  public int column(String... names) {
    return Arrays.stream(names)
        .map(firstColumns::get)
        .filter(Objects::nonNull)
        .min(Integer::compare)
        .orElse(-1);
  }

  /** The column with one of these names, or -1. Two such columns are refused. */
  public int optional(String... names) {
    int column = column(names);
    for (int other = column + 1; other < folded.size(); other++) {
      if (Arrays.asList(names).contains(folded.get(other))) {
        throw problem(
            "columns %d and %d both give %s"
                .formatted(column + 1, other + 1, Names.quote(names[0])));
      }
    }
    return column;
  }

  /** The one column with one of these names. */
  public int required(String... names) {
    int column = optional(names);
    if (column < 0) {
      throw problem("the header has no column " + Names.quote(names[0]));
    }
    return column;
  }

  /** The named columns apart from these. */
  public int[] columnsBut(int... taken) {
    return IntStream.range(0, header.size())
        .filter(i -> !isUnnamed(header.get(i)) && Arrays.stream(taken).noneMatch(t -> t == i))
        .toArray();
  }

  char delimiter() {
    return delimiter;
  }

  /** A fault in the header. */
  public BadInputException problem(String cause) {
    return file.problem(headerLine, cause);
  }

  /** A remark on the header, with its place. */
  public String note(String text) {
    return file.note(headerLine, text);
  }

  /** Parses a cell, and names its column if that fails. */
  public <T extends @Nullable Object> T parse(Cells row, int column, Function<String, T> parser) {
    try {
      return parser.apply(row.get(column));
    } catch (BadInputException e) {
      throw new BadInputException(
          "column "
              + (column < labels ? column + 1 : Names.quote(header.get(column)))
              + ": "
              + e.getMessage(),
          e);
    }
  }

  /** Visits the rows that are not empty. What the visitor refuses gets the file and the line. */
  public void forEach(LongConsumer bytesRead, Consumer<Cells> visitor) {
    try (CsvReader records = body(bytesRead)) {
      int firstWidth = 0;
      for (Cells row = next(records); row != null; row = next(records)) {
        firstWidth = firstWidth > 0 ? firstWidth : row.cells().size();
        check(row, firstWidth);
        try {
          visitor.accept(row);
        } catch (BadInputException e) {
          throw file.problem(row.line(), String.valueOf(e.getMessage()));
        }
      }
    } catch (IOException e) {
      throw file.unreadable(e);
    }
  }

  /** Looks through some columns, in a pass of its own, for the first cell that passes a test. */
  Convention.Survey survey(int... columns) {
    return test -> {
      try (CsvReader records = body(bytes -> {})) {
        for (Cells row = next(records); row != null; row = next(records)) {
          for (int column : columns) {
            if (column < row.cells().size() && test.test(row.get(column))) {
              return row.get(column);
            }
          }
        }
        return null;
      } catch (IOException | BadInputException e) {
        // The main pass meets the same fault, and reports it in its place.
        return null;
      }
    };
  }

  private static @Nullable Table search(TextFile file, Predicate<List<String>> test)
      throws IOException {
    try (CsvReader records = new CsvReader(file, bytes -> {})) {
      List<String> title = new ArrayList<>();
      for (String text = records.nextLine();
          text != null && title.size() <= TITLE_LINES;
          text = records.nextLine()) {
        for (char delimiter : DELIMITERS) {
          List<String> cells = headerIn(file, text, records.line(), delimiter);
          if (cells.size() > 1 && test.test(cells.stream().map(Spelling::fold).toList())) {
            Table table = new Table(file, records.line(), delimiter, cells);
            table.checkTitle(title);
            return table;
          }
        }
        title.add(text);
      }
      return null;
    }
  }

  /**
   * R's write.table quotes its header, parts it by spaces, and has no cell for the rows' labels.
   */
  private static List<String> headerIn(TextFile file, String text, long line, char delimiter)
      throws IOException {
    boolean quoted = text.contains("\"" + delimiter + "\"");
    List<String> cells = quoted || delimiter != ' ' ? CsvReader.split(text, delimiter) : List.of();
    if (!quoted || delimiter == ',' || line > 1) {
      return cells;
    }
    try (CsvReader records = new CsvReader(file, bytes -> {})) {
      records.nextLine();
      String first = Objects.requireNonNullElse(records.nextLine(), "");
      List<String> row = withWholeTimes(CsvReader.split(first, delimiter), cells, delimiter);
      boolean labelled =
          first.startsWith("\"")
              && row.size() == cells.size() + 1
              && !row.get(cells.size()).isEmpty();
      return labelled ? Stream.concat(Stream.of(""), cells.stream()).toList() : cells;
    }
  }

  /** R does not quote a time, so its space passes for a delimiter. */
  private static List<String> withWholeTimes(
      List<String> row, List<String> header, char delimiter) {
    if (delimiter != ' '
        || header.stream().map(Spelling::fold).toList().containsAll(List.of("date", "time"))) {
      return row;
    }
    List<String> cells = new ArrayList<>(row);
    for (int i = cells.size() - 1; i > 0; i--) {
      String both = cells.get(i - 1) + " " + cells.get(i);
      if (DATE_AND_TIME.matcher(both).matches()) {
        cells.remove(i);
        cells.set(i - 1, both);
      }
    }
    return cells;
  }

  /** Sorting a file can move its header down. The rows above must not pass for a title. */
  private void checkTitle(List<String> title) {
    for (int i = 0; i < title.size(); i++) {
      List<String> cells = CsvReader.split(title.get(i), delimiter);
      if (cells.size() >= header.size() && looksLikeRow(cells)) {
        throw file.problem(
            i + 1L,
            "this looks like a row, but the header is below it, on line %d; move the header up, or start a title with #"
                .formatted(headerLine));
      }
    }
  }

  /**
   * It has a number, and starts like a time or is mostly filled. A logger's title can be so too.
   */
  private boolean looksLikeRow(List<String> cells) {
    long filled = cells.stream().filter(cell -> !cell.isEmpty()).count();
    return !cells.get(0).startsWith("#")
        && !cells.get(0).equals("TOA5")
        && cells.stream().skip(1).anyMatch(cell -> NUMBER.matcher(cell).matches())
        && (cells.get(0).matches("-?\\d.*") || (filled > 2 && 2 * filled > header.size()));
  }

  private CsvReader body(LongConsumer bytesRead) throws IOException {
    CsvReader records = new CsvReader(file, bytesRead);
    while (records.line() < headerLine) {
      records.nextLine();
    }
    return records;
  }

  private @Nullable Cells next(CsvReader records) throws IOException {
    List<String> cells = records.nextRecord(delimiter);
    while (cells != null && isFiller(cells)) {
      cells = records.nextRecord(delimiter);
    }
    return cells == null
        ? null
        : new Cells(records.line(), withWholeTimes(cells, header, delimiter));
  }

  /** An empty row, a comment, or the header again, as when files have been joined. */
  private boolean isFiller(List<String> cells) {
    boolean comment = cells.get(0).startsWith("#");
    return isEmpty(cells.subList(comment ? 1 : 0, cells.size()))
        || ANNOTATIONS.contains(cells.get(0))
        || (cells.size() >= header.size() && cells.subList(0, header.size()).equals(header));
  }

  /**
   * Checks a row's width. With commas as the delimiter, surplus empty cells pass only if the first
   * row has as many: in a single row they may come from an unquoted decimal comma.
   */
  private void check(Cells row, int firstWidth) {
    List<String> cells = row.cells();
    int width = cells.size();
    cells.forEach(cell -> file.checkDecoded(cell, row.line()));
    boolean padded =
        width > header.size()
            && (width == firstWidth || delimiter != ',')
            && isEmpty(cells.subList(header.size(), width));
    if (width != header.size() && !padded) {
      throw file.problem(
          row.line(),
          "the row has %d cell%s, but the header has %d"
              .formatted(width, width == 1 ? "" : "s", header.size()));
    }
    for (int column : unnamed) {
      if (!cells.get(column).isEmpty()) {
        throw file.problem(
            row.line(),
            "column %d holds %s, but has no name in the header"
                .formatted(column + 1, Names.quote(cells.get(column))));
      }
    }
  }

  private static boolean isEmpty(List<String> cells) {
    return cells.stream().allMatch(String::isEmpty);
  }
}
