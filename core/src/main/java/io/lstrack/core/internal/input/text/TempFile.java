package io.lstrack.core.internal.input.text;

import static java.nio.file.StandardOpenOption.DELETE_ON_CLOSE;
import static java.nio.file.StandardOpenOption.READ;
import static java.nio.file.StandardOpenOption.WRITE;

import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.file.Files;

/** A temporary file that grows at its end, has any number of readers and outlives no process. */
public final class TempFile implements AutoCloseable {
  private final FileChannel channel;

  public TempFile() {
    try {
      channel =
          FileChannel.open(Files.createTempFile("lstrack", ".tmp"), READ, WRITE, DELETE_ON_CLOSE);
    } catch (IOException e) {
      throw failure(e);
    }
  }

  public static UncheckedIOException failure(IOException cause) {
    return new UncheckedIOException(
        "cannot use a temporary file in %s (java.io.tmpdir): %s"
            .formatted(System.getProperty("java.io.tmpdir"), cause.getMessage()),
        cause);
  }

  /** Appends to the file. Closing the stream would close the file. */
  public OutputStream end() {
    return Channels.newOutputStream(channel);
  }

  public long size() throws IOException {
    return channel.size();
  }

  public InputStream from(long start) {
    return new InputStream() {
      private long position = start;

      @Override
      public int read() throws IOException {
        byte[] one = new byte[1];
        return read(one, 0, 1) < 0 ? -1 : Byte.toUnsignedInt(one[0]);
      }

      @Override
      public int read(byte[] bytes, int offset, int length) throws IOException {
        int count = channel.read(ByteBuffer.wrap(bytes, offset, length), position);
        position += Math.max(count, 0);
        return count;
      }

      // GZIPInputStream asks this before it looks for a further member.
      @Override
      public int available() throws IOException {
        return (int) Math.min(size() - position, Integer.MAX_VALUE);
      }
    };
  }

  @Override
  public void close() {
    try {
      channel.close();
    } catch (IOException e) {
      throw failure(e);
    }
  }
}
