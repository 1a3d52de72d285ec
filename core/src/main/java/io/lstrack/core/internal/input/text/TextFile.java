package io.lstrack.core.internal.input.text;

import io.lstrack.core.BadInputException;
import java.io.EOFException;
import java.io.FilterInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.Reader;
import java.io.StringWriter;
import java.nio.charset.Charset;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.function.LongConsumer;
import java.util.function.ObjLongConsumer;
import org.jspecify.annotations.Nullable;

/** A user's file as text, in whatever encoding, gzipped or not. It can be read many times. */
public final class TextFile implements AutoCloseable {
  private final Path path;
  private final @Nullable Charset encoding;
  private final String encodingAdvice;

  /** What came through a pipe, which can be read only once. */
  private @Nullable TempFile copy;

  /**
   * Reads nothing yet.
   *
   * @param path the file, or {@code -} for standard input
   * @param encoding what holds if the file has no byte-order mark; null to detect it
   * @param encodingAdvice what to tell a user whose file does not decode
   */
  public TextFile(Path path, @Nullable Charset encoding, String encodingAdvice) {
    this.path = path;
    this.encoding = encoding;
    this.encodingAdvice = encodingAdvice;
  }

  /** The text from its start, up to so many characters. */
  public String start(int chars) {
    StringWriter text = new StringWriter();
    try (Reader reader = open(bytes -> {})) {
      char[] buffer = new char[8192];
      for (int left = chars, count = 0; left > 0 && count >= 0; left -= count) {
        count = reader.read(buffer, 0, Math.min(left, buffer.length));
        text.write(buffer, 0, Math.max(count, 0));
      }
    } catch (IOException e) {
      throw unreadable(e);
    }
    return text.toString();
  }

  /** Visits each line, trimmed, with its number. What the visitor refuses gets file and line. */
  public void forEachLine(ObjLongConsumer<String> visitor) {
    try (CsvReader records = new CsvReader(this, bytes -> {})) {
      for (String text = records.nextLine(); text != null; text = records.nextLine()) {
        try {
          visitor.accept(Spelling.trim(text), records.line());
        } catch (BadInputException e) {
          throw problem(records.line(), String.valueOf(e.getMessage()));
        }
      }
    } catch (IOException e) {
      throw unreadable(e);
    }
  }

  /** Reads from the start, and reports the running total of bytes taken from the file. */
  Reader open(LongConsumer bytesRead) throws IOException {
    InputStream in = bytes();
    try {
      return Decoding.open(new Counting(in, bytesRead), encoding);
    } catch (IOException e) {
      in.close();
      throw e;
    }
  }

  /** Refuses text that came from bytes which fit no character. */
  public void checkDecoded(String text, long line) {
    if (text.indexOf(0) >= 0) {
      throw problem(line, "it holds a NUL byte, so the file is damaged or is not text");
    }
    if (text.indexOf('\ufffd') >= 0) {
      throw problem(line, "the encoding is mixed or is not the one assumed; " + encodingAdvice);
    }
  }

  /** A fault of the whole file. */
  public BadInputException problem(String cause) {
    return new BadInputException(name() + ": " + cause);
  }

  /** A fault on a line, counted from 1. */
  public BadInputException problem(long line, String cause) {
    return new BadInputException(note(line, cause));
  }

  /** A remark on a line, with its place. */
  public String note(long line, String text) {
    return name() + ", line " + line + ": " + text;
  }

  /** Says in a user's words why reading failed. */
  BadInputException unreadable(IOException e) {
    if (e instanceof NoSuchFileException) {
      return problem("there is no such file");
    }
    if (e instanceof AccessDeniedException) {
      return problem("permission to read it was denied");
    }
    return problem(
        e instanceof EOFException ? "the file is cut short" : "cannot be read: " + e.getMessage());
  }

  @Override
  public void close() {
    if (copy != null) {
      copy.close();
    }
  }

  private boolean isStandardInput() {
    return path.toString().equals("-");
  }

  private String name() {
    return isStandardInput() ? "standard input" : path.toString();
  }

  private InputStream bytes() throws IOException {
    if (copy != null) {
      return copy.from(0);
    }
    if (isStandardInput()) {
      return keep(System.in);
    }
    if (Files.isDirectory(path)) {
      throw new IOException("it is a directory");
    }
    if (Files.isRegularFile(path)) {
      return Files.newInputStream(path);
    }
    try (InputStream pipe = Files.newInputStream(path)) {
      return keep(pipe);
    }
  }

  private InputStream keep(InputStream pipe) {
    copy = new TempFile();
    try {
      pipe.transferTo(copy.end());
    } catch (IOException e) {
      throw TempFile.failure(e);
    }
    return copy.from(0);
  }

  /** Sits under a buffer, which only ever reads in blocks. */
  private static final class Counting extends FilterInputStream {
    private final LongConsumer listener;
    private long total;

    Counting(InputStream in, LongConsumer listener) {
      super(in);
      this.listener = listener;
    }

    @Override
    public int read(byte[] bytes, int offset, int length) throws IOException {
      int count = in.read(bytes, offset, length);
      total += Math.max(count, 0);
      listener.accept(total);
      return count;
    }
  }
}
