package io.lstrack.core.internal.files;

import io.lstrack.core.BadInputException;
import java.io.EOFException;
import java.io.FilterInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.Reader;
import java.nio.charset.Charset;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.function.LongConsumer;
import org.jspecify.annotations.Nullable;

/** A user's file as text, in whatever encoding, gzipped or not. It can be read many times. */
public final class TextFile implements AutoCloseable {
  private final Path path;
  private final @Nullable Charset encoding;
  private final String encodingAdvice;

  /** What came through a pipe, which can be read only once. */
  private @Nullable Scratch copy;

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

  /** The whole text, for the formats that are small by nature. */
  public String text(int maxChars) {
    StringBuilder text = new StringBuilder();
    try (Reader reader = open(bytes -> {})) {
      char[] buffer = new char[8192];
      for (int count = reader.read(buffer); count >= 0; count = reader.read(buffer)) {
        if (text.append(buffer, 0, count).length() > maxChars) {
          throw problem("it is longer than the limit of " + maxChars + " characters");
        }
      }
    } catch (IOException e) {
      throw unreadable(e);
    }
    return text.toString();
  }

  /** Reads from the start, and reports the running total of bytes taken from the file. */
  public Reader open(LongConsumer bytesRead) throws IOException {
    InputStream in = bytes();
    try {
      return Decoding.open(new Counting(in, bytesRead), encoding);
    } catch (IOException e) {
      in.close();
      throw e;
    }
  }

  /** Refuses text that came from bytes which fit no character. */
  void checkDecoded(String text, long line) {
    if (text.indexOf('\ufffd') >= 0 || text.indexOf(0) >= 0) {
      throw problem(line, "some bytes are not text in the file's encoding; " + encodingAdvice);
    }
  }

  /** A fault of the whole file. */
  public BadInputException problem(String cause) {
    return new BadInputException(name() + ": " + cause);
  }

  /** A fault on a line, counted from 1. */
  public BadInputException problem(long line, String cause) {
    return new BadInputException(name() + ", line " + line + ": " + cause);
  }

  /** Says in a user's words why reading failed. */
  public BadInputException unreadable(IOException e) {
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
    copy = new Scratch();
    try {
      pipe.transferTo(copy.end());
    } catch (IOException e) {
      throw Scratch.failure(e);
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
