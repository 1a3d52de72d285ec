package io.lstrack.cli.internal.process;

import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.FilterOutputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Remembers the write errors that a {@code PrintWriter} swallows, so that a full disk is reported.
 */
public final class StandardOutput extends FilterOutputStream {
  private volatile @Nullable IOException failure;

  public StandardOutput() {
    super(new FileOutputStream(FileDescriptor.out));
  }

  @Override
  public void write(byte[] bytes, int offset, int length) throws IOException {
    try {
      out.write(bytes, offset, length);
    } catch (IOException e) {
      failure = e;
      throw e;
    }
  }

  /**
   * The error by which output was lost. It is empty if a pipe's reader just closed it, as {@code
   * head} does.
   */
  public Optional<IOException> failure() {
    return Optional.ofNullable(failure)
        .filter(cause -> !isPipe())
        .map(cause -> new IOException("cannot write to standard output", cause));
  }

  // The error's text is in the user's language, so ask what kind of file this is.
  private static boolean isPipe() {
    try {
      int kind = (Integer) Files.getAttribute(Path.of("/dev/stdout"), "unix:mode") & 0xF000;
      return kind == 0x1000 || kind == 0xC000;
    } catch (IOException | UnsupportedOperationException e) {
      return false;
    }
  }
}
