package io.lstrack.core.internal.support;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.ByteBuffer;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Writes big-endian values that {@link ByteReader} reads back. Arrays start with their length. */
public final class ByteWriter {
  private ByteBuffer buffer = ByteBuffer.allocate(256);

  public ByteWriter putByte(int value) {
    room(1).put((byte) value);
    return this;
  }

  public ByteWriter putBoolean(boolean value) {
    return putByte(value ? 1 : 0);
  }

  /** Writes a number from 0 to 65,535. */
  public ByteWriter putShort(int value) {
    room(Short.BYTES).putShort((short) value);
    return this;
  }

  public ByteWriter putInt(int value) {
    room(Integer.BYTES).putInt(value);
    return this;
  }

  public ByteWriter putLong(long value) {
    room(Long.BYTES).putLong(value);
    return this;
  }

  public ByteWriter putDouble(double value) {
    room(Double.BYTES).putDouble(value);
    return this;
  }

  public ByteWriter putInts(int[] values) {
    putInt(values.length);
    for (int value : values) {
      putInt(value);
    }
    return this;
  }

  public ByteWriter putLongs(long[] values) {
    putInt(values.length);
    Arrays.stream(values).forEach(this::putLong);
    return this;
  }

  public ByteWriter putDoubles(double[] values) {
    ByteBuffer target = putInt(values.length).room(values.length * Double.BYTES);
    target.asDoubleBuffer().put(values);
    target.position(target.position() + values.length * Double.BYTES);
    return this;
  }

  public ByteWriter putBytes(byte[] values) {
    putInt(values.length).room(values.length).put(values);
    return this;
  }

  public ByteWriter putString(String text) {
    return putBytes(text.getBytes(UTF_8));
  }

  /** Writes the size, then each key and its value, in the map's order. */
  public ByteWriter putStrings(Map<String, String> entries) {
    putInt(entries.size());
    entries.forEach((key, value) -> putString(key).putString(value));
    return this;
  }

  /** Writes the size, and has each item written. */
  public <T> ByteWriter putList(List<T> items, Consumer<T> writer) {
    putInt(items.size());
    items.forEach(writer);
    return this;
  }

  /** Writes whether there is an item, and has it written if so. */
  public <T> ByteWriter putOptional(@Nullable T item, Consumer<T> writer) {
    putBoolean(item != null);
    if (item != null) {
      writer.accept(item);
    }
    return this;
  }

  /** The bytes written so far. */
  public int size() {
    return buffer.position();
  }

  /** The first 64 bits of their SHA-256. */
  public long digest() {
    try {
      return new ByteReader(MessageDigest.getInstance("SHA-256").digest(toBytes())).getLong();
    } catch (NoSuchAlgorithmException e) {
      throw new IllegalStateException("every JVM has SHA-256", e);
    }
  }

  public byte[] toBytes() {
    // A full buffer is replaced before anything more is written.
    return buffer.hasRemaining() ? Arrays.copyOf(buffer.array(), size()) : buffer.array();
  }

  private ByteBuffer room(int bytes) {
    if (buffer.remaining() < bytes) {
      int size = Math.max(2 * buffer.capacity(), buffer.position() + bytes);
      buffer = ByteBuffer.allocate(size).put(buffer.flip());
    }
    return buffer;
  }
}
