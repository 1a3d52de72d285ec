package io.lstrack.core.internal.input.text;

import io.lstrack.core.internal.support.Limits;
import java.io.BufferedReader;
import java.io.FilterReader;
import java.io.IOException;
import java.io.Reader;
import java.io.UncheckedIOException;
import java.util.Iterator;
import java.util.List;
import java.util.function.LongConsumer;
import org.apache.commons.csv.CSVException;
import org.apache.commons.csv.CSVFormat;
import org.apache.commons.csv.CSVParser;
import org.apache.commons.csv.CSVRecord;
import org.jspecify.annotations.Nullable;

/** One pass over a delimited file: first by lines, to get past a title, and then by records. */
final class CsvReader implements AutoCloseable {
  private final TextFile file;
  private final BufferedReader reader;
  private @Nullable CSVParser parser;
  private long linesSkipped;
  private long line;
  private long charsInRecord;

  CsvReader(TextFile file, LongConsumer bytesRead) throws IOException {
    this.file = file;
    this.reader = new BufferedReader(new Bounded(file.open(bytesRead)));
  }

  /** The cells of one line, or none if it is not a record. */
  static List<String> split(String text, char delimiter) {
    try (CSVParser parser = CSVParser.parse(text, format(delimiter))) {
      Iterator<CSVRecord> records = parser.iterator();
      return records.hasNext() ? cells(records.next()) : List.of();
    } catch (IOException | UncheckedIOException e) {
      return List.of();
    }
  }

  /** The line on which the latest line or record starts, counted from 1. */
  long line() {
    return line;
  }

  @Nullable String nextLine() throws IOException {
    charsInRecord = 0;
    line = ++linesSkipped;
    return reader.readLine();
  }

  @Nullable List<String> nextRecord(char delimiter) throws IOException {
    if (parser == null) {
      parser = CSVParser.parse(reader, format(delimiter));
    }
    charsInRecord = 0;
    line = linesSkipped + parser.getCurrentLineNumber() + 1;
    try {
      Iterator<CSVRecord> records = parser.iterator();
      return records.hasNext() ? cells(records.next()) : null;
    } catch (UncheckedIOException e) {
      if (e.getCause() instanceof CSVException) {
        throw file.problem(line, "a quoted cell is not closed, or goes on after its closing quote");
      }
      throw e.getCause();
    }
  }

  @Override
  public void close() throws IOException {
    reader.close();
  }

  private static CSVFormat format(char delimiter) {
    return CSVFormat.RFC4180
        .builder()
        .setDelimiter(delimiter)
        .setIgnoreSurroundingSpaces(delimiter != ' ')
        .get();
  }

  private static List<String> cells(CSVRecord record) {
    List<String> cells = record.toList();
    cells.replaceAll(cell -> Spreadsheets.unescape(Spelling.clean(cell)));
    return cells;
  }

  /** Keeps a stray quote, or a file without line ends, from filling the heap. */
  private final class Bounded extends FilterReader {
    Bounded(Reader in) {
      super(in);
    }

    @Override
    public int read(char[] chars, int offset, int length) throws IOException {
      if (charsInRecord > Limits.ROW_CHARS) {
        throw file.problem(
            line,
            "the row is longer than the limit of %d characters; is a quote left open?"
                .formatted(Limits.ROW_CHARS));
      }
      int count = in.read(chars, offset, length);
      charsInRecord += count;
      return count;
    }
  }
}
